/** One file's text: a real textarea, for undo, input methods and screen readers, over a coloured layer. */

import { Layer } from "./layer.js";
import { changeBetween, indentationOf, lineStart, moved } from "./text.js";

/** @typedef {import("./text.js").Stretch} Stretch */

const MODIFIERS = ["Shift", "Control", "Alt", "Meta"];
const ROOM_UNDER_CARET = 30;

export class CodeArea {
  /**
   * @param {string} name
   * @param {string} text
   */
  constructor(name, text) {
    this.layer = new Layer();
    this.input = Object.assign(document.createElement("textarea"), { value: text, spellcheck: false });
    this.input.setSelectionRange(0, 0);
    const attributes = {
      "aria-label": name,
      "aria-describedby": "editor-keys",
      autocapitalize: "off",
      autocorrect: "off",
    };
    for (const [key, value] of Object.entries(attributes)) this.input.setAttribute(key, value);
    this.sheet = Object.assign(document.createElement("div"), { className: "code-sheet" });
    this.sheet.append(this.layer.element, this.input);
    this.element = Object.assign(document.createElement("div"), { className: "code" });
    this.element.append(this.sheet);

    this.text = text;
    /** @type {Stretch[]} */
    this.colours = [];
    /** @type {Stretch[]} */
    this.marks = [];
    // Someone who is only tabbing through the page must not be caught here, so Tab indents once they have begun work.
    this.tabIndents = false;

    this.input.addEventListener("input", () => this.follow());
    this.input.addEventListener("keydown", (event) => this.onKey(event));
    this.input.addEventListener("click", () => {
      this.tabIndents = true;
    });
    this.input.addEventListener("blur", () => {
      this.tabIndents = false;
    });
    // The sheet scrolls. If the textarea did too, it would slide off its colours.
    this.input.addEventListener("scroll", () => {
      this.element.scrollTop += this.input.scrollTop;
      this.input.scrollTop = 0;
    });
    this.height = 0;
    new ResizeObserver(() => this.keepCaretInView()).observe(this.element);
    this.draw();
  }

  /** A problem that appears under the text must not cover the line that is being typed. */
  keepCaretInView() {
    const view = this.element.getBoundingClientRect();
    const lost = this.height - view.height;
    this.height = view.height;
    if (lost <= 0 || document.activeElement !== this.input) return;
    const below = this.layer.boxAt(this.text, Math.max(0, this.input.selectionEnd - 1)).bottom - view.bottom;
    if (below < lost) this.element.scrollTop += Math.max(0, Math.min(lost, below + ROOM_UNDER_CARET));
  }

  draw() {
    this.layer.draw(this.text, this.colours, this.marks);
  }

  /** Bring the layer into step with the textarea. */
  follow() {
    const change = changeBetween(this.text, this.input.value);
    this.text = this.input.value;
    this.colours = moved(this.colours, change);
    this.marks = moved(this.marks, change);
    this.draw();
  }

  /**
   * Take a text from elsewhere, and leave the caret where it was in what has not changed.
   * @param {string} text
   */
  setText(text) {
    if (text === this.text) return;
    const { start, oldEnd, newEnd } = changeBetween(this.text, text);
    this.input.setRangeText(text.slice(start, newEnd), start, oldEnd, "preserve");
    this.follow();
  }

  /**
   * Change the text as typing would.
   * @param {number} start
   * @param {number} end
   * @param {string} text
   */
  type(start, end, text) {
    this.input.focus({ preventScroll: true });
    this.input.setSelectionRange(start, end);
    // This is deprecated, but nothing else adds to a textarea's undo history.
    if (!document.execCommand(text ? "insertText" : "delete", false, text)) {
      this.input.setRangeText(text, start, end, "end");
      this.input.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }

  /** @param {number} at */
  goTo(at) {
    this.input.setSelectionRange(at, at);
    this.input.focus({ preventScroll: true });
    const view = this.element.getBoundingClientRect();
    this.element.scrollTop += this.layer.boxAt(this.text, at).top - view.top - view.height / 2;
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.defaultPrevented || event.isComposing || MODIFIERS.includes(event.key)) return;
    const isPlain = !(event.ctrlKey || event.metaKey || event.altKey);
    if (event.key !== "Tab") this.tabIndents = event.key !== "Escape";
    if (event.key === "Tab" && isPlain && this.tabIndents) this.indent(event.shiftKey);
    else if (event.key === "Enter" && isPlain) this.breakLine();
    else return;
    event.preventDefault();
  }

  /** @param {boolean} outwards */
  indent(outwards) {
    const { selectionStart: start, selectionEnd: end } = this.input;
    const unit = indentationOf(this.text);
    if (start === end && !outwards) {
      this.type(start, end, unit);
      return;
    }
    const first = lineStart(this.text, start);
    const last = `${this.text}\n`.indexOf("\n", Math.max(start, end - 1));
    const old = this.text.slice(first, last);
    const lines = outwards
      ? old.replace(new RegExp(`^(\t| {1,${unit === "\t" ? 4 : unit.length}})`, "gm"), "")
      : old.replace(/^(?=.)/gm, unit);
    if (lines === old) return;
    this.type(first, last, lines);
    const caret = Math.max(first, start + lines.length - old.length);
    if (start === end) this.input.setSelectionRange(caret, caret);
    else this.input.setSelectionRange(first, first + lines.length);
  }

  breakLine() {
    const { selectionStart: start, selectionEnd: end } = this.input;
    const line = this.text.slice(lineStart(this.text, start), start);
    const isProse = this.colours.some(
      ([from, to, style]) => from < start && start <= to && ["string", "comment"].includes(style),
    );
    const deeper = !isProse && /[{([:]\s*$/.test(line) ? indentationOf(this.text) : "";
    this.type(start, end, `\n${/^[ \t]*/.exec(line)?.[0]}${deeper}`);
  }
}
