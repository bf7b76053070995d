<template>
  <label class="gn-field gn-slider" :class="{ 'gn-off': disabled }">
    <span>{{ label }}</span>
    <input type="range" :aria-label="label" :min="low" :max="high" :step="step" :disabled="disabled"
           :value="draft === null ? value : draft" @input="drag" @change="release">
    <output>{{ draft === null ? value : draft }}{{ unit }}</output>
  </label>
</template>

<script>
module.exports = {
  data() {
    return { draft: null, dragging: false, awaited: false };
  },
  watch: {
    value() { this.answered(); },
    refusals() { this.answered(); },
  },
  methods: {
    drag(event) {
      this.draft = Number(event.target.value);
      this.dragging = true;
      // One report at a time, so that a fast drag does not queue up redrawings.
      if (this.live && !this.awaited) this.report();
    },
    release(event) {
      this.draft = Number(event.target.value);
      this.dragging = false;
      if (this.draft === this.value && !this.awaited) this.draft = null;
      else this.report();
    },
    report() {
      this.awaited = this.draft !== this.value;
      this.slide(this.draft);
    },
    answered() {
      this.awaited = false;
      if (!this.dragging) this.draft = null;
      else if (this.live && this.draft !== this.value) this.report();
    },
  },
};
</script>
