/** The forms for a new game and a new file. */

import { post } from "../api.js";
import { button, element } from "../dom.js";
import { reasonFor, withCode } from "./wording.js";

const LANGUAGES = [
  ["Gnomish", "a text adventure"],
  ["Gambit", "a card game with secrets"],
  ["TGDL", "a board game"],
  ["Wickit", "a word or party game"],
  ["GDL", "a game as rules of logic"],
  ["Chespel", "a chess engine"],
];

/**
 * @param {string} title
 * @param {HTMLElement[]} fields
 * @param {HTMLElement[]} buttons
 * @param {(values: Record<string, unknown>) => Promise<void>} submit its refusal is shown in the form
 */
function formOf(title, fields, buttons, submit) {
  const refusal = element("p", { class: "refusal", role: "alert" });
  const create = element("button", { class: "primary" }, "Create");
  const actions = element("div", { class: "actions" }, ...buttons, create);
  const form = element("form", { class: "editor-form" }, element("h2", {}, title), ...fields, refusal, actions);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    create.disabled = true;
    try {
      await submit(Object.fromEntries(new FormData(form)));
      refusal.replaceChildren();
      form.closest("dialog")?.close();
    } catch (error) {
      refusal.replaceChildren(...withCode(reasonFor(error)));
    }
    create.disabled = false;
  });
  return form;
}

/** @param {string} value */
function nameField(value) {
  const input = element("input", { name: "name", value, required: true, autocomplete: "off", spellcheck: "false" });
  input.addEventListener("focus", () => input.setSelectionRange(0, input.value.replace(/\.\w+$/, "").length));
  return element("label", { class: "name" }, "Name", input);
}

/** @param {HTMLElement[]} buttons */
export function newGameForm(...buttons) {
  const choices = LANGUAGES.map(([name = "", use], at) =>
    element(
      "label",
      {},
      element("input", { type: "radio", name: "language", value: name.toLowerCase(), checked: at === 0 }),
      element("span", {}, element("b", {}, name), element("small", {}, use)),
    ),
  );
  const languages = element("fieldset", {}, element("legend", { class: "unseen" }, "Language"), ...choices);
  return formOf("Start a new game", [nameField("my-game"), languages], buttons, (values) =>
    post("/api/editor/games", values),
  );
}

/**
 * @param {string} ending
 * @param {(name: string, note: string) => Promise<void>} added
 * @param {HTMLElement} cancel
 */
export function newFileForm(ending, added, cancel) {
  return formOf("Add a file", [nameField(`more${ending}`)], [cancel], async (values) => {
    const name = String(values.name).includes(".") ? String(values.name) : `${values.name}${ending}`;
    const { note } = await post("/api/editor/files", { name });
    await added(name, note);
  });
}

/**
 * @param {string} label
 * @param {(cancel: HTMLElement) => HTMLElement} form
 */
export function ask(label, form) {
  const dialog = element("dialog", { "aria-label": label });
  dialog.append(form(button("Cancel", () => dialog.close())));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
