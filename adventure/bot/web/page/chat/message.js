/** One message, as a person sees it. */

import { button, element } from "../dom.js";
import { chat } from "./store.js";

/** @import { Attachment, Choice, Entry, Run } from "./store.js" */

/**
 * @typedef {object} Reader
 * @property {string} person
 * @property {(place: string) => void} goTo
 * @property {(entry: Entry, value: string) => void} press
 */

// More than this are a menu in Slack too.
const MOST_BUTTONS = 25;
const COLOURS = 6;
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "short" });

/** @param {string} person empty for the bot */
export function avatar(person) {
  if (!person) return element("img", { class: "avatar", src: "/page/icon.svg", alt: "" });
  const colour = Math.max(chat.people.indexOf(person), 0) % COLOURS;
  return element("span", { class: `avatar colour-${colour}`, "aria-hidden": "true" }, [...person][0].toUpperCase());
}

/**
 * @param {Entry} entry
 * @param {Reader} reader
 */
export function message(entry, reader) {
  const at = entry.attachment?.isPicture ? entry.attachedAt : entry.text.length;
  const sent = new Date(entry.time * 1000);
  return element(
    "article",
    { class: entry.onlyFor ? "message private" : "message" },
    avatar(entry.person),
    element(
      "div",
      { class: "body" },
      element(
        "div",
        { class: "byline" },
        element("b", {}, entry.person || "Adventure"),
        element("time", { datetime: sent.toISOString() }, clock.format(sent)),
        entry.onlyFor && element("span", { class: "only-you" }, "Only visible to you"),
      ),
      words(entry.text.slice(0, at), reader),
      entry.attachment && attached(entry.attachment),
      words(entry.text.slice(at), reader),
      entry.files.length > 0 &&
        element("div", { class: "choices" }, ...entry.files.map((name) => element("span", { class: "file" }, name))),
      words(entry.prompt, reader),
      entry.buttons.length > 0 && choices(entry.buttons, entry.keepsButtons, (value) => reader.press(entry, value)),
    ),
  );
}

/**
 * @param {Run[]} runs
 * @param {Reader} reader
 */
function words(runs, reader) {
  // A block, or the edge of the text, already breaks the line.
  const breaks = (/** @type {number} */ at) => (runs[at]?.style ?? "block") === "block";
  const parts = runs.map((run, at) => {
    if (run.style !== "plain") return styled(run, reader);
    const text = breaks(at - 1) ? run.text.replace(/^\n/, "") : run.text;
    return breaks(at + 1) ? text.replace(/\n$/, "") : text;
  });
  return parts.some(Boolean) && element("div", { class: "words" }, ...parts);
}

/**
 * @param {Run} run
 * @param {Reader} reader
 */
function styled(run, reader) {
  switch (run.style) {
    case "bold":
      return element("strong", {}, run.text);
    case "code":
      return element("code", {}, run.text);
    case "person":
      return element("span", { class: run.id === reader.person ? "mention you" : "mention" }, `@${run.text}`);
    case "channel":
      return button(`#${run.text}`, () => reader.goTo(run.id), { class: "mention" });
    default:
      return element("pre", {}, run.text);
  }
}

/** @param {Attachment} file */
function attached(file) {
  if (file.isPicture) {
    const picture = element("img", {
      src: file.address,
      alt: file.title || file.name,
      "aria-description": file.asText,
    });
    return element("a", { class: "picture", href: file.address, target: "_blank" }, picture);
  }
  const size = file.size < 1000 ? `${file.size} bytes` : `${Math.round(file.size / 1000)} kB`;
  return element(
    "a",
    { class: "file", href: file.address, download: file.name },
    file.name,
    element("small", {}, size),
  );
}

/**
 * @param {Choice[]} offered
 * @param {boolean} keepsButtons
 * @param {(value: string) => void} choose
 */
function choices(offered, keepsButtons, choose) {
  const group = element("div", { class: "choices", role: "group", "aria-label": "Choices" });
  if (keepsButtons || offered.length <= MOST_BUTTONS) {
    group.append(...offered.map((choice) => button(choice.label, () => choose(choice.value))));
    return group;
  }
  const menu = element("select", { "aria-label": `${offered.length} choices` });
  for (const choice of offered) menu.append(element("option", { value: choice.value }, choice.label));
  // The arrow keys change a menu's value, so the change alone must not make a move.
  group.append(
    menu,
    button("Choose", () => choose(menu.value)),
  );
  return group;
}
