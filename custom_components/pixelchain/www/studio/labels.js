// The words for what effect-format.json describes. Each entry is a label, and perhaps a hint.

export const TYPES = {
  sparkle: ["Sparkle", "Pixels swell and fade at random"],
  comet: ["Comet", "One streak that passes through"],
  spot: ["Spot", "One patch that stays on the light"],
  hills: ["Hills", "A row of soft peaks"],
  stripes: ["Stripes", "Even bands"],
  noise: ["Noise", "Drifting blotches, like cloud or flame"],
  ramp: ["Ramp", "A gradient that repeats"],
  front: ["Front", "Lit from the start up to a point"],
  fill: ["Fill", "The same everywhere"],
  burn: ["Burn", "Turns the layers before it into flame"],
};

export const PAINTS = {
  brightness: ["Brightness", "Where the light is bright or dark"],
  color: ["Color", "Which of the colors goes where"],
  highlight: ["Highlight", "One more color, over all the rest"],
};

export const BLENDS = {
  replace: ["Replace", "Only this layer shows"],
  add: ["Add", "The sum of both"],
  multiply: ["Multiply", "Each dims the other"],
  mask: ["Mask", "They show only where this layer is lit"],
  lighten: ["Lighten", "The higher of the two"],
};

export const RUNS = {
  along: ["Along", "In the effect's direction"],
  across: ["Across", "At right angles to it"],
  outward: ["Outward", "In rings from a center"],
  around: ["Around", "Like the hand of a clock"],
};

export const DIRECTIONS = { right: ["Right"], left: ["Left"], down: ["Down"], up: ["Up"] };

export const FORMS = {
  fixed: ["Fixed"],
  saw: ["Runs", "From one value to the other, again and again"],
  swing: ["Swings", "Smoothly there and back"],
  square: ["Switches", "Jumps between two values"],
  pulse: ["Pulses", "One beat in each cycle"],
  random: ["Random", "A new value in each cycle"],
  chance: ["Now and then", "The second value in some cycles"],
  percent: ["Share of the light", "Fits a light of any length"],
  repeats: ["Times along the light", "Fits so many times"],
  intensity: ["Follows intensity", "Set by the light's Effect intensity"],
  speed: ["Follows speed", "Set by the light's Effect speed"],
  elapsed: ["Over the duration", "For an effect that plays once"],
  short: ["If the light is short", "The second value on a very short light"],
  max: ["Highest of"],
  min: ["Lowest of"],
  sum: ["Sum of"],
};

const FIELDS = {
  ahead: "Length ahead",
  at: "Beat at",
  behind: "Length behind",
  breadth: "Breadth of a blotch",
  center_across: "Center, across",
  center_along: "Center, along",
  drift: "Time to drift by one blotch",
  duty: "Share of the time",
  floor: "Level in between",
  high: "Highest level",
  low: "Lowest level",
  of: "Of a length of",
  offset: "Head start",
  percent: "Share",
  period: "Cycle time",
  pixels: "Short means up to",
  recolor: "Random colors",
  repeats: "Times",
  scatter: "Each row starts somewhere else",
  seed: "Variation",
};

export const capitalized = (name) => name[0].toUpperCase() + name.slice(1);

export const fieldLabel = (name) => FIELDS[name] ?? capitalized(name);

/** The entries of a table for these names, in its order. A name that it lacks stands for itself. */
export function choices(table, names) {
  const ordered = new Set([...Object.keys(table).filter((name) => names.includes(name)), ...names]);
  return Object.fromEntries([...ordered].map((name) => [name, table[name] ?? [capitalized(name)]]));
}
