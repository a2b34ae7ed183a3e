/** Asking for the name of a new person or channel. */

import { post } from "../api.js";
import { button, element } from "../dom.js";

/**
 * Resolves to the name as the workshop has it, or to "" if none was given.
 * @param {"people" | "channels"} kind
 * @returns {Promise<string>}
 */
export function askForName(kind) {
  const title = kind === "people" ? "A new person" : "A new channel";
  const field = element("input", { autocapitalize: "off", autocomplete: "off" });
  const problem = element("p", { class: "problem", role: "alert" });
  const dialog = element("dialog", { class: "naming", "aria-label": title });
  const form = element(
    "form",
    {},
    element("h2", {}, title),
    element("label", {}, "Name", field),
    problem,
    element(
      "div",
      { class: "choices" },
      button("Cancel", () => dialog.close()),
      element("button", { class: "primary" }, "Add"),
    ),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    post(`/api/chat/${kind}`, { name: field.value }).then(
      (added) => dialog.close(added.name),
      (error) => problem.replaceChildren(error.message),
    );
  });
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}
