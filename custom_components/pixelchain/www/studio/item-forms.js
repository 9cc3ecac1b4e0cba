// The forms of a playlist and of a preset. Each edits the fields of the action that saves it.

import { colorPicker, field, select, slider, toggle } from "./controls.js";
import { alert, button, card, hint, icon, iconButton, make } from "./front-end.js";
import { capitalized } from "./labels.js";

const MOST_STEPS = 32;
const PERCENT = { min: 0, max: 100, symbol: "%" };
const BRIGHTNESS = { ...PERCENT, min: 1 };
const PALETTES = new Map([["auto", "The effect's own"], ["color", "The light's color"]]);
const KELVIN = { name: "kelvin", min: 1500, max: 10000, symbol: "K" };
const hexOf = (rgb) => `#${rgb.slice(0, 3).map((each) => each.toString(16).padStart(2, "0")).join("")}`;
const rgbOf = (hex) => hex.match(/\w\w/g).map((each) => parseInt(each, 16));
const effectLabel = (name) => (name === "off" ? "Plain color" : name);

/** One that the light lacks stays among the names, so that saving does not change it unasked. */
function choice(names, chosen, labelOf, choose) {
  const all = names.includes(chosen) ? names : [chosen, ...names];
  return select(Object.fromEntries(all.map((name) => [name, [labelOf(name)]])), chosen, choose);
}

function seconds(label, step, key, min) {
  const box = make("input", { type: "number", step: "any", required: true, min, value: step[key] });
  box.oninput = () => (step[key] = box.value === "" ? "" : box.valueAsNumber);
  return make("label", {}, label, box, "s");
}

export const newStep = (effect) => ({ effect, duration: 30, transition: 1 });

export function playlistForm({ fields, light, redraw }) {
  const { steps } = fields;
  const edit = (change) => () => {
    change();
    redraw();
  };
  const row = (step, at) => {
    const move = (to) => edit(() => steps.splice(to, 0, ...steps.splice(at, 1)));
    const choose = (effect) => edit(() => (step.effect = effect))();
    const times = [seconds("Duration", step, "duration", 0.2), seconds("Transition", step, "transition", 0)];
    const moves = [
      iconButton("arrow-up", "Move up", move(at - 1), { disabled: !at }),
      iconButton("arrow-down", "Move down", move(at + 1), { disabled: at === steps.length - 1 }),
      iconButton("close", "Remove step", edit(() => steps.splice(at, 1)), { disabled: steps.length === 1 }),
    ];
    return make(
      "div",
      { className: "step", role: "group", ariaLabel: `Step ${at + 1}` },
      make("div", { className: "what" }, `${at + 1}.`, choice(light.step_effects, step.effect, effectLabel, choose)),
      make("div", { className: "times" }, times),
      make("div", { className: "moves" }, moves),
      !light.step_effects.includes(step.effect) && hint(`This light has no ${step.effect}, so it skips the step.`),
    );
  };
  const add = edit(() => steps.push({ ...steps.at(-1) }));
  return [
    card("Steps", steps.map(row), button([icon("plus", "start"), "Add step"], add, { disabled: steps.length >= MOST_STEPS })),
    card(
      "Order",
      toggle("Shuffle", fields.shuffle, (on) => (fields.shuffle = on)),
      toggle("Repeat", fields.repeat, (on) => (fields.repeat = on)),
      hint("A playlist that does not repeat stays on its last step."),
    ),
  ];
}

export function presetForm({ fields, light, redraw, hasParts }) {
  const set = (key) => (value) => (fields[key] = value);
  const choose = (key) => (value) => {
    fields[key] = value;
    redraw();
  };
  const isWhite = typeof fields.color === "number";
  const kinds = select({ color: ["Any hue"], white: ["A white"] }, isWhite ? "white" : "color", (kind) =>
    choose("color")(kind === "white" ? 3000 : [0, 200, 255]),
  );
  const color = isWhite
    ? slider("Color temperature", KELVIN, fields.color, set("color"))
    : colorPicker("Color", hexOf(fields.color), (hex) => set("color")(rgbOf(hex)));
  const amount = (label, key, unit) => field(label, null, slider(label, unit, fields[key], set(key)));
  const paletteLabel = (name) => PALETTES.get(name) ?? capitalized(name.replaceAll("_", " "));
  const percent = Math.max(1, Math.round(fields.brightness / 2.55));
  const setPercent = (value) => (fields.brightness = Math.round((value * 255) / 100));
  return [
    hasParts && alert("info", "This preset has a look for each segment. If you save it here, they all get this one."),
    card(
      "Look",
      field("Effect", choice(light.preset_effects, fields.effect, effectLabel, choose("effect"))),
      field("Palette", choice(light.preset_palettes, fields.palette, paletteLabel, choose("palette"))),
      field("Color", light.emitters !== "AWC" && kinds, color),
      field("Brightness", null, slider("Brightness", BRIGHTNESS, percent, setPercent)),
      amount("Speed", "speed", PERCENT),
      amount("Intensity", "intensity", PERCENT),
    ),
  ];
}
