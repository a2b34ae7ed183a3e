/** A match's moves, each with a button that goes back to it. */

import { post } from "../api.js";
import { button, element } from "../dom.js";

/** @typedef {{who: string, label: string | null, chance: string}} Turn A secret pick has no label. */
/** @typedef {{match: string, turns: Turn[], hasSecrets: boolean, ending: string}} Moves */

export class MovesView {
  #list = element("ol", { "aria-label": "Moves" });
  #note = element("p", { class: "ending" });
  #secrets = element("input", { type: "checkbox" });
  #secretsLabel = element("label", {}, this.#secrets, "Show secrets");
  /** @type {string[]} What each row was drawn from. */
  #drawn = [];
  #onError;
  element = element("div", { class: "moves" }, this.#list, this.#note);
  tools = [this.#secretsLabel];

  /**
   * @param {() => unknown} onChange
   * @param {(error: Error) => void} onError
   */
  constructor(onChange, onError) {
    this.#onError = onError;
    this.#secrets.addEventListener("change", onChange);
    this.#list.addEventListener("keydown", (event) => this.#onKey(event));
  }

  get showsSecrets() {
    return this.#secrets.checked;
  }

  /** @param {Moves} moves */
  show(moves) {
    const box = this.element;
    const wasAtEnd = box.scrollHeight - box.scrollTop - box.clientHeight < 40;
    const focused = this.#focused();
    const wanted = moves.turns.map((turn) => JSON.stringify([moves.match, turn]));
    // Rows that still stand are kept, and the focus with them.
    let kept = 0;
    while (kept < wanted.length && wanted[kept] === this.#drawn[kept]) kept += 1;
    while (this.#list.children.length > kept) this.#list.lastChild?.remove();
    this.#drawn = wanted;
    for (const turn of moves.turns.slice(kept)) {
      this.#list.append(this.#row(moves.match, this.#list.children.length, turn));
    }
    this.#secretsLabel.hidden = !moves.hasSecrets;
    this.#note.textContent = moves.match ? moves.ending : "No match has begun. Take the seats in #play.";
    this.#rest(Math.min(focused < 0 ? Infinity : focused, wanted.length - 1), focused >= 0);
    if (wasAtEnd && (focused < 0 || focused >= wanted.length - 1)) box.scrollTop = box.scrollHeight;
  }

  /**
   * @param {string} match
   * @param {number} number
   * @param {Turn} turn
   */
  #row(match, number, turn) {
    const goBack = () => post("/api/inspector/back", { match, turn: number }).catch(this.#onError);
    return element(
      "li",
      {},
      element("span", { class: "number" }, number ? String(number) : ""),
      element(
        "span",
        { class: "move" },
        turn.who && element("span", { class: "who" }, `${turn.who} `),
        turn.label === null ? element("em", {}, "a secret pick") : turn.label,
        turn.chance && element("span", { class: "chance" }, ` chance: ${turn.chance}`),
      ),
      button("Go back", goBack, {
        class: "quiet",
        "aria-label": `Go back to ${number ? `move ${number}` : "the start"}`,
      }),
    );
  }

  /**
   * The list is one stop for Tab, however long it is.
   * @param {number} number
   * @param {boolean} takesFocus
   */
  #rest(number, takesFocus) {
    const buttons = this.#list.querySelectorAll("button");
    for (const [at, each] of buttons.entries()) each.tabIndex = at === number ? 0 : -1;
    if (takesFocus && buttons[number] !== document.activeElement) buttons[number]?.focus();
  }

  #focused() {
    return [...this.#list.children].findIndex((row) => row.contains(document.activeElement));
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const at = this.#focused();
    const last = this.#list.children.length - 1;
    const next = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: last }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    this.#rest(Math.max(0, Math.min(next, last)), true);
  }
}
