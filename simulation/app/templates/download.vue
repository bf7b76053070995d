<template>
  <button class="gn-button" :disabled="waiting" @click="ask">{{ waiting ? "Writing…" : label }}</button>
</template>

<script>
module.exports = {
  data() {
    return { waiting: false };
  },
  watch: {
    content(encoded) {
      if (!encoded) return;
      const bytes = Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
      const link = document.createElement("a");
      link.href = URL.createObjectURL(new Blob([bytes]));
      link.download = this.name;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60000);
      this.waiting = false;
      this.saved(true);
    },
  },
  methods: {
    ask() {
      this.waiting = true;
      this.request(true);
    },
  },
};
</script>
