/** The state of a room, of what is in it, and of the World. */

import { element } from "../dom.js";

/** @typedef {{name: string, kind: string, facts: Record<string, string>}} Sheet */

/** @param {Sheet} sheet */
function factsOf(sheet) {
  const facts = Object.entries(sheet.facts).filter(([, fact]) => fact);
  return [
    sheet.kind && element("p", { class: "kind" }, sheet.kind),
    element("dl", {}, ...facts.flatMap(([name, fact]) => [element("dt", {}, name), element("dd", {}, fact)])),
  ];
}

export class RoomView {
  element = element("div", { class: "room-state", role: "region", "aria-label": "The room's state", tabindex: "0" });
  #shown = "";
  #id = 0;
  /** The names of the things that are unfolded, which stay so as play goes on. */
  #unfolded = new Set();

  /** @param {{id: number, room: Sheet, things: Sheet[]}} state */
  show(state) {
    if (this.#shown === JSON.stringify(state)) return;
    const top = state.id === this.#id ? this.element.scrollTop : 0;
    const focused = [...this.element.querySelectorAll("summary")].findIndex((each) => each.matches(":focus"));
    this.#shown = JSON.stringify(state);
    this.#id = state.id;
    this.element.replaceChildren(
      element("div", {}, element("h3", {}, state.room.name), ...factsOf(state.room)),
      ...state.things.map((thing) => this.#folded(thing)),
    );
    if (focused >= 0) (this.element.querySelectorAll("summary")[focused] ?? this.element).focus();
    this.element.scrollTop = top;
  }

  /** @param {Sheet} thing */
  #folded(thing) {
    const summary = element("summary", {}, thing.name, " ", element("span", {}, thing.facts.State));
    const details = element("details", { open: this.#unfolded.has(thing.name) }, summary, ...factsOf(thing));
    details.addEventListener("toggle", () => this.#unfolded[details.open ? "add" : "delete"](thing.name));
    return details;
  }
}
