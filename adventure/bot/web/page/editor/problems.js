/** The list of errors and warnings under the text. Each is a button that goes to its place. */

import { element } from "../dom.js";
import { lineAndColumn } from "./text.js";
import { withCode } from "./wording.js";

/** @typedef {{severity: string, message: string, hint: string, file: string, start: number, end: number}} Problem */

export class ProblemList {
  /** @param {(problem: Problem) => void} goTo */
  constructor(goTo) {
    this.goTo = goTo;
    this.element = element("div", { class: "problems", role: "log", "aria-label": "Problems" });
    /** @type {Problem[]} */
    this.problems = [];
    this.next = 0;
    this.shown = "";
  }

  /**
   * @param {Problem[]} problems
   * @param {Record<string, string>} texts as they were checked
   */
  show(problems, texts) {
    this.problems = problems;
    const places = problems.map(
      ({ file, start }) => file && [file, ...lineAndColumn(texts[file] ?? "", start)].join(":"),
    );
    // A screen reader would read the same problem out again after every key.
    const shown = JSON.stringify([places, problems.map(({ message, hint }) => [message, hint])]);
    if (shown === this.shown) return;
    this.shown = shown;
    this.next = 0;
    const rows = problems.map(({ severity, message, hint }, at) => {
      const row = element(
        "button",
        { type: "button", class: `problem ${severity}` },
        element("b", {}, `${severity} `),
        element("span", { class: "place" }, `${places[at]} `),
        ...withCode(message),
        hint && element("span", { class: "hint" }, " ", ...withCode(hint)),
      );
      row.addEventListener("click", () => this.visit(at));
      return row;
    });
    this.element.replaceChildren(...rows);
  }

  /** @param {number} at */
  visit(at = this.next) {
    const problem = this.problems[at];
    if (!problem) return;
    this.next = (at + 1) % this.problems.length;
    this.element.children[at]?.scrollIntoView({ block: "nearest" });
    this.goTo(problem);
  }
}
