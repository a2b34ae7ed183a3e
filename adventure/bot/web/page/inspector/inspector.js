/** The inspector: an adventure's map or a match's moves, kept up to date, and the button that saves a test. */

import { get, on, post } from "../api.js";
import { button, element } from "../dom.js";
import { MapView } from "./map.js";
import { MovesView } from "./moves.js";
import { RoomView } from "./room.js";

/** @param {HTMLElement} section */
export function mount(section) {
  const title = element("h2", {}, "Inspector");
  const tools = element("div", { class: "tools" });
  const body = element("div", { class: "body" });
  const words = element("span");
  const dismiss = button("×", () => say(""), { class: "quiet icon", "aria-label": "Dismiss" });
  const notice = element("div", { class: "notice", role: "status" }, words, dismiss);
  const save = button("Save as a test", saveTest, { title: "Save the play so far as a transcript" });
  const map = new MapView(refresh);
  const room = new RoomView();
  const moves = new MovesView(refresh, (error) => say(error.message, true));
  let kind = "";
  let isReading = false;
  let isOutdated = false;

  /**
   * @param {string} text
   * @param {boolean} [isError]
   */
  function say(text, isError = false) {
    words.textContent = text.charAt(0).toUpperCase() + text.slice(1);
    notice.classList.toggle("error", isError);
    dismiss.hidden = !text;
  }

  async function saveTest() {
    try {
      const saved = await post("/api/inspector/transcript");
      say(`Saved as ${saved.name}. To play it again: adventure test ${saved.path}\n${saved.warning}`.trim());
    } catch (error) {
      say(`Nothing was saved: ${/** @type {Error} */ (error).message}`, true);
    }
  }

  /** @param {string} text */
  function showOnly(text) {
    kind = "";
    title.textContent = "Inspector";
    tools.replaceChildren();
    body.replaceChildren(element("p", { class: "empty" }, text));
  }

  /** @param {any} view */
  function show(view) {
    save.disabled = view.kind === "none";
    if (view.kind === "none") return showOnly("Save a game, and its map or its moves appear here.");
    if (view.kind === "adventure" && !view.state) return showOnly("This adventure has no rooms yet.");
    const isMatch = view.kind === "match";
    if (kind !== view.kind) {
      kind = view.kind;
      title.textContent = isMatch ? "Moves" : "Map";
      tools.replaceChildren(...(isMatch ? moves : map).tools);
      body.replaceChildren(...(isMatch ? [moves.element] : [map.element, room.element]));
    }
    if (isMatch) return moves.show(view);
    room.show(view.state);
    map.show(view.map, view.state.id);
  }

  /** However fast the game changes, there is one request at a time, and none while it is put away. */
  async function refresh() {
    isOutdated = true;
    if (isReading) return;
    isReading = true;
    while (isOutdated && !section.hidden) {
      isOutdated = false;
      try {
        show(await get(`/api/inspector?room=${map.chosen ?? ""}${moves.showsSecrets ? "&secrets" : ""}`));
      } catch (error) {
        showOnly(/** @type {Error} */ (error).message);
      }
    }
    isReading = false;
  }

  say("");
  section.replaceChildren(element("header", {}, title, tools, save), notice, body);
  new MutationObserver(refresh).observe(section, { attributeFilter: ["hidden"] });
  on("connected", refresh);
  on("world", refresh);
  on("game", () => {
    map.chosen = null;
    say("");
    refresh();
  });
}
