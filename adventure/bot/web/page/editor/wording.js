/** The server's words as elements. */

import { element } from "../dom.js";

/** @typedef {{runs: {text: string, style: string}[]}} Answer */

/**
 * What is between backticks is shown as code.
 * @param {string} text
 */
export function withCode(text) {
  return text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? element("code", {}, part) : part));
}

/** @param {Answer[]} answers the bot's posts */
export function paragraphs(answers) {
  /** @type {Record<string, "b" | "code" | "pre">} */
  const tags = { bold: "b", code: "code", block: "pre" };
  return answers.map(({ runs }) =>
    element("div", {}, ...runs.map(({ text, style }) => element(tags[style] ?? "span", {}, text))),
  );
}

/** @param {unknown} error */
export function reasonFor(error) {
  const reason = (error instanceof Error ? error.message : String(error)).replace(/^error: /, "");
  return reason.replace(/^(there|this|that|cannot|a) /, (word) => word.charAt(0).toUpperCase() + word.slice(1));
}
