// The list of layers, each with its controls.

import { whenFolded } from "../insides.js";
import { field, menu, select } from "./controls.js";
import { button, hint, icon, iconButton, make } from "./front-end.js";
import { BLENDS, PAINTS, RUNS, TYPES, choices } from "./labels.js";
import { colorField } from "./palette.js";
import { fields } from "./values.js";

// A new layer moves, so that it shows at once what it does.
const RUNNING = { position: { follow: "saw", period: 4 } };
const STARTS = {
  fill: { level: { follow: "swing", from: 30, to: 100, period: 4 } },
  spot: { position: { follow: "swing", period: 4 } },
  comet: { ...RUNNING, behind: 15, ahead: 2 },
  ...Object.fromEntries(["ramp", "hills", "stripes", "front"].map((type) => [type, RUNNING])),
  sparkle: { chance: 15 },
};

// What each way of running has no use for.
const IDLE = {
  along: ["center_along", "center_across"],
  across: ["center_along", "center_across"],
  outward: ["slant", "scatter"],
  around: ["scatter"],
};

const paintsOf = (layer) => (layer.type === "burn" ? "color" : (layer.paints ?? "brightness"));
const anyPaints = (layers, what) => layers.some((layer) => paintsOf(layer) === what);

/** It goes with the layers that are there, and hides none of them. */
function newLayer(type, layers) {
  if (type === "burn") return { type };
  const free = (what) => !anyPaints(layers, what);
  let paints = "brightness";
  if (type === "sparkle" && free("highlight")) paints = "highlight";
  if (type === "ramp" && free("color")) paints = "color";
  const dims = ["fill", "noise", "ramp"].includes(type);
  const blend = free(paints) ? undefined : dims ? "multiply" : "lighten";
  return { type, paints, blend, ...STARTS[type] };
}

const panelFields = (type, { types, panels }) => ("position" in types[type] ? panels.placed : (panels[type] ?? {}));

/** Keeps the fields that mean the same in the new shape. */
function retyped(layer, type, format) {
  if (type === "burn") return { type };
  const known = { ...format.common, ...format.types[type], ...panelFields(type, format) };
  const kept = Object.entries(layer).filter(([name]) => name in known);
  return { type, ...STARTS[type], ...Object.fromEntries(kept) };
}

export class Layers {
  element = make("div");
  #form;
  #open = new Set([0]);
  #rare = false;

  constructor(form) {
    this.#form = form;
  }

  render() {
    const { draft, format } = this.#form;
    const { layers } = draft.definition;
    const add = (type) => this.#become([...layers, newLayer(type, layers)], layers.length);
    const adding = button([icon("plus", "start"), "Add layer"], null, { appearance: "filled" });
    this.element.replaceChildren(
      ...layers.map((layer, at) => this.#panel(layer, at)),
      layers.length < format.max_layers
        ? menu(adding, choices(TYPES, Object.keys(format.types)), undefined, add)
        : hint(`An effect has at most ${format.max_layers} layers.`),
    );
  }

  #become(layers, open) {
    this.#open = new Set([open]);
    this.#form.draft.reshape(["layers"], layers);
    requestAnimationFrame(() => this.element.children[open]?.scrollIntoView({ block: "nearest" }));
  }

  #panel(layer, at) {
    const [shape] = TYPES[layer.type] ?? [layer.type];
    const panel = make("ha-expansion-panel", {
      outlined: true,
      expanded: this.#open.has(at),
      header: `${at + 1}. ${shape}`,
      secondary: layer.type === "burn" ? TYPES.burn[1] : PAINTS[paintsOf(layer)][1],
    });
    panel.dataset.path = `layers.${at}`;
    if (panel.expanded) panel.append(this.#controls(layer, at));
    whenFolded(panel, (open) => {
      if (!open) return void this.#open.delete(at);
      this.#open.add(at);
      panel.replaceChildren(this.#controls(this.#form.draft.get(["layers", at]), at));
    });
    return panel;
  }

  #controls(layer, at) {
    const { draft, format } = this.#form;
    const form = { ...this.#form, rare: this.#rare };
    const path = ["layers", at];
    const { paints, blend, ...levels } = format.common;
    const choice = (label, name, table, described) => {
      const choose = (value) => draft.reshape([...path, name], value);
      const options = choices(table, described.options);
      return field(label, select(options, layer[name] ?? described.default, choose));
    };
    const retype = (type) => draft.reshape(path, retyped(draft.get(path), type, format));
    const { runs, ...others } = form.panels ? panelFields(layer.type, format) : {};
    const onPanels = Object.entries(others).filter(([name]) => !IDLE[layer.runs ?? "along"].includes(name));
    const burns = layer.type === "burn";
    const blends = !burns && anyPaints(draft.definition.layers.slice(0, at), paintsOf(layer));
    return make(
      "div",
      { className: "layer" },
      field("Shape", select(choices(TYPES, Object.keys(format.types)), layer.type, retype)),
      !burns && choice("Paints", "paints", PAINTS, paints),
      blends && choice("With earlier layers", "blend", BLENDS, blend),
      layer.paints === "highlight" && colorField(form, ["highlight"], "Highlight color"),
      fields(form, path, { ...format.types[layer.type], ...(burns ? {} : levels) }),
      onPanels.length > 0 && make("h3", {}, "On a panel"),
      runs && choice("Path", "runs", RUNS, runs),
      fields(form, path, Object.fromEntries(onPanels)),
      this.#actions(at),
    );
  }

  #actions(at) {
    const layers = () => [...this.#form.draft.definition.layers];
    const count = layers().length;
    const move = (to) => () => {
      const moved = layers();
      moved.splice(to, 0, ...moved.splice(at, 1));
      this.#become(moved, to);
    };
    const remove = () => this.#become(layers().filter((_, other) => other !== at));
    const showRare = () => {
      this.#rare = !this.#rare;
      this.render();
    };
    return make(
      "div",
      { className: "head" },
      make("span", {}, button(this.#rare ? "Fewer settings" : "More settings", showRare)),
      iconButton("arrow-up", "Move up", move(at - 1), { disabled: at === 0 }),
      iconButton("arrow-down", "Move down", move(at + 1), { disabled: at === count - 1 }),
      iconButton("delete-outline", "Remove layer", remove, { disabled: count === 1 }),
    );
  }
}
