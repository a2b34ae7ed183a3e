/** The coloured copy of the text, which lies under the see-through textarea. */

import { changeBetween } from "./text.js";

/** @typedef {import("./text.js").Stretch} Stretch */
/** @typedef {[text: string, classes: string]} Run */

export class Layer {
  constructor() {
    this.element = document.createElement("div");
    this.element.className = "code-layer";
    this.element.setAttribute("aria-hidden", "true");
    /** What each line was drawn from, so that a key press redraws only the lines that it changes. @type {string[]} */
    this.drawn = [];
  }

  /**
   * @param {string} text
   * @param {Stretch[]} colours in order, with no overlaps
   * @param {Stretch[]} marks errors and warnings
   */
  draw(text, colours, marks) {
    const lines = runsByLine(text, colours, marks);
    const keys = lines.map((runs) => runs.join("\n"));
    const { start, oldEnd, newEnd } = changeBetween(this.drawn, keys);
    const old = [...this.element.children];
    const added = document.createDocumentFragment();
    for (let at = start; at < newEnd; at++) {
      if (at >= oldEnd) added.append(lineOf(lines[at] ?? []));
      else if (keys[at] !== this.drawn[at]) old[at]?.replaceWith(lineOf(lines[at] ?? []));
    }
    for (const gone of old.slice(newEnd, oldEnd)) gone.remove();
    this.element.insertBefore(added, old[oldEnd] ?? null);
    this.drawn = keys;
  }

  /**
   * Where on the screen the character at an offset is.
   * @param {string} text
   * @param {number} at
   */
  boxAt(text, at) {
    const before = text.slice(0, at).split("\n");
    const line = this.element.children[before.length - 1] ?? this.element;
    const nodes = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    let column = before.at(-1)?.length ?? 0;
    for (let node = nodes.nextNode(); node instanceof Text; node = nodes.nextNode()) {
      if (column < node.length) {
        const range = new Range();
        range.setStart(node, column);
        range.setEnd(node, column + 1);
        return range.getBoundingClientRect();
      }
      column -= node.length;
    }
    return line.getBoundingClientRect();
  }
}

/**
 * @param {string} text
 * @param {Stretch[]} colours
 * @param {Stretch[]} marks
 * @returns {Run[][]}
 */
function runsByLine(text, colours, marks) {
  let [at, next] = [0, 0];
  return text.split("\n").map((line) => {
    const end = at + line.length;
    /** @type {Run[]} */
    const runs = [];
    while (at < end) {
      while ((colours[next]?.[1] ?? Infinity) <= at) next++;
      let until = end;
      const classes = [];
      for (const [from, to, style] of [...colours.slice(next, next + 1), ...marks]) {
        if (from > at) until = Math.min(until, from);
        else if (to > at) {
          until = Math.min(until, to);
          classes.push(`code-${style}`);
        }
      }
      runs.push([text.slice(at, until), classes.join(" ")]);
      at = until;
    }
    // Something that is missing is marked where the line ends.
    const missing = marks.find(([from]) => from === end);
    if (missing) runs.push(["", `code-${missing[2]} code-missing`]);
    at++;
    return runs;
  });
}

/** @param {Run[]} runs */
function lineOf(runs) {
  const line = document.createElement("div");
  for (const [text, classes] of runs) {
    if (classes) line.append(Object.assign(document.createElement("span"), { className: classes, textContent: text }));
    else line.append(text);
    for (const severity of ["error", "warning"]) {
      if (classes.includes(`code-${severity}`)) line.classList.add(`has-${severity}`);
    }
  }
  return line;
}
