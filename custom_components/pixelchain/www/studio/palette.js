// The effect's colours: a palette to choose, and each of its colours to change.
// `form` also has the light's `palettes`, whether it has only `whites`, its `settings`, and a
// `frame` of it once one has come.

import { cssOf } from "../colors.js";
import { colorPicker, field, slider, toggle } from "./controls.js";
import { button, hint, iconButton, make } from "./front-end.js";

const NEW_COLORS = ["#ff0000", "#00ff00", "#0040ff", "#ffa000", "#c000ff"];
const WARM_KELVIN = 2700;
const colorsOfStripe = new WeakMap();

export function gradientOf(colors, frame) {
  return `linear-gradient(90deg, ${[...colors, colors.at(-1)].map((color) => cssOf(color, frame))})`;
}

/** In place, since a finger may be on one. */
export function recolorSwatches(holder, frame) {
  for (const stripe of holder.querySelectorAll(".swatch > :first-child")) {
    stripe.style.background = gradientOf(colorsOfStripe.get(stripe), frame);
  }
}

/** A picker for "#rrggbb", or a slider for a kelvin. */
function colorControl({ format }, label, color, change) {
  if (typeof color === "string") return colorPicker(label, color, change);
  const { min_kelvin: min, max_kelvin: max } = format.colors;
  const unit = { name: "kelvin", min, max, symbol: "K" };
  return slider(label, unit, color, (kelvin) => change(Math.round(kelvin)));
}

function labelledColor(form, label, color, change) {
  const control = colorControl(form, label, color, change);
  return typeof color === "string" ? field(label, control) : field(label, null, control);
}

export function colorField(form, path, label) {
  const color = form.draft.get(path) ?? (form.whites ? 6500 : "#ffffff");
  return labelledColor(form, label, color, (next) => form.draft.adjust(path, next));
}

function swatch({ frame }, { name, colors }, pressed, onclick) {
  const stripe = make("span");
  colorsOfStripe.set(stripe, colors);
  stripe.style.background = gradientOf(colors, frame);
  const properties = { className: "swatch", title: name, ariaPressed: String(pressed), onclick };
  return make("button", properties, stripe, make("span", {}, name));
}

/** Changing a colour of a named palette gives the effect a list of its own. */
function colorList(form, shown, changed) {
  const { draft, format } = form;
  const colors = [...shown];
  const become = (next) => () => draft.reshape(["palette"], next());
  const rows = colors.map((color, at) => {
    const label = `Color ${at + 1}`;
    const change = (next) => {
      colors[at] = next;
      draft.adjust(["palette"], colors);
      changed();
    };
    const remove = become(() => colors.filter((_, other) => other !== at));
    return make(
      "div",
      { className: typeof color === "string" ? "stop" : "stop white" },
      colorControl(form, label, color, change),
      colors.length > format.colors.fewest && iconButton("close", `Remove ${label}`, remove),
    );
  });
  const adding = (text, color) =>
    button(text, become(() => [...colors, color]), { disabled: colors.length >= format.colors.most });
  const unused = NEW_COLORS.find((each) => !colors.includes(each)) ?? NEW_COLORS[0];
  return [
    hint("Or change the colors one by one:"),
    make("div", { className: "stops" }, rows),
    make("div", {}, !form.whites && adding("Add color", unused), adding("Add white", WARM_KELVIN)),
  ];
}

export function paletteControls(form) {
  const { draft, palettes, settings } = form;
  const holder = make("div", { className: "swatches", role: "group", ariaLabel: "Palettes" });
  const current = () => draft.definition.palette ?? "color";
  // A definition names only built-in palettes, so that it works on any controller.
  const written = ({ id, own, colors }) => (own ? colors : id);
  const showSwatches = () =>
    holder.replaceChildren(
      ...[{ name: "Light's color", id: "color", colors: [settings.kelvin ?? settings.color] }, ...palettes].map((each) =>
        swatch(form, each, String(written(each)) === String(current()), () =>
          draft.reshape(["palette"], written(each)),
        ),
      ),
    );
  showSwatches();
  if (current() === "color") {
    const change = (color) => {
      form.tune({ color });
      showSwatches();
    };
    return [
      holder,
      labelledColor(form, "The light's color", settings.color, change),
      hint("The effect takes whichever color the light is given."),
    ];
  }
  const named = palettes.find(({ id, own }) => !own && id === current());
  const colors = Array.isArray(current()) ? current() : named?.colors;
  const loop = (value) => draft.adjust(["loop"], value);
  return [
    holder,
    ...(colors ? colorList(form, colors, showSwatches) : []),
    toggle("Loop from the last color to the first", Boolean(draft.definition.loop), loop),
  ];
}
