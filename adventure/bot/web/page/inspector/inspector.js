/** @param {HTMLElement} section */
export function mount(section) {
  section.replaceChildren();
}
