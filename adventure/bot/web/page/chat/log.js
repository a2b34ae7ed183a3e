/** The messages of one channel or thread, as one person sees them. */

import { button, element } from "../dom.js";
import { message } from "./message.js";
import { chat, placeOf, seenBy } from "./store.js";

/** @import { Reader } from "./message.js" */
/** @import { Entry } from "./store.js" */

export class Log {
  /**
   * @param {string} place
   * @param {string} name
   * @param {Reader} reader
   */
  constructor(place, name, reader) {
    this.place = place;
    this.reader = reader;
    /** @type {Map<string, {entry: Entry, shown: HTMLElement, thread: HTMLButtonElement | null}>} */
    this.messages = new Map();
    this.list = element("div", { role: "log", "aria-label": name, "data-empty": `Nothing has been said in ${name}.` });
    this.element = element("div", { class: "log", tabindex: "0", role: "group", "aria-label": "Messages" }, this.list);
  }

  /**
   * Change only the messages that differ, so that the focus, a menu and a selection stay where they are.
   * @param {(entry: Entry) => boolean} isUnread
   */
  update(isUnread) {
    const seen = seenBy(this.reader.person);
    const first = this.place.split("/")[1];
    const here = seen.filter((entry) => placeOf(entry) === this.place || entry.id === first);
    for (const [id, { shown }] of this.messages) {
      if (!chat.entries.has(id)) {
        shown.remove();
        this.messages.delete(id);
      }
    }
    /** @type {Map<string, Entry[]>} */
    const threads = new Map();
    for (const entry of seen) {
      if (entry.thread) threads.get(entry.thread)?.push(entry) ?? threads.set(entry.thread, [entry]);
    }
    for (const entry of here) {
      const { thread } = this.show(entry, entry.id === first);
      const replies = threads.get(entry.id) ?? [];
      const label = replies.length
        ? `${replies.length} ${replies.length > 1 ? "replies" : "reply"}`
        : "Reply in thread";
      if (thread && thread.textContent !== label) thread.textContent = label;
      thread?.classList.toggle("none", !replies.length);
      thread?.classList.toggle("unread", replies.some(isUnread));
    }
  }

  /**
   * @param {Entry} entry
   * @param {boolean} opensThisThread
   */
  show(entry, opensThisThread) {
    const before = this.messages.get(entry.id);
    if (before?.entry === entry) return before;
    const shown = message(entry, this.reader);
    shown.classList.toggle("first", opensThisThread);
    const open = () => this.reader.goTo(`${entry.channel}/${entry.id}`);
    const mayHaveThread = !entry.thread && !entry.onlyFor && !opensThisThread;
    const thread = mayHaveThread ? button("", open, { class: "thread" }) : null;
    if (thread) shown.querySelector(".body")?.append(thread);
    if (before) before.shown.replaceWith(shown);
    else this.list.append(shown);
    const now = { entry, shown, thread };
    this.messages.set(entry.id, now);
    return now;
  }

  showLatest() {
    // It is laid out from the bottom, so that it stays there while pictures load.
    this.element.scrollTop = 0;
  }
}
