/** Sums on text. Offsets are in UTF-16 units, as a textarea's are. */

/** @typedef {[start: number, end: number, style: string]} Stretch */
/** @typedef {{start: number, oldEnd: number, newEnd: number}} Change */

/**
 * The one stretch in which two texts, or two lists of lines, differ.
 * @param {ArrayLike<string>} before
 * @param {ArrayLike<string>} after
 * @returns {Change}
 */
export function changeBetween(before, after) {
  let [start, oldEnd, newEnd] = [0, before.length, after.length];
  while (start < oldEnd && start < newEnd && before[start] === after[start]) start++;
  while (oldEnd > start && newEnd > start && before[oldEnd - 1] === after[newEnd - 1]) {
    oldEnd--;
    newEnd--;
  }
  return { start, oldEnd, newEnd };
}

/**
 * Where stretches lie after a change. They stand in until the server has read the new text.
 * @param {Stretch[]} stretches
 * @param {Change} change
 * @returns {Stretch[]}
 */
export function moved(stretches, { start, oldEnd, newEnd }) {
  const growth = newEnd - oldEnd;
  return stretches
    .map(([from, to, style]) => {
      const first = from < start ? from : Math.max(from + growth, newEnd);
      return /** @type {Stretch} */ ([first, to < start ? to : Math.max(to + growth, start), style]);
    })
    .filter(([from, to]) => from < to);
}

/**
 * @param {string} text
 * @param {number} at
 */
export function lineStart(text, at) {
  return at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
}

/**
 * Both count from 1.
 * @param {string} text
 * @param {number} at
 */
export function lineAndColumn(text, at) {
  return [text.slice(0, at).split("\n").length, [...text.slice(lineStart(text, at), at)].length + 1];
}

/**
 * One level of indentation, as the text already has it.
 * @param {string} text
 */
export function indentationOf(text) {
  return /^(\t| {4}| {2})\S/m.exec(text)?.[1] ?? "  ";
}
