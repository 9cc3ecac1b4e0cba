// The definition that is being edited, with its history. It outlasts a reload of the tab.

const STORED = "pixelchain-studio-draft-1";
const GESTURE_MS = 700;
// The fields that need version 2. An effect without them stays at 1, which any firmware takes.
const FOR_PANELS = ["direction", "runs", "slant", "scatter", "center_along", "center_across", "breadth"];

export class Draft extends EventTarget {
  #past = [];
  #future = [];
  #last = {};

  /**
   * `own` says that the board has an own effect of this name, whose text is `saved`.
   * `typed` is YAML that has not become the definition, such as one with a mistake.
   */
  constructor({ name, own, definition, saved = JSON.stringify(definition), typed }) {
    super();
    Object.assign(this, { name, own, definition, saved, typed });
  }

  static restore() {
    const stored = sessionStorage.getItem(STORED);
    return stored ? new Draft(JSON.parse(stored)) : undefined;
  }

  static forget() {
    sessionStorage.removeItem(STORED);
  }

  store() {
    const { name, own, definition, saved, typed } = this;
    sessionStorage.setItem(STORED, JSON.stringify({ name, own, definition, saved, typed }));
  }

  get unsaved() {
    return this.hasTyped || JSON.stringify(this.definition) !== this.saved;
  }

  get hasTyped() {
    return this.typed !== undefined;
  }

  get canUndo() {
    return this.hasTyped || this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  get(path) {
    return path.reduce((holder, key) => holder?.[key], this.definition);
  }

  /** A change that its control already shows. One drag of a slider is one step to undo. */
  adjust(path, value) {
    const [key, now] = [path.join(), performance.now()];
    if (key !== this.#last.key || now - this.#last.now > GESTURE_MS) this.#remember();
    this.#last = { key, now };
    this.#become(this.#with(path, value), "adjust");
  }

  /** A change that needs other controls. Without a value, the field is removed. */
  reshape(path, value) {
    this.#remember();
    this.#become(this.#with(path, value), "reshape");
  }

  /** Keep text until the board has accepted it, or another change takes its place. */
  type(text) {
    this.typed = text;
    this.store();
  }

  /** A definition that was written as text. */
  rewrite(definition) {
    if (JSON.stringify(definition) !== JSON.stringify(this.definition)) this.#remember();
    this.#become(definition, "rewrite");
  }

  /** Text that was not accepted is the first thing to go. */
  undo() {
    if (this.hasTyped) this.#become(this.definition, "reshape");
    else this.#travel(this.#past, this.#future);
  }

  redo() {
    this.#travel(this.#future, this.#past);
  }

  markSaved(name, definition) {
    Object.assign(this, { name, own: true, saved: JSON.stringify(definition) });
    this.store();
  }

  #travel(from, to) {
    if (!from.length) return;
    to.push(this.definition);
    this.#last = {};
    this.#become(from.pop(), "reshape");
  }

  #remember() {
    this.#past.push(this.definition);
    this.#future = [];
    this.#last = {};
  }

  #with(path, value) {
    const root = structuredClone({ definition: this.definition });
    const keys = ["definition", ...path];
    const holder = keys.slice(0, -1).reduce((each, key) => each[key], root);
    holder[keys.at(-1)] = value;
    if (path.some((key) => FOR_PANELS.includes(key))) root.definition.version = 2;
    return root.definition;
  }

  #become(definition, kind) {
    // Through text, which drops what is undefined.
    this.definition = JSON.parse(JSON.stringify(definition));
    this.typed = undefined;
    this.store();
    this.dispatchEvent(new CustomEvent("change", { detail: kind }));
  }
}
