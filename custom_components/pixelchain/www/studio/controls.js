// Sliders, menus and switches, as rows of a form.

import { whenChosen } from "../insides.js";
import { button, make } from "./front-end.js";

/** Values in steps that grow: each pair is a step and the value at which it ends. */
function stops(first, ...stretches) {
  const values = [first];
  for (const [step, last] of stretches) {
    while (values.at(-1) < last) values.push(Number((values.at(-1) + step).toFixed(3)));
  }
  return values;
}

// A slider covers the values that are of use, finely at the low end. Its box takes any other.
const SECONDS = stops(0.05, [0.05, 1], [0.1, 3], [0.5, 10], [1, 20], [5, 60]);
const STOPS = {
  pixels: stops(0, [1, 50], [5, 150], [25, 600]),
  percent: stops(0, [1, 100], [10, 400]),
  repeats: stops(0, [0.25, 4], [1, 20]),
  duration: stops(0, [1, 10], [5, 60], [30, 600], [300, 3600]),
  period: [...SECONDS, 90, 120],
  change: [0, ...SECONDS],
  drift: [...SECONDS.map((each) => -each), 0, ...[...SECONDS].reverse()],
  slant_percent: stops(-400, [10, 400]),
  breadth_percent: stops(10, [5, 100], [25, 800]),
  kelvin: stops(1500, [100, 10000]),
};

/** `unit` has a name, `min`, `max` and `symbol`. `change` gets only numbers within them. */
export function slider(label, unit, value, change) {
  const values = STOPS[unit.name] ?? stops(unit.min, [1, unit.max]);
  const nearest = (wanted) => {
    const distances = values.map((each) => Math.abs(each - wanted));
    return distances.indexOf(Math.min(...distances));
  };
  const track = make("ha-slider", {
    label,
    min: 0,
    max: values.length - 1,
    value: nearest(value),
    withTooltip: false,
    valueFormatter: (index) => `${values[index]} ${unit.symbol}`,
  });
  const { min, max } = unit;
  const box = make("input", { type: "number", step: "any", required: true, min, max, value });
  box.ariaLabel = label;
  track.oninput = () => {
    if (values[track.value] !== value) change((box.value = value = values[track.value]));
  };
  box.oninput = () => {
    if (!box.validity.valid) return;
    track.value = nearest((value = box.valueAsNumber));
    change(value);
  };
  box.onchange = () => box.reportValidity();
  box.onblur = () => (box.value = value);
  return make("div", { className: "slider" }, track, box, make("span", {}, unit.symbol));
}

/** `options` maps each value to its label and hint. */
export function menu(trigger, options, chosen, choose) {
  const dropdown = make("ha-dropdown", {}, Object.assign(trigger, { slot: "trigger" }));
  // A page has dozens of menus, and few are ever opened.
  const fill = () => {
    if (dropdown.children.length > 1) return;
    for (const [value, [label, hint]] of Object.entries(options)) {
      const details = hint && make("span", { slot: "details", className: "hint" }, hint);
      const item = make("ha-dropdown-item", { value, selected: value === chosen }, label, details);
      whenChosen(dropdown, item, () => value !== chosen && choose(value));
      dropdown.append(item);
    }
  };
  for (const type of ["click", "keydown"]) trigger.addEventListener(type, fill);
  return dropdown;
}

export const select = (options, chosen, choose) =>
  menu(button(options[chosen][0], null, { withCaret: true }), options, chosen, choose);

export function toggle(label, checked, change) {
  const onchange = ({ target }) => change(target.checked);
  return make("ha-switch", { checked, onchange }, label);
}

export function colorPicker(label, value, change) {
  const oninput = ({ target }) => change(target.value);
  return make("input", { type: "color", title: label, value, oninput });
}

/** A label, with one control beside it and more below. */
export function field(label, beside, ...below) {
  const head = make("div", { className: "head" }, make("span", {}, label), beside);
  return make("div", { className: "field", role: "group", ariaLabel: label }, head, ...below);
}
