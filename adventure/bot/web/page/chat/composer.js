/** Where a message is typed: code of several lines, earlier messages, mentions and attached files. */

import { button, element } from "../dom.js";
import { chat } from "./store.js";

/** @typedef {{name: string, text: string}} Upload */

const UNFINISHED_MENTION = /(?<![\p{L}\p{N}_])@([\p{L}\p{N}_.-]*)$/u;
const MOST_ROWS = 8;

let made = 0;

/** @param {string} text */
const isInsideFence = (text) => text.split(/```(?!`)/).length % 2 === 0;

export class Composer {
  /** @param {(text: string, files: Upload[]) => Promise<boolean>} send resolves to whether it was taken */
  constructor(send) {
    this.send = send;
    /** @type {string[]} */
    this.sent = [];
    this.recalled = 0;
    /** @type {Upload[]} */
    this.files = [];
    /** @type {string[]} */
    this.names = [];
    this.picked = 0;

    made += 1;
    this.list = element("ul", { id: `mentions-${made}`, role: "listbox", "aria-label": "People", hidden: true });
    this.field = element("textarea", {
      rows: "1",
      "aria-autocomplete": "list",
      "aria-controls": this.list.id,
      autocapitalize: "off",
      spellcheck: "false",
    });
    this.attached = element("div", { class: "choices" });
    const picker = element("input", { type: "file", multiple: true, hidden: true });
    const attach = { class: "quiet icon", "aria-label": "Attach files", title: "Attach files" };
    this.element = element(
      "div",
      { class: "composer" },
      this.list,
      this.attached,
      this.field,
      picker,
      button("+", () => picker.click(), attach),
      button("Send", () => this.submit(), { class: "primary" }),
    );
    this.field.addEventListener("keydown", (event) => this.keyPressed(event));
    this.field.addEventListener("input", () => this.changed());
    this.field.addEventListener("blur", () => this.offer([]));
    picker.addEventListener("change", async () => {
      const read = [...(picker.files ?? [])].map(async (file) => ({ name: file.name, text: await file.text() }));
      this.attach([...this.files, ...(await Promise.all(read))]);
      picker.value = "";
      this.field.focus();
    });
  }

  /** @param {Upload[]} files */
  attach(files) {
    this.files = files;
    const chips = files.map((file) =>
      button(`${file.name} ×`, () => this.attach(files.filter((other) => other !== file)), {
        "aria-label": `Remove ${file.name}`,
      }),
    );
    this.attached.replaceChildren(...chips);
  }

  /** @param {string} text */
  write(text) {
    this.field.value = text;
    this.changed();
  }

  async submit() {
    const [text, files] = [this.field.value, this.files];
    if (!text.trim() && !files.length) return;
    this.recalled = this.sent.push(text);
    this.write("");
    this.attach([]);
    this.field.focus();
    if (!(await this.send(text, files)) && !this.field.value) {
      this.write(text);
      this.attach(files);
    }
  }

  changed() {
    this.field.rows = Math.min(this.field.value.split("\n").length, MOST_ROWS);
    const before = this.field.value.slice(0, this.field.selectionStart);
    const begun = isInsideFence(before) ? undefined : UNFINISHED_MENTION.exec(before)?.[1].toLowerCase();
    const isUnfinished = begun !== undefined && !chat.people.includes(begun);
    this.offer(isUnfinished ? chat.people.filter((name) => name.startsWith(begun)) : []);
  }

  /** @param {string[]} names */
  offer(names, picked = 0) {
    this.names = names;
    this.picked = picked;
    const options = names.map((name, at) => {
      const state = { role: "option", id: `${this.list.id}-${at}`, "aria-selected": String(at === picked) };
      const option = element("li", state, `@${name}`);
      option.addEventListener("pointerdown", (event) => {
        event.preventDefault();
        this.complete(name);
      });
      return option;
    });
    this.list.replaceChildren(...options);
    this.list.hidden = !names.length;
    if (names.length) this.field.setAttribute("aria-activedescendant", options[picked].id);
    else this.field.removeAttribute("aria-activedescendant");
    options[picked]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} name */
  complete(name) {
    const end = this.field.selectionStart;
    this.field.setRangeText(`@${name} `, this.field.value.lastIndexOf("@", end - 1), end, "end");
    this.changed();
  }

  /** @param {KeyboardEvent} event */
  keyPressed(event) {
    if (event.isComposing || event.shiftKey || event.altKey) return;
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const { names, field } = this;
    const isUnchanged = field.value === (this.sent[this.recalled] ?? "");
    if (names.length && step) this.offer(names, (this.picked + step + names.length) % names.length);
    else if (names.length && (event.key === "Enter" || event.key === "Tab")) this.complete(names[this.picked]);
    else if (names.length && event.key === "Escape") this.offer([]);
    else if (event.key === "Enter" && !isInsideFence(field.value.slice(0, field.selectionStart))) this.submit();
    else if (step && (isUnchanged || !field.value) && this.isAtEdge(step)) this.recall(step);
    else return;
    event.preventDefault();
  }

  /** @param {number} step */
  isAtEdge(step) {
    const { value, selectionStart } = this.field;
    return !(step < 0 ? value.slice(0, selectionStart) : value.slice(selectionStart)).includes("\n");
  }

  /** @param {number} step */
  recall(step) {
    const from = this.field.value ? this.recalled : this.sent.length;
    this.recalled = Math.max(0, Math.min(from + step, this.sent.length));
    this.write(this.sent[this.recalled] ?? "");
  }
}
