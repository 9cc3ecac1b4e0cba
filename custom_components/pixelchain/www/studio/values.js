// The controls for a value: a number, or a form that holds further values.
// `form` has the `draft`, the `format`, and whether to show the `rare` fields.

import { field, select, slider, toggle } from "./controls.js";
import { button, iconButton, make } from "./front-end.js";
import { FORMS, choices, fieldLabel } from "./labels.js";

const LISTS = ["max", "min", "sum"];
const RARE = ["low", "high", "floor", "offset", "seed", "of", "plus"];
const MOST_PARTS = 4;

function formOf(value) {
  if (typeof value !== "object") return "fixed";
  return value.follow ?? [...LISTS, "repeats", "percent"].find((name) => name in value);
}

/** A number that the value takes, as a start for its next form. */
function typical(value) {
  const form = formOf(value);
  if (form === "fixed") return value;
  if (LISTS.includes(form)) return typical(value[form][0]);
  return value.follow ? typical(value.to ?? 100) : 10;
}

function converted(value, form, unit) {
  const number = typical(value);
  if (form === "fixed") return number;
  if (form === "percent") return { percent: 25 };
  if (form === "repeats") return { repeats: 2 };
  if (LISTS.includes(form)) return { [form]: value[formOf(value)]?.slice?.() ?? [number, number] };
  if (value.follow) return { follow: form, from: value.from, to: value.to };
  return { follow: form, from: 0, to: unit === "level" ? 100 : number || 10 };
}

function inside(form, path, unit, depth) {
  const { draft, format } = form;
  const value = draft.get(path);
  const kind = formOf(value);
  if (LISTS.includes(kind)) return parts(form, [...path, kind], unit, depth);
  const described = {
    repeats: { repeats: { unit: "repeats", default: 1 } },
    percent: {
      percent: { unit: "percent", default: 0 },
      of: { unit, default: form.pixels },
      plus: { unit, default: 0 },
    },
  }[kind] ?? { from: { unit, default: 0 }, to: { unit, default: 100 }, ...format.sources[kind] };
  return fields(form, path, described, depth);
}

function parts(form, path, unit, depth) {
  const list = form.draft.get(path);
  const become = (next) => () => form.draft.reshape(path, next);
  const rows = list.map((_, at) => {
    const label = `Value ${at + 1}`;
    const row = valueField(form, [...path, at], label, { unit }, depth);
    const others = list.filter((_, other) => other !== at);
    if (list.length > 2) row.firstChild.append(iconButton("close", `Remove ${label}`, become(others)));
    return row;
  });
  return [...rows, list.length < MOST_PARTS && button("Add value", become([...list, 0]))];
}

export function valueField(form, path, label, described, depth = 0) {
  const { draft, format } = form;
  const value = draft.get(path) ?? described.default;
  const adjust = (next) => draft.adjust(path, next);
  if (described.unit === "flag") return toggle(label, value, adjust);
  const unit = { name: described.unit, ...format.units[described.unit] };
  const kind = formOf(value);
  const lengths = unit.name === "pixels" ? ["percent", "repeats"] : [];
  const once = draft.definition.duration && path[0] !== "duration";
  const sources = Object.keys(format.sources).filter((name) => name !== "elapsed" || once || name === kind);
  const forms = choices(FORMS, ["fixed", ...sources, ...lengths, ...LISTS]);
  const convert = (next) => draft.reshape(path, converted(value, next, unit.name));
  // The numbers inside a form can have forms too, but few need that.
  const offered = unit.follows && depth < format.max_depth && (!depth || form.rare);
  const row = field(
    label,
    (offered || kind !== "fixed") && select(forms, kind, convert),
    kind === "fixed"
      ? slider(label, unit, value, adjust)
      : make("div", { className: "inside" }, inside(form, path, unit.name, depth + 1)),
  );
  row.dataset.path = path.join(".");
  return row;
}

/** The controls for the fields of the object at `path`. */
export function fields(form, path, described, depth = 0) {
  const given = form.draft.get(path);
  return Object.entries(described)
    .filter(([name]) => form.rare || name in given || !RARE.includes(name))
    .map(([name, each]) => valueField(form, [...path, name], fieldLabel(name), each, depth));
}
