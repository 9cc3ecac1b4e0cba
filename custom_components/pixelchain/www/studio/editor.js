// One draft on one light: its controls, its text, and what the board makes of it.

import { eyeFor } from "../colors.js";
import { yamlEditor } from "../insides.js";
import { field, select, slider, toggle } from "./controls.js";
import { alert, button, card, hint, iconButton, make } from "./front-end.js";
import { DIRECTIONS } from "./labels.js";
import { Layers } from "./layers.js";
import { paletteControls, recolorSwatches } from "./palette.js";
import { PanelPreview } from "./panel-preview.js";
import { Preview } from "./preview.js";
import { Trial } from "./trial.js";
import { valueField } from "./values.js";

const PERCENT = { min: 0, max: 100, symbol: "%" };
const TYPING_MS = 400;
const TOO_HEAVY = "This is more than the controller can draw. Undo, remove a layer, or make some values fixed.";

export class Editor {
  #form;
  #settings;
  #trial;
  #layers;
  #preview = new Preview();
  #asPanel; // Unless the light is one, or its firmware is too old.
  #compiled;
  #problem = make("div");
  #palette = make("div");
  #note = hint();
  #turnedOff; // Says so, from when the light is turned off until the effect shows again.
  #lightName;
  #ending = make("div");
  #yaml = yamlEditor(() => this.#onTyped());
  #echo; // The text that was made from the draft.
  #typing;
  #once;
  #refused = false;
  #buttons;

  /** `light` has its `name` and what `effects/list` says of it. `save` and `remove` are the page's. */
  constructor({ draft, format, light, settings, save, remove }) {
    this.#settings = settings;
    this.#form = {
      draft,
      format,
      whites: light.whites,
      pixels: light.pixels,
      panels: light.draws_panels,
      palettes: light.palettes.filter(({ colors }) => colors?.length),
      settings: settings.shown,
      tune: (changes) => {
        settings.tune(changes);
        this.#try();
      },
    };
    if (light.draws_panels && light.rows === 1) this.#asPanel = new PanelPreview(settings.shown);
    this.#layers = new Layers(this.#form);
    this.#buttons = {
      undo: iconButton("undo", "Undo", () => draft.undo()),
      redo: iconButton("redo", "Redo", () => draft.redo()),
      save: button("Save", save, { appearance: "accent" }),
      remove: button("Delete effect", remove, { variant: "danger" }),
    };
    this.actions = [this.#buttons.undo, this.#buttons.redo, this.#buttons.save];
    this.#lightName = light.name;
    const again = button("Show again", () => this.showAgain(), { slot: "action" });
    this.#turnedOff = alert("info", `${light.name} was turned off. Your next change shows the effect again.`, again);
    this.#turnedOff.hidden = true;
    this.element = this.#page();
    draft.addEventListener("change", this.#onChange);
    this.#renderControls();
    this.#showText();
    this.showState();
  }

  /** The light's settings that the effect is tried with, as actions take them. */
  get settings() {
    const { color, ...others } = this.#settings.fields;
    const used = (this.#form.draft.definition.palette ?? "color") === "color";
    return used ? { ...others, color } : others;
  }

  /** Start the trial, unless it is running. */
  connect(connection, entityId) {
    if (this.#trial?.open) return;
    this.#trial = new Trial(connection, entityId, {
      frame: (frame) => this.#onFrame(frame),
      answer: (definition, result) => this.#onAnswer(definition, result),
      ended: () => this.#showTurnedOff(true),
    });
    if (this.#turnedOff.hidden) this.showAgain();
    else this.#complain(); // A connection that is back is no reason to light it.
  }

  /** The last definition that was accepted shows meanwhile, if the text has a mistake. */
  showAgain() {
    const { draft } = this.#form;
    if (draft.hasTyped) this.#trial?.show(draft.definition, this.#settings.fields);
    this.#try();
    this.#showTurnedOff(false);
  }

  /** The light was turned on again, by saving. */
  showLit() {
    this.#showTurnedOff(false);
  }

  /** End the trial, and say why. */
  pause(reason) {
    this.#trial?.end();
    this.#preview.show({ available: false });
    this.#complain(reason);
  }

  close() {
    clearTimeout(this.#typing);
    this.#asPanel?.stop();
    this.#trial?.end();
    this.#form.draft.removeEventListener("change", this.#onChange);
  }

  /** Open the YAML. Text that the draft kept is put back, and any other is ready to be pasted over. */
  async openText() {
    const panel = this.#yaml.element.parentElement;
    panel.expanded = true;
    await panel.updateComplete;
    panel.scrollIntoView({ block: "center" });
    await this.#yaml.open(this.#form.draft.typed);
  }

  showState() {
    const { draft } = this.#form;
    const { undo, redo, save, remove } = this.#buttons;
    undo.disabled = !draft.canUndo;
    redo.disabled = !draft.canRedo;
    save.disabled = this.#refused || draft.hasTyped;
    remove.hidden = !draft.own;
    const once = draft.definition.duration ? " It plays once, and starts again at each change." : "";
    this.#note.textContent = `Live on ${this.#lightName}. Leaving without saving puts the light back.${once}`;
  }

  #showTurnedOff(off) {
    this.#turnedOff.hidden = !off;
    this.#note.hidden = off;
  }

  #onFrame(frame) {
    const form = this.#form;
    this.#preview.show(frame);
    if (!frame.available || (form.frame && eyeFor(form.frame) === eyeFor(frame))) return;
    form.frame = frame;
    recolorSwatches(this.#palette, frame);
    this.#showAsPanel();
  }

  /** That takes the board's program, and a frame, which tells the emitters' colours. */
  #showAsPanel() {
    if (this.#compiled && this.#form.frame) this.#asPanel?.show(this.#compiled, this.#form.frame);
  }

  #page() {
    const { settings, tune } = this.#form;
    const setting = (label, unit, value, change) =>
      field(label, null, slider(label, unit, value, change));
    const live = make(
      "div",
      { className: "live" },
      make("div", { className: "stage" }, this.#preview.element, this.#asPanel?.element),
      this.#note,
      this.#turnedOff,
      this.#problem,
    );
    const tuning = card(
      "Try it with",
      setting("Speed", PERCENT, settings.speed, (speed) => tune({ speed: Math.round(speed) })),
      setting("Intensity", PERCENT, settings.intensity, (value) => tune({ intensity: Math.round(value) })),
      setting("Brightness", { ...PERCENT, min: 1 }, Math.round(settings.brightness / 2.55) || 1, (value) =>
        tune({ brightness: Math.round(value * 2.55) }),
      ),
      hint("These are the light's settings, and not part of the effect."),
      this.#asPanel?.toggle,
    );
    const folded = (header, secondary, content) =>
      make("ha-card", { className: "folded" }, make("ha-expansion-panel", { header, secondary }, content));
    const column = (...cards) => make("div", { className: "column" }, cards);
    return make(
      "div",
      { className: "editor" },
      live,
      column(card("Colors", this.#palette)),
      column(
        card("Layers", this.#layers.element),
        folded("YAML", "Copy this effect to share it, or paste another over it", this.#yaml.element),
      ),
      column(tuning, folded("Options", "Direction, play once, or keep it off white lights", this.#ending), this.#buttons.remove),
    );
  }

  #renderControls() {
    const { draft, format } = this.#form;
    // The control that had the focus is replaced, so its successor gets it.
    const focused = this.element.getRootNode().activeElement;
    const controls = () => [...this.element.querySelectorAll("button, ha-button, ha-icon-button, input")];
    const was = focused?.closest("ha-dropdown")?.firstChild ?? focused;
    const place = controls().indexOf(was);
    // New components are empty until they have drawn, and the page must not scroll meanwhile.
    this.element.style.minHeight = `${this.element.offsetHeight}px`;
    this.#palette.replaceChildren(...paletteControls(this.#form));
    this.#renderLayers();
    const turn = (way) => draft.reshape(["direction"], way);
    const direction = field("Direction on a panel", select(DIRECTIONS, draft.definition.direction ?? "right", turn));
    this.#ending.replaceChildren(
      ...(this.#form.panels ? [direction] : []),
      valueField(this.#form, ["duration"], "Duration", format.effect.duration),
      hint('At 0 it repeats. Otherwise it plays once, and a value can change "Over the duration".'),
      toggle("Only for lights with colors", Boolean(draft.definition.color_only), (value) =>
        draft.adjust(["color_only"], value),
      ),
    );
    requestAnimationFrame(() => {
      this.element.style.minHeight = "";
      const successor = controls()[place];
      if (!was?.isConnected && successor?.localName === was?.localName) successor?.focus({ preventScroll: true });
    });
  }

  /** What their values can follow depends on whether the effect plays once. */
  #renderLayers() {
    this.#once = Boolean(this.#form.draft.definition.duration);
    this.#layers.render();
  }

  #onChange = ({ detail: kind }) => {
    clearTimeout(this.#typing);
    this.#echo = undefined;
    if (kind !== "adjust") this.#renderControls();
    else if (this.#once !== Boolean(this.#form.draft.definition.duration)) this.#renderLayers();
    if (kind !== "rewrite") {
      this.#showText();
      this.#try();
    }
    this.showState();
  };

  #showText() {
    this.#yaml.show(this.#form.draft.definition);
    this.#echo = this.#yaml.text();
  }

  /**
   * The text is read as that of an action is, and becomes the draft only when the board has
   * accepted it, so the controls never see junk.
   */
  #onTyped() {
    // The editor also reports the text that we gave it.
    if (this.#yaml.text() === this.#echo) return;
    this.#echo = undefined;
    clearTimeout(this.#typing);
    this.#form.draft.type(this.#yaml.text());
    this.#typing = setTimeout(() => this.#try(), TYPING_MS);
    this.showState();
  }

  get #newest() {
    const { typed, definition } = this.#form.draft;
    return typed ?? definition;
  }

  #try() {
    this.#trial?.show(this.#newest, this.#settings.fields);
  }

  /** `read` is the definition with its colours spelt as the format has them. */
  #onAnswer(definition, { error, definition: read, compiled }) {
    if (!error) {
      this.#showTurnedOff(false);
      this.#compiled = compiled;
      this.#showAsPanel();
    }
    if (definition !== this.#newest) return;
    const tooHeavy = error?.field === "layers" && error.layer > 0;
    this.#complain(tooHeavy ? TOO_HEAVY : error?.message);
    if (!this.#form.draft.hasTyped || error) return;
    this.#form.draft.rewrite(read);
    if (this.#yaml.isMarked()) this.#showText(); // It needed mending, and would stay marked.
  }

  #complain(message) {
    this.#refused = Boolean(message);
    this.#problem.replaceChildren(...(message ? [alert("error", message)] : []));
    this.showState();
  }
}
