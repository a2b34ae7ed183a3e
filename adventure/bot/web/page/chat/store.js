/** The chat as the server last told it. Panes listen for "chat" (all is new), "entry" and "names". */

import { emit, on } from "../api.js";

/**
 * @typedef {{text: string, style: "plain" | "bold" | "code" | "block" | "person" | "channel", id: string}} Run
 * @typedef {{label: string, value: string}} Choice
 * @typedef {{name: string, title: string, size: number, isPicture: boolean, asText: string, address: string}} Attachment
 *
 * @typedef {object} Entry A message as it now stands.
 * @property {string} id
 * @property {string} person empty for the bot
 * @property {number} time in seconds
 * @property {string} channel
 * @property {string | null} thread
 * @property {string | null} onlyFor
 * @property {Run[]} text
 * @property {Run[]} prompt
 * @property {Choice[]} buttons
 * @property {boolean} keepsButtons
 * @property {string[]} files
 * @property {Attachment | null} attachment
 * @property {number} attachedAt how many runs of the text come before the attachment
 * @property {number} changed when it was last added to, in seconds
 */

/** Before a person's name, this makes the channel of their direct messages. */
export const DIRECT = "@";

export const chat = {
  /** @type {string[]} */
  people: [],
  /** @type {string[]} */
  channels: [],
  /** @type {Map<string, Entry>} In the order in which they were sent. */
  entries: new Map(),
};

/** @param {Entry} entry */
export const placeOf = (entry) => (entry.thread ? `${entry.channel}/${entry.thread}` : entry.channel);

/** @param {string} place */
export const channelOf = (place) => place.split("/")[0];

/**
 * @param {string} person
 * @param {Entry} entry
 */
export function sees(person, entry) {
  const isOwnChannel = !entry.channel.startsWith(DIRECT) || entry.channel === DIRECT + person;
  return isOwnChannel && (!entry.onlyFor || entry.onlyFor === person);
}

/** @param {string} person */
export const seenBy = (person) => [...chat.entries.values()].filter((entry) => sees(person, entry));

/**
 * Would Slack notify them of it?
 * @param {string} person
 * @param {Entry} entry
 */
export function isFor(person, entry) {
  const isNamed = [...entry.text, ...entry.prompt].some((run) => run.style === "person" && run.id === person);
  return isNamed || entry.onlyFor === person || entry.channel === DIRECT + person;
}

/**
 * @param {string} person
 * @param {string} place
 */
export function mayEnter(person, place) {
  const [channel, thread] = place.split("/");
  const isKnown = chat.channels.includes(channel) || channel === DIRECT + person;
  return isKnown && (!thread || chat.entries.get(thread)?.channel === channel);
}

on("connected", (/** @type {{people: string[], channels: string[], entries: Entry[]}} */ event) => {
  chat.people = event.people;
  chat.channels = event.channels;
  chat.entries = new Map(event.entries.map((entry) => [entry.id, entry]));
  emit({ type: "chat" });
});

on("workspace", (event) => {
  chat.people = event.people;
  chat.channels = event.channels;
  emit({ type: "names" });
});

on("message", (event) => {
  chat.entries.set(event.entry.id, event.entry);
  emit({ type: "entry", id: event.entry.id });
});

on("forgotten", (event) => {
  chat.entries.delete(event.id);
  emit({ type: "entry", id: event.id });
});
