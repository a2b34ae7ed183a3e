/** The list of methods that opens after a dot, in Gnomish. */

import { element } from "../dom.js";
import { withCode } from "./wording.js";

/** @typedef {import("./code_area.js").CodeArea} CodeArea */
/** @typedef {{name: string, signature: string, help: string}} Method */

export class MethodList {
  /**
   * @param {CodeArea} area
   * @param {(upToDot: string) => Promise<Method[]>} ask
   */
  constructor(area, ask) {
    this.area = area;
    this.ask = ask;
    this.list = element("ul", { role: "listbox", id: "editor-methods", "aria-label": "Methods", tabindex: "-1" });
    this.help = element("p", { id: "editor-method-help" });
    this.element = element("div", { class: "methods" }, this.list, this.help);
    /** The text up to the dot, while the list is wanted. @type {string | null} */
    this.upToDot = null;
    /** @type {Method[]} */
    this.all = [];
    /** @type {Method[]} */
    this.shown = [];
    this.chosen = 0;

    const { input } = area;
    input.setAttribute("aria-autocomplete", "list");
    // Before the area's own keys, which give Tab and Enter other meanings.
    area.element.addEventListener("keydown", (event) => this.onKey(event), { capture: true });
    input.addEventListener("input", (event) => {
      if (event instanceof InputEvent && event.data?.endsWith(".")) this.open();
      else this.narrow();
    });
    for (const leaving of ["blur", "pointerdown"]) input.addEventListener(leaving, () => this.close());
    this.element.addEventListener("mousedown", (event) => event.preventDefault());
  }

  /** The text before the caret, cut just after the dot of the name that is being typed. */
  typed() {
    const before = this.area.text.slice(0, this.area.input.selectionStart);
    const dot = before.lastIndexOf(".") + 1;
    const name = before.slice(dot);
    return dot && /^[\p{L}\p{N}_]*$/u.test(name) ? { upToDot: before.slice(0, dot), name } : null;
  }

  async open() {
    this.close();
    const upToDot = this.typed()?.upToDot;
    if (!upToDot) return;
    this.upToDot = upToDot;
    const methods = await this.ask(upToDot);
    if (this.upToDot !== upToDot) return;
    this.all = methods;
    this.narrow();
  }

  close() {
    this.upToDot = null;
    this.all = [];
    this.hide();
  }

  hide() {
    this.shown = [];
    this.element.remove();
    for (const name of ["aria-controls", "aria-activedescendant"]) this.area.input.removeAttribute(name);
  }

  narrow() {
    const typed = this.typed();
    if (!typed || typed.upToDot !== this.upToDot) {
      this.close();
      return;
    }
    const place = (/** @type {Method} */ method) => method.name.toLowerCase().indexOf(typed.name.toLowerCase());
    this.shown = [...this.all.filter((each) => place(each) === 0), ...this.all.filter((each) => place(each) > 0)];
    if (!this.shown.length) {
      this.hide();
      return;
    }
    this.list.replaceChildren(...this.shown.map((method, at) => this.option(method, at)));
    this.area.sheet.append(this.element);
    this.area.input.setAttribute("aria-controls", this.list.id);
    this.moveBeside(typed.upToDot.length - 1);
    this.choose(0);
  }

  /**
   * @param {Method} method
   * @param {number} at
   */
  option(method, at) {
    const rest = method.signature.slice(method.signature.indexOf(`.${method.name}(`) + method.name.length + 1);
    const option = element("li", { role: "option", id: `editor-method-${at}` }, element("b", {}, method.name), rest);
    option.addEventListener("click", () => this.take(method));
    return option;
  }

  /** @param {number} dot */
  moveBeside(dot) {
    const box = this.area.layer.boxAt(this.area.text, dot);
    const [sheet, view] = [this.area.sheet.getBoundingClientRect(), this.area.element.getBoundingClientRect()];
    const { offsetWidth: width, offsetHeight: height } = this.element;
    const isAbove = box.bottom + height > view.bottom && box.top - height > view.top;
    this.element.style.left = `${Math.max(4, Math.min(box.left - sheet.left, sheet.width - width - 4))}px`;
    this.element.style.top = `${(isAbove ? box.top - height - 4 : box.bottom + 4) - sheet.top}px`;
  }

  /** @param {number} at */
  choose(at) {
    this.list.children[this.chosen]?.removeAttribute("aria-selected");
    this.chosen = (at + this.shown.length) % this.shown.length;
    const option = this.list.children[this.chosen];
    option?.setAttribute("aria-selected", "true");
    option?.scrollIntoView({ block: "nearest" });
    this.area.input.setAttribute("aria-activedescendant", option?.id ?? "");
    const method = this.shown[this.chosen];
    this.help.replaceChildren(element("code", {}, method?.signature ?? ""), ...withCode(method?.help ?? ""));
  }

  /** @param {Method} method */
  take(method) {
    const { input, text } = this.area;
    const start = this.upToDot?.length ?? 0;
    const end = start + (/^[\p{L}\p{N}_]*/u.exec(text.slice(start))?.[0].length ?? 0);
    const takesNothing = this.all.every(
      (each) => each.name !== method.name || each.signature.includes(`${each.name}()`),
    );
    this.close();
    const hasBrackets = text[end] === "(";
    this.area.type(start, end, hasBrackets ? method.name : `${method.name}()`);
    if (!hasBrackets && !takesNothing) input.setSelectionRange(input.selectionEnd - 1, input.selectionEnd - 1);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.isComposing) return;
    const method = this.shown[this.chosen];
    if (event.key === " " && event.ctrlKey) this.open();
    else if (method && event.key === "ArrowDown") this.choose(this.chosen + 1);
    else if (method && event.key === "ArrowUp") this.choose(this.chosen - 1);
    else if (method && ["Enter", "Tab"].includes(event.key) && !event.shiftKey) this.take(method);
    else if (method && event.key === "Escape") this.close();
    else {
      if (/^(Arrow|Page|Home|End|Escape)/.test(event.key)) this.close();
      return;
    }
    event.preventDefault();
  }
}
