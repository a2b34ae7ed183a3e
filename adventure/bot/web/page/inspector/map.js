/** The live map: choosing a room, by mouse or keyboard, and panning and zooming. */

import { button, element } from "../dom.js";
import { drawLink, drawRoom, shape, sizeOf } from "./drawing.js";

/** @typedef {import("./drawing.js").Chart} Chart */
/** @typedef {import("./drawing.js").Room} Room */

const ZOOMS = [0.1, 0.17, 0.28, 0.42, 0.6, 0.8, 1, 1.3];
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] };

export class MapView {
  /** @type {number | null} The id of the room that was clicked. With none, the players are followed. */
  chosen = null;
  #svg = shape("svg", { role: "group", "aria-label": "Rooms" });
  #finder = element("select", { "aria-label": "Find a room" });
  #count = element("span", { class: "count" });
  /** @type {Chart} */
  #chart = { rooms: [], links: [], players: 0, roomCount: 0 };
  /** @type {Map<number, SVGGElement>} */
  #boxes = new Map();
  #shown = 0;
  #zoom = ZOOMS.indexOf(0.8);
  #onChoose;
  element = element("div", { class: "map", tabindex: "-1" }, this.#svg);
  tools = [
    this.#count,
    this.#finder,
    button("Players", () => this.#choose(null), { class: "quiet", title: "Follow the players" }),
    button("−", () => this.#zoomBy(-1), { class: "quiet icon", "aria-label": "Zoom out" }),
    button("+", () => this.#zoomBy(1), { class: "quiet icon", "aria-label": "Zoom in" }),
  ];

  /** @param {() => unknown} onChoose */
  constructor(onChoose) {
    this.#onChoose = onChoose;
    this.#finder.addEventListener("change", () => this.#choose(Number(this.#finder.value)));
    this.#svg.addEventListener("keydown", (event) => this.#onKey(event));
    this.element.addEventListener("pointermove", (event) => {
      if (event.pointerType === "mouse" && event.buttons === 1)
        this.element.scrollBy(-event.movementX, -event.movementY);
    });
    new ResizeObserver(() => this.#centre(this.#shown)).observe(this.element);
  }

  /**
   * @param {Chart} chart
   * @param {number} shown the room whose state is beside it
   */
  show(chart, shown) {
    const focused = this.#focused();
    if (JSON.stringify(chart) !== JSON.stringify(this.#chart)) this.#draw(chart);
    for (const [id, box] of this.#boxes) box.setAttribute("aria-pressed", String(id === shown));
    this.#finder.value = String(shown);
    this.#rest(focused && this.#boxes.has(focused.id) ? focused.id : shown, Boolean(focused));
    if (shown !== this.#shown) this.#reveal(shown);
    this.#shown = shown;
  }

  /** @param {Chart} chart */
  #draw(chart) {
    this.#chart = chart;
    const rooms = new Map(chart.rooms.map((room) => [room.id, room]));
    const links = chart.links.flatMap((link) => {
      const [start, end] = [rooms.get(link.start), rooms.get(link.end)];
      return start && end ? [drawLink(link, start, end)] : [];
    });
    this.#boxes = new Map(chart.rooms.map((room) => [room.id, drawRoom(room, room.id === chart.players)]));
    for (const [id, box] of this.#boxes) box.addEventListener("click", () => this.#choose(id));
    this.#svg.replaceChildren(shape("g", { "aria-hidden": "true" }, ...links), ...this.#boxes.values());
    const byName = [...chart.rooms].sort((one, other) => one.name.localeCompare(other.name, "en", { numeric: true }));
    this.#finder.replaceChildren(...byName.map((room) => element("option", { value: String(room.id) }, room.name)));
    const nearest = rooms.size < chart.roomCount ? `nearest ${rooms.size} of ` : "";
    this.#count.textContent = `${nearest}${chart.roomCount} ${chart.roomCount === 1 ? "room" : "rooms"}`;
    this.#resize();
  }

  #resize() {
    const [size, scale] = [sizeOf(this.#chart), ZOOMS[this.#zoom] ?? 1];
    this.#svg.setAttribute("viewBox", `0 0 ${size.x} ${size.y}`);
    this.#svg.setAttribute("width", String(size.x * scale));
    this.#svg.setAttribute("height", String(size.y * scale));
  }

  /** @param {number} steps */
  #zoomBy(steps) {
    this.#zoom = Math.max(0, Math.min(this.#zoom + steps, ZOOMS.length - 1));
    this.#resize();
    this.#centre(this.#focused()?.id ?? this.#shown);
  }

  /** @param {number | null} id */
  #choose(id) {
    this.chosen = id;
    this.#reveal(id ?? this.#chart.players);
    this.#onChoose();
  }

  /** @param {number} id */
  #centre(id) {
    const [box, frame] = [this.#boxes.get(id)?.getBoundingClientRect(), this.element.getBoundingClientRect()];
    if (!box) return;
    this.element.scrollBy(
      box.x - frame.x + (box.width - frame.width) / 2,
      box.y - frame.y + (box.height - frame.height) / 2,
    );
  }

  /**
   * The map keeps still for a room that is already in sight.
   * @param {number} id
   */
  #reveal(id) {
    const [box, frame] = [this.#boxes.get(id)?.getBoundingClientRect(), this.element.getBoundingClientRect()];
    if (box && (box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom)) {
      this.#centre(id);
    }
  }

  #focused() {
    return this.#chart.rooms.find((room) => this.#boxes.get(room.id) === document.activeElement);
  }

  /**
   * The map is one stop for Tab, however many rooms it has.
   * @param {number} id
   * @param {boolean} takesFocus
   */
  #rest(id, takesFocus) {
    const stop = this.#boxes.get(id) ?? this.#boxes.get(this.#chart.players);
    for (const box of this.#boxes.values()) box.setAttribute("tabindex", box === stop ? "0" : "-1");
    if (takesFocus) stop?.focus({ preventScroll: true });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const room = this.#focused();
    if (!room || event.ctrlKey || event.metaKey || event.altKey) return;
    const next = this.#roomFor(event.key, room);
    if (next !== undefined) {
      this.#rest(next, true);
      this.#reveal(next);
    } else if (event.key === "Enter" || event.key === " ") this.#choose(room.id);
    else if (["+", "=", "-"].includes(event.key)) this.#zoomBy(event.key === "-" ? -1 : 1);
    else return;
    event.preventDefault();
  }

  /**
   * @param {string} key
   * @param {Room} room
   */
  #roomFor(key, room) {
    const { rooms, players } = this.#chart;
    const arrow = ARROWS[key];
    if (arrow) return nearestTowards(rooms, room, arrow).id;
    if (key === "Home") return players;
    const step = { PageUp: -1, PageDown: 1 }[key];
    return step && rooms.at((rooms.indexOf(room) + step) % rooms.length)?.id;
  }
}

/**
 * With no room that way, it is the one that was left.
 * @param {Room[]} rooms
 * @param {Room} from
 * @param {[number, number]} way
 */
function nearestTowards(rooms, from, [across, down]) {
  let [nearest, least] = [from, Infinity];
  for (const room of rooms) {
    const ahead = (room.x - from.x) * across + (room.y - from.y) * down;
    const aside = Math.abs((room.x - from.x) * down + (room.y - from.y) * across);
    if (ahead > 0 && ahead + 2 * aside < least) [nearest, least] = [room, ahead + 2 * aside];
  }
  return nearest;
}
