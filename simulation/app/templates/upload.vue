<template>
  <label class="gn-button gn-upload">
    {{ label }}
    <input type="file" accept=".toml" :aria-label="label" @change="read">
  </label>
</template>

<script>
module.exports = {
  methods: {
    read(event) {
      const file = event.target.files[0];
      if (!file) return;
      const reader = new FileReader();
      reader.onload = () => {
        this.receive({ name: file.name, content: reader.result.split(",")[1] || "" });
        event.target.value = "";  // so that the same file can be sent again once it is mended
      };
      reader.readAsDataURL(file.slice(0, this.most_bytes));
    },
  },
};
</script>
