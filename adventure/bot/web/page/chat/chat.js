/** The panes, side by side. Who and where they are lasts through a reload. */

import { on, post } from "../api.js";
import { byId } from "../dom.js";
import { showView } from "../shell.js";
import { Pane } from "./pane.js";
import { chat, DIRECT, mayEnter } from "./store.js";

/** @import { Table } from "./pane.js" */

const NAMES = ["ann", "bo", "cy", "dee", "eli", "fay", "gus", "hal", "ivy", "jo", "kit"];

/** @param {HTMLElement} section */
export function mount(section) {
  /** @type {{panes: {person: string, place: string}[], read: Record<string, number>}} */
  const kept = { panes: [], read: {}, ...JSON.parse(sessionStorage.getItem("chat") ?? "{}") };
  /** @type {Pane[]} */
  let panes = [];

  /** @type {Table} */
  const table = {
    read: kept.read,
    changed() {
      for (const pane of panes) pane.update();
      kept.panes = panes.map(({ person, place }) => ({ person, place }));
      sessionStorage.setItem("chat", JSON.stringify(kept));
    },
    close(pane) {
      pane.element.remove();
      panes = panes.filter((other) => other !== pane);
      panes.at(-1)?.keepFocus();
      table.changed();
    },
  };

  const hasGame = () => [...chat.entries.values()].some((entry) => entry.channel === "play");
  const firstPlace = () => (hasGame() ? "play" : "library");

  /**
   * @param {string} person
   * @param {string} place
   */
  function open(person, place) {
    const pane = new Pane(person, mayEnter(person, place) ? place : firstPlace(), table);
    panes.push(pane);
    section.append(pane.element);
    table.changed();
    return pane;
  }

  async function addPerson() {
    const isFree = (/** @type {string} */ name) => panes.every((pane) => pane.person !== name);
    const name = [...chat.people, ...NAMES].find(isFree) ?? `player${panes.length + 1}`;
    const beside = panes.findLast((pane) => !pane.place.startsWith(DIRECT));
    showView("chat");
    open(name, beside?.place ?? firstPlace()).keepFocus();
    await post("/api/chat/people", { name });
  }

  let hadGame = false;
  // A busy game may post many times between two frames.
  let isDue = false;
  function showNews() {
    isDue = false;
    if (!hadGame && hasGame() && panes[0].place === "library") panes[0].goTo("play");
    hadGame = hasGame();
    table.changed();
  }

  on("chat", () => {
    hadGame = hasGame();
    for (const pane of panes) pane.redraw();
    if (panes.length) return;
    const known = kept.panes.filter(({ person }) => chat.people.includes(person));
    for (const { person, place } of known.length ? known : [{ person: chat.people[0], place: "" }]) open(person, place);
  });
  on("entry", () => {
    if (!isDue) requestAnimationFrame(showNews);
    isDue = true;
  });
  on("names", () => {
    for (const pane of panes) pane.showNames();
  });
  on("game", () => panes[0].goTo("play"));
  byId("add-pane").addEventListener("click", addPerson);
}
