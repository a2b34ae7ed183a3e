/** The bar: the game's name, which views are shown, and light or dark. */

import { get, on } from "./api.js";
import { byId } from "./dom.js";

const VIEWS = ["editor", "inspector", "chat"];
const narrow = matchMedia("(width < 800px)");
const dark = matchMedia("(prefers-color-scheme: dark)");

/** On a wide screen any of the views may be put away. A narrow one shows one at a time. */
const putAway = new Set();
let onlyView = "chat";

function layOut() {
  for (const view of VIEWS) {
    const isShown = narrow.matches ? view === onlyView : !putAway.has(view);
    byId(view).hidden = !isShown;
    document.querySelector(`[data-view="${view}"]`)?.setAttribute("aria-pressed", String(isShown));
  }
}

/** @param {string} view "editor", "inspector" or "chat" */
export function showView(view) {
  onlyView = view;
  putAway.delete(view);
  layOut();
}

/** @param {string} view */
function toggleView(view) {
  if (narrow.matches || putAway.has(view)) showView(view);
  else if (putAway.size < VIEWS.length - 1) putAway.add(view);
  layOut();
}

/** @param {KeyboardEvent} event */
function jumpToView(event) {
  const view = VIEWS.find((_, at) => event.code === `Digit${at + 1}`);
  if (!view || !event.altKey || !event.shiftKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  showView(view);
  const typedIn = [...byId(view).querySelectorAll("textarea")].find((field) => field.offsetParent);
  (typedIn ?? byId(view)).focus();
}

function isDark() {
  const chosen = localStorage.getItem("theme");
  return chosen ? chosen === "dark" : dark.matches;
}

function showTheme() {
  document.documentElement.dataset.theme = isDark() ? "dark" : "light";
  byId("theme").setAttribute("aria-pressed", String(isDark()));
}

function toggleTheme() {
  // Going back to the system's colours is following the system again.
  if (isDark() === dark.matches) localStorage.setItem("theme", isDark() ? "light" : "dark");
  else localStorage.removeItem("theme");
  showTheme();
}

async function showGame() {
  const game = await get("/api/game");
  byId("game-name").textContent = game.name;
  byId("game-name").title = game.folder;
  document.title = `${game.name} · Adventure workshop`;
}

export function mountShell() {
  for (const view of VIEWS) {
    document.querySelector(`[data-view="${view}"]`)?.addEventListener("click", () => toggleView(view));
  }
  narrow.addEventListener("change", layOut);
  document.addEventListener("keydown", jumpToView);
  dark.addEventListener("change", showTheme);
  byId("theme").addEventListener("click", toggleTheme);
  on("game", showGame);
  on("connected", showGame);
  on("connected", () => byId("connection").toggleAttribute("hidden", true));
  on("disconnected", () => byId("connection").toggleAttribute("hidden", false));
  layOut();
  showTheme();
}
