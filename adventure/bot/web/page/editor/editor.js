/** The editor: a tab for each of the game's files, checking as they are typed in, and saving. */

import { get, on, post } from "../api.js";
import { button, element } from "../dom.js";
import { ask, newFileForm, newGameForm } from "./forms.js";
import { MethodList } from "./methods.js";
import { OpenFile, PAGE } from "./open_file.js";
import { ProblemList } from "./problems.js";
import { Tabs } from "./tabs.js";
import { changeBetween, moved } from "./text.js";
import { paragraphs, reasonFor, withCode } from "./wording.js";

/** @typedef {import("./problems.js").Problem} Problem */
/** @typedef {import("./text.js").Stretch} Stretch */

const MILLISECONDS_BEFORE_CHECKING = 350;

class Editor {
  /** @param {HTMLElement} root */
  constructor(root) {
    this.folder = "";
    /** @type {Map<string, OpenFile>} */
    this.files = new Map();
    this.current = "";
    this.checkTimer = 0;
    this.checks = 0;
    /** Saving and reading the files take turns, so that neither goes by what the other has outdated. */
    this.turn = Promise.resolve();

    this.tabs = new Tabs((name) => this.show(name));
    this.problems = new ProblemList((problem) => this.goTo(problem));
    this.areas = element("div", { class: "areas", id: "editor-text", role: "tabpanel", "aria-label": "Text" });
    this.start = element("div", { class: "start", hidden: true }, newGameForm());
    this.answer = element("div", { role: "status" });
    const dismiss = button("×", () => this.tell(), { class: "quiet icon", "aria-label": "Dismiss" });
    this.state = element("span", { class: "state" });
    this.saveButton = button("Save", () => this.save(), { title: "Save, and play on (Ctrl-S)" });
    this.bar = element(
      "div",
      { class: "editor-bar", hidden: true },
      this.tabs.element,
      button("+", () => this.addFile(), { class: "quiet icon", "aria-label": "Add a file", title: "Add a file" }),
      button("New game", () => ask("New game", newGameForm), { class: "quiet new-game" }),
      this.saveButton,
    );
    const keys = element("span", { id: "editor-keys" }, "Ctrl-S saves · F8 next problem · Esc then Tab leaves");
    this.foot = element("div", { class: "editor-foot", hidden: true }, this.state, keys);
    const answer = element("div", { class: "answer" }, this.answer, dismiss);
    root.append(this.bar, this.start, this.areas, this.problems.element, answer, this.foot);

    for (const type of ["connected", "game", "files"]) on(type, () => this.inTurn(() => this.read()));
    on("reloaded", (event) => this.tell(element("div", {}, "Changed on disk."), ...paragraphs(event.answer)));
    document.addEventListener("keydown", (event) => this.onKey(event));
    addEventListener("pagehide", () => this.keepDrafts());
    addEventListener("beforeunload", (event) => {
      if (this.changed().length) event.preventDefault();
    });
  }

  /** @param {() => Promise<void>} work */
  inTurn(work) {
    this.turn = this.turn.then(work).catch((error) => this.complain(reasonFor(error)));
    return this.turn;
  }

  /** @param {(Node | string)[]} words */
  tell(...words) {
    this.answer.replaceChildren(...words);
  }

  /** @param {string} reason */
  complain(reason) {
    this.tell(element("div", { class: "refusal" }, ...withCode(reason)));
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.key.toLowerCase() === "s" && (event.ctrlKey || event.metaKey) && !event.altKey) this.save();
    else if (event.key === "F8") this.problems.visit();
    else return;
    event.preventDefault();
  }

  changed() {
    return [...this.files.values()].filter((file) => file.isChanged);
  }

  /** @param {OpenFile[]} files */
  static edits(files) {
    return files.map(({ name, base, area }) => ({ name, base, text: area.text }));
  }

  texts() {
    return Object.fromEntries([...this.files].map(([name, file]) => [name, file.area.text]));
  }

  /** Unsaved text outlives a reload of the page, and a visit to another game. */
  keepDrafts() {
    try {
      sessionStorage.setItem(`drafts ${this.folder}`, JSON.stringify(Editor.edits(this.changed())));
    } catch {
      // The browser's store is full. It still asks before the page is left.
    }
  }

  /** Bring the tabs into step with the disk. */
  async read() {
    /** @type {{folder: string, files: {name: string, text: string}[], refusals: string[]}} */
    const { folder, files, refusals } = await get("/api/editor/files");
    if (folder !== this.folder) this.turnTo(folder);
    for (const { name, text } of files) await (this.files.get(name) ?? this.open(name, text)).takeIn(text);
    const names = files.map(({ name }) => name);
    for (const file of this.files.values()) {
      if (names.includes(file.name)) continue;
      file.isDeleted = file.isChanged;
      if (file.isDeleted) names.push(file.name);
      else file.area.element.remove();
    }
    this.files = new Map([...this.files].filter(([name]) => names.includes(name)));
    this.tabs.setNames(names);
    if (refusals.length) this.complain(refusals.join("\n"));
    this.start.hidden = names.length > 0;
    for (const part of [this.bar, this.areas, this.foot]) part.hidden = !names.length;
    this.show(this.files.has(this.current) ? this.current : (names[0] ?? ""));
    this.checkSoon();
  }

  /** @param {string} folder */
  turnTo(folder) {
    if (this.folder) {
      this.keepDrafts();
      this.tell(`This game's files are in ${folder}`);
    }
    this.folder = folder;
    this.files.clear();
    this.areas.replaceChildren();
    this.problems.show([], {});
    for (const { name, base, text } of JSON.parse(sessionStorage.getItem(`drafts ${folder}`) ?? "[]")) {
      this.open(name, base).area.setText(text);
    }
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  open(name, text) {
    const file = new OpenFile(name, text);
    this.files.set(name, file);
    this.areas.append(file.area.element);
    file.area.input.addEventListener("input", () => {
      file.recolour();
      this.showState();
      this.checkSoon();
    });
    if (/\.(gn|gnomish)$/i.test(name)) {
      const ask = (/** @type {string} */ upToDot) =>
        post("/api/editor/methods", { page: PAGE, name, text: upToDot, texts: this.texts() }).catch(() => null);
      new MethodList(file.area, async (upToDot) => (await ask(upToDot)) ?? []);
      // So that its process has started by the first dot.
      file.area.input.addEventListener("focus", () => ask(""), { once: true });
    }
    return file;
  }

  /** @param {string} name */
  show(name) {
    this.current = name;
    for (const file of this.files.values()) file.area.element.classList.toggle("behind", file.name !== name);
    this.files.get(name)?.colour();
    this.showState();
  }

  showState() {
    const changed = this.changed().map(({ name }) => name);
    const faulty = this.problems.problems.filter(({ severity }) => severity === "error").map(({ file }) => file);
    this.tabs.mark(this.current, changed, faulty);
    this.saveButton.classList.toggle("primary", changed.length > 0);
  }

  checkSoon() {
    clearTimeout(this.checkTimer);
    this.checks++;
    this.state.textContent = "Checking…";
    this.checkTimer = setTimeout(() => this.check(), MILLISECONDS_BEFORE_CHECKING);
  }

  async check() {
    const [number, texts] = [this.checks, this.texts()];
    this.keepDrafts();
    /** @type {Problem[] | null} */
    const problems = await post("/api/editor/check", { page: PAGE, texts }).catch((error) => {
      if (number === this.checks) this.state.textContent = `Not checked. ${reasonFor(error)}`;
      return null;
    });
    if (!problems || number !== this.checks) return;
    for (const { name, area } of this.files.values()) {
      const own = problems.filter(({ file }) => file === name);
      const marks = own.map(
        ({ start, end, severity }) => /** @type {Stretch} */ ([start, Math.max(end, start + 1), severity]),
      );
      const checked = texts[name] ?? "";
      area.marks = checked === area.text ? marks : moved(marks, changeBetween(checked, area.text));
      area.draw();
    }
    this.problems.show(problems, texts);
    this.state.textContent = `${problems.length || "No"} problem${problems.length === 1 ? "" : "s"}`;
    this.showState();
  }

  /** @param {Problem} problem */
  goTo({ file, start }) {
    if (!this.files.has(file)) return;
    this.show(file);
    this.files.get(file)?.area.goTo(start);
  }

  save(afresh = false) {
    return this.inTurn(async () => {
      if (!this.files.size) return;
      const files = Editor.edits(this.changed());
      this.tell("Saving…");
      const { saved, answer, isInUse } = await post("/api/editor/save", { folder: this.folder, files, afresh });
      if (saved) {
        for (const { name, text } of files) await this.files.get(name)?.takeIn(saved[name], text);
        const outcome = isInUse ? "Saved." : "Saved, but not put to use.";
        this.tell(element("b", { class: "saved" }, outcome), ...paragraphs(answer));
        if (this.answer.textContent?.includes("adventure force replace")) {
          this.answer.append(button("Start again with this source", () => this.save(true)));
        }
      } else {
        this.complain("Not saved: another editor changed the same lines. Both versions are marked, for you to choose.");
      }
      await this.read();
    });
  }

  addFile() {
    const ending = /\.\w+$/.exec([...this.files.keys()].find((name) => !name.endsWith(".xml")) ?? "")?.[0] ?? ".gn";
    const added = async (/** @type {string} */ name, /** @type {string} */ note) => {
      await this.inTurn(() => this.read());
      this.show(name);
      this.tell(note);
      // After the dialog has closed, and given the focus back.
      setTimeout(() => this.files.get(name)?.area.input.focus());
    };
    ask("Add a file", (cancel) => newFileForm(ending, added, cancel));
  }
}

/** @param {HTMLElement} root */
export function mount(root) {
  new Editor(root);
}
