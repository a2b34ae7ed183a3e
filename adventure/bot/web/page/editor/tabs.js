/** The row of file names. It is one stop for Tab, and the arrow keys move along it. */

import { button, element } from "../dom.js";

export class Tabs {
  /** @param {(name: string) => void} show */
  constructor(show) {
    this.show = show;
    /** @type {Map<string, HTMLElement>} */
    this.tabs = new Map();
    this.element = element("div", { class: "files", role: "tablist", "aria-label": "Files" });
    this.element.addEventListener("keydown", (event) => {
      const tabs = [...this.tabs.values()];
      const at = tabs.indexOf(/** @type {HTMLElement} */ (event.target));
      const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      tabs.at(to)?.click();
      tabs.at(to)?.focus();
    });
  }

  /** @param {string[]} names */
  setNames(names) {
    if (names.join("\n") === [...this.tabs.keys()].join("\n")) return;
    const attributes = { role: "tab", "aria-controls": "editor-text" };
    this.tabs = new Map(names.map((name) => [name, button(name, () => this.show(name), attributes)]));
    this.element.replaceChildren(...this.tabs.values());
  }

  /**
   * @param {string} current
   * @param {string[]} changed
   * @param {string[]} faulty
   */
  mark(current, changed, faulty) {
    for (const [name, tab] of this.tabs) {
      const isCurrent = name === current;
      if (isCurrent && tab.ariaSelected !== "true") tab.scrollIntoView({ block: "nearest", inline: "nearest" });
      tab.ariaSelected = String(isCurrent);
      tab.tabIndex = isCurrent ? 0 : -1;
      tab.classList.toggle("changed", changed.includes(name));
      tab.classList.toggle("faulty", faulty.includes(name));
      tab.title = [changed.includes(name) && "Not saved", faulty.includes(name) && "Has an error"]
        .filter(Boolean)
        .join(". ");
    }
  }
}
