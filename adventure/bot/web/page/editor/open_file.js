/** A file that is open: its text, what it was on disk, and its colours. */

import { post } from "../api.js";
import { CodeArea } from "./code_area.js";
import { changeBetween, moved } from "./text.js";

/** The server drops a question when the same page asks another. */
export const PAGE = crypto.randomUUID();

export class OpenFile {
  /**
   * @param {string} name
   * @param {string} text as it is on disk
   */
  constructor(name, text) {
    this.name = name;
    /** The text that the author's changes were made to. */
    this.base = text;
    this.isDeleted = false;
    this.area = new CodeArea(name, text);
    this.isColouring = false;
    /** @type {string | null} */
    this.coloured = null;
  }

  get isChanged() {
    return this.isDeleted || this.area.text !== this.base;
  }

  /** One question at a time, until the colours are those of the text as it is. */
  async colour() {
    if (this.isColouring) return;
    this.isColouring = true;
    try {
      while (this.coloured !== this.area.text) {
        const { text } = this.area;
        const colours = await post("/api/editor/highlight", { page: `${PAGE} ${this.name}`, name: this.name, text });
        if (!colours) return;
        this.coloured = text;
        this.area.colours = moved(colours, changeBetween(text, this.area.text));
        this.area.draw();
      }
    } catch {
      // The text can be edited without its colours, and the next key asks again.
    } finally {
      this.isColouring = false;
    }
  }

  /** The text has changed, so the colours that it has are a guess. */
  recolour() {
    this.coloured = null;
    return this.colour();
  }

  /**
   * Take in what is now on disk, and keep what has been typed since *base*.
   * @param {string} theirs
   * @param {string} base
   */
  async takeIn(theirs, base = this.base) {
    let [mine, merged] = [base, theirs];
    // The author may go on typing while the server merges.
    while (mine !== this.area.text) {
      mine = this.area.text;
      merged = theirs === base ? mine : await post("/api/editor/merge", { base, mine, theirs });
    }
    this.base = theirs;
    this.isDeleted = false;
    this.area.setText(merged);
  }
}
