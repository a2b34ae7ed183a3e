/** One person's view of the chat. Nothing that is another's secret is ever put in it. */

import { post } from "../api.js";
import { button, element } from "../dom.js";
import { Composer } from "./composer.js";
import { Log } from "./log.js";
import { avatar } from "./message.js";
import { askForName } from "./names.js";
import { channelOf, chat, DIRECT, isFor, placeOf, seenBy } from "./store.js";

/** @import { Upload } from "./composer.js" */
/** @import { Entry } from "./store.js" */

/**
 * @typedef {object} Table What the panes share.
 * @property {Record<string, number>} read by person and place, the time up to which they have read
 * @property {() => void} changed
 * @property {(pane: Pane) => void} close
 */

/** @param {string} channel */
const nameOf = (channel) => (channel.startsWith(DIRECT) ? "Direct messages" : `#${channel}`);

export class Pane {
  /**
   * @param {string} person
   * @param {string} place
   * @param {Table} table
   */
  constructor(person, place, table) {
    this.person = person;
    this.place = place;
    this.table = table;
    this.waitingFor = 0;
    /** @type {Map<string, HTMLButtonElement>} */
    this.tabs = new Map();

    this.face = element("span");
    this.who = element("select", { "aria-label": "Person" });
    this.who.addEventListener("change", () => this.become(this.who.value));
    this.nav = element("nav", { "aria-label": "Channels" });
    this.newChannel = button("+", () => this.addChannel(), {
      class: "quiet icon",
      "aria-label": "New channel",
      title: "New channel",
    });
    this.back = button("", () => this.goTo(channelOf(this.place)), { class: "back" });
    this.log = new Log(place, "", this);
    this.status = element("div", { class: "status", role: "status" });
    this.composer = new Composer((text, files) => this.say(text, files));
    const close = button("×", () => table.close(this), { class: "quiet icon close", "aria-label": "Close this pane" });
    this.element = element(
      "section",
      { class: "pane" },
      element("header", {}, this.face, this.who, this.nav, close),
      this.back,
      this.log.element,
      this.status,
      this.composer.element,
    );
    this.redraw();
  }

  /** @param {string} place */
  goTo(place) {
    const hadFocus = this.element.contains(document.activeElement);
    this.place = place;
    this.status.replaceChildren();
    this.redraw();
    this.table.changed();
    if (hadFocus && (!this.element.contains(document.activeElement) || document.activeElement === this.back)) {
      this.composer.field.focus();
    }
  }

  /** @param {string} name empty for someone new */
  async become(name) {
    this.person = name || (await askForName("people")) || this.person;
    this.goTo(this.place.startsWith(DIRECT) ? DIRECT + this.person : this.place);
  }

  async addChannel() {
    const name = await askForName("channels");
    if (!name) return;
    this.goTo(name);
    this.composer.field.focus();
  }

  redraw() {
    const channel = channelOf(this.place);
    const isThread = channel !== this.place;
    const name = isThread ? `a thread of ${nameOf(channel)}` : nameOf(channel);
    this.element.setAttribute("aria-label", `Chat as ${this.person}`);
    this.back.hidden = !isThread;
    this.back.textContent = `‹ Thread in ${nameOf(channel)}`;
    this.back.setAttribute("aria-label", `Back to ${nameOf(channel)}`);
    this.composer.field.setAttribute("aria-label", `Message in ${name}`);
    this.composer.field.placeholder =
      channel === "build" ? "adventure help, or ```code```" : "> look, or adventure help";
    // A new one, filled before it is shown, so that a screen reader does not read the whole channel out.
    const before = this.log;
    this.log = new Log(this.place, name, this);
    this.showNames();
    before.element.replaceWith(this.log.element);
    this.tabs.get(channel)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  showNames() {
    this.face.replaceChildren(avatar(this.person));
    const people = new Set([...chat.people, this.person]);
    this.who.replaceChildren(
      ...[...people].map((name) => element("option", { value: name, selected: name === this.person }, name)),
      element("option", { value: "" }, "Someone new…"),
    );
    const channels = [...chat.channels.slice(0, 1), DIRECT + this.person, ...chat.channels.slice(1)];
    if (String(channels) !== String([...this.tabs.keys()])) {
      this.tabs = new Map(channels.map((channel) => [channel, button("", () => this.goTo(channel))]));
      this.nav.replaceChildren(...this.tabs.values(), this.newChannel);
    }
    this.update();
  }

  /** Show what is new. */
  update() {
    const { read } = this.table;
    const seen = seenBy(this.person);
    const key = (/** @type {Entry} */ entry) => `${this.person} ${placeOf(entry)}`;
    for (const entry of seen) {
      if (placeOf(entry) === this.place) read[key(entry)] = Math.max(read[key(entry)] ?? 0, entry.changed);
    }
    const isUnread = (/** @type {Entry} */ entry) =>
      entry.person !== this.person && entry.changed > (read[key(entry)] ?? 0);

    const hadFocus = this.log.element.contains(document.activeElement);
    this.log.update(isUnread);
    // A pressed button goes when its game moves on.
    if (hadFocus && !this.element.contains(document.activeElement)) this.keepFocus();

    const unread = seen.filter(isUnread);
    for (const [channel, tab] of this.tabs) {
      const news = unread.filter((entry) => entry.channel === channel);
      const count = news.filter((entry) => isFor(this.person, entry)).length;
      const state = count ? `, ${count} for you` : news.length ? ", unread" : "";
      const label = channel.startsWith(DIRECT) ? "Direct" : nameOf(channel);
      if (tab.getAttribute("aria-label") !== nameOf(channel) + state) {
        tab.replaceChildren(label, count ? element("span", { class: "count" }, String(count)) : "");
        tab.setAttribute("aria-label", nameOf(channel) + state);
      }
      tab.classList.toggle("unread", news.length > 0);
      tab.setAttribute("aria-current", String(channel === channelOf(this.place)));
    }
  }

  keepFocus() {
    // On a phone, the focus in a text field would bring up the keyboard over the board.
    (matchMedia("(pointer: coarse)").matches ? this.log.element : this.composer.field).focus();
  }

  /**
   * @param {string} text
   * @param {Upload[]} files
   */
  async say(text, files) {
    const { place } = this;
    const answer = await this.ask("/api/chat/messages", { place, text, files });
    if (answer?.isTalk && place === this.place && !text.includes("\n")) {
      const asMove = button("Send it as a move", () => {
        this.keepFocus();
        this.say(`> ${text}`, []);
      });
      this.status.replaceChildren("That was talk, which the bot ignores. A move starts with >. ", asMove);
    }
    return Boolean(answer);
  }

  /**
   * @param {Entry} entry
   * @param {string} value
   */
  press(entry, value) {
    this.ask("/api/chat/presses", { id: entry.id, value });
  }

  /**
   * @param {string} path
   * @param {object} body
   * @returns {Promise<{goTo: string | null, isTalk?: boolean} | null>}
   */
  async ask(path, body) {
    const { person, place } = this;
    this.waitingFor += 1;
    this.status.replaceChildren(element("span", { class: "waiting", "aria-hidden": "true" }, "Adventure is working…"));
    this.log.showLatest();
    try {
      const answer = await post(path, { person, ...body });
      if (this.waitingFor === 1) this.status.querySelector(".waiting")?.remove();
      if (answer.goTo && person === this.person && place === this.place) this.goTo(answer.goTo);
      return answer;
    } catch (error) {
      this.status.replaceChildren(element("span", { class: "problem" }, /** @type {Error} */ (error).message));
      return null;
    } finally {
      this.waitingFor -= 1;
    }
  }
}
