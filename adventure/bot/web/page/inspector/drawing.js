/** A map as SVG. */

/**
 * @typedef {{id: number, name: string, x: number, y: number, isVisited: boolean, isReachable: boolean,
 *   isDark: boolean}} Room
 * @typedef {{start: number, end: number, there: string[], back: string[], isGuarded: boolean, door: string,
 *   needsLabel: boolean}} Link
 * @typedef {{rooms: Room[], links: Link[], players: number, roomCount: number}} Chart
 * @typedef {{x: number, y: number}} Point
 */

const BOX = { x: 112, y: 42 };
const PITCH = { x: 176, y: 88 };
const MARGIN = 36;
const LETTERS_IN_A_LINE = 14;
const PIECES_IN_A_LINE = 60;

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 * @returns {SVGElementTagNameMap[Tag]}
 */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {Point} cell */
const centreOf = (cell) => ({ x: MARGIN + BOX.x / 2 + cell.x * PITCH.x, y: MARGIN + BOX.y / 2 + cell.y * PITCH.y });

/** @param {Chart} chart */
export function sizeOf(chart) {
  const far = centreOf({
    x: Math.max(...chart.rooms.map(({ x }) => x)),
    y: Math.max(...chart.rooms.map(({ y }) => y)),
  });
  return { x: far.x + BOX.x / 2 + MARGIN, y: far.y + BOX.y / 2 + MARGIN };
}

/**
 * @param {string} text
 * @param {number} most
 */
function shorten(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/** @param {string} name */
function linesOf(name) {
  const gap = name.length > LETTERS_IN_A_LINE ? name.lastIndexOf(" ", LETTERS_IN_A_LINE) : -1;
  return (gap > 0 ? [name.slice(0, gap), name.slice(gap + 1)] : [name]).map((line) => shorten(line, LETTERS_IN_A_LINE));
}

/**
 * @param {Room} room
 * @param {boolean} hasPlayers
 */
export function drawRoom(room, hasPlayers) {
  const { x, y } = centreOf(room);
  const marks = [
    { holds: hasPlayers, style: "players", words: "the players are here" },
    { holds: !room.isVisited, style: "unvisited", words: "not visited" },
    { holds: !room.isReachable, style: "unreachable", words: "cannot be reached" },
    { holds: room.isDark, style: "dark", words: "dark" },
  ].filter((mark) => mark.holds);
  const label = [room.name, ...marks.map((mark) => mark.words)].join(", ");
  const lines = linesOf(room.name);
  return shape(
    "g",
    {
      class: ["room", ...marks.map((mark) => mark.style)].join(" "),
      transform: `translate(${x} ${y})`,
      role: "button",
      "aria-label": label,
    },
    shape("title", {}, label),
    shape("rect", { class: "ring", x: -BOX.x / 2 - 4, y: -BOX.y / 2 - 4, width: BOX.x + 8, height: BOX.y + 8, rx: 11 }),
    shape("rect", { class: "box", x: -BOX.x / 2, y: -BOX.y / 2, width: BOX.x, height: BOX.y, rx: 7 }),
    ...lines.map((line, at) => shape("text", { y: (at - (lines.length - 1) / 2) * 14 }, line)),
    room.isDark ? shape("text", { class: "moon", x: BOX.x / 2 - 8, y: 9 - BOX.y / 2 }, "☾") : "",
  );
}

/**
 * From the edge of one box to the edge of the other. One that passes other cells is bowed, to miss their rooms.
 * @param {Room} start
 * @param {Room} end
 * @returns {Point[]}
 */
function pathBetween(start, end) {
  const [from, to] = [centreOf(start), centreOf(end)];
  const parts = Array.from({ length: PIECES_IN_A_LINE + 1 }, (_, at) => at / PIECES_IN_A_LINE);
  if (start === end) {
    const turns = parts.map((part) => Math.PI * (1 + 1.5 * part));
    return turns.map((turn) => ({
      x: from.x + BOX.x / 2 + 14 * Math.cos(turn),
      y: from.y - BOX.y / 2 + 14 * Math.sin(turn),
    }));
  }
  const [across, down] = [Math.abs(end.x - start.x), Math.abs(end.y - start.y)];
  const isBowed = Math.max(across, down) > 1 && (!across || !down || across === down);
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const bow = isBowed ? (across ? PITCH.y : PITCH.x) * 0.42 : 0;
  const points = parts.map((part) => {
    const out = (bow * Math.min(1, 1.3 * Math.sin(Math.PI * part))) / length;
    return {
      x: from.x + (to.x - from.x) * part + (to.y - from.y) * out,
      y: from.y + (to.y - from.y) * part + (from.x - to.x) * out,
    };
  });
  /** @param {Point} point */
  const isCovered = (point) =>
    [from, to].some((box) => Math.abs(point.x - box.x) < BOX.x / 2 - 2 && Math.abs(point.y - box.y) < BOX.y / 2 - 2);
  return points.filter((point) => !isCovered(point));
}

/**
 * The point that is this far along a path.
 * @param {Point[]} path
 * @param {number} distance
 */
function along(path, distance) {
  const [first = { x: 0, y: 0 }] = path;
  return path.find((point) => Math.hypot(point.x - first.x, point.y - first.y) >= distance) ?? first;
}

/**
 * @param {Link} link
 * @param {Room} start
 * @param {Room} end
 */
export function drawLink(link, start, end) {
  const path = pathBetween(start, end);
  const back = [...path].reverse();
  const points = path.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
  const style = `link${link.isGuarded ? " guarded" : ""}${link.needsLabel ? " labelled" : ""}`;
  const words = [
    [...link.there, ...link.back].join(" / "),
    link.door && `${link.door} door`,
    link.isGuarded && "guarded",
  ];
  const drawn = shape(
    "g",
    { class: style },
    shape("title", {}, words.filter(Boolean).join(", ")),
    shape("polyline", { points }),
  );
  if (!link.back.length) {
    const [tip, before] = [along(back, 0), along(back, 4)];
    const degrees = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
    drawn.append(
      shape("path", { d: "M0 0 -10 -4.5 -10 4.5Z", transform: `translate(${tip.x} ${tip.y}) rotate(${degrees})` }),
    );
  }
  const middle = path[Math.floor(path.length / 2)];
  if (link.door && middle) {
    drawn.append(
      shape("rect", { class: `door ${link.door}`, x: middle.x - 4, y: middle.y - 5, width: 8, height: 10, rx: 1 }),
    );
  }
  if (link.needsLabel) drawn.append(exitNames(link.there, path), exitNames(link.back, back));
  return drawn;
}

/**
 * They stand at the end that they leave from: on a level line, above it one way and below it the other.
 * @param {string[]} names
 * @param {Point[]} path
 */
function exitNames(names, path) {
  if (!names.length) return "";
  const [first, next] = [along(path, 0), along(path, 9)];
  const way = Math.sign(next.x - first.x);
  const isLevel = Math.abs(next.x - first.x) > 3 * Math.abs(next.y - first.y);
  const place = isLevel
    ? { x: first.x + 6 * way, y: first.y - 11 * way, "text-anchor": way > 0 ? "start" : "end" }
    : { x: next.x + 7, y: next.y + 4 * Math.sign(next.y - first.y), "text-anchor": "start" };
  return shape("text", place, shorten(names.join("/"), isLevel ? 11 : 18));
}
