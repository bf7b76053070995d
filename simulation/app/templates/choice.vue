<template>
  <label class="gn-field">
    <span :title="label">{{ label }}</span>
    <select :key="refusals" :aria-label="label" :disabled="disabled" :value="value"
            @change="choose($event.target.value)">
      <option v-for="option in options" :key="option[0]" :value="option[0]">{{ option[1] }}</option>
    </select>
  </label>
</template>
