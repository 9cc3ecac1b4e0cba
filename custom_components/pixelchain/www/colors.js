// The CSS colours of a frame's pixels, and of the colours that a light can be given.

import { Eye, colorOfKelvin, toCode, toLinear } from "./eye.js";

const DIMMEST = 0.025; // Less light than this looks black on a screen.
const eyes = new Map();
const css = (codes) => `rgb(${codes.join(" ")})`;

/** Frames of one kind get the same one. A chain that mixes its whites as a screen is shown as one. */
export function eyeFor({ emitters, primaries, whites, white_kelvin: whiteKelvin }) {
  const chip = { emitters, primaries: whites === "chip" ? primaries : null, whiteKelvin };
  const key = JSON.stringify(chip);
  if (!eyes.has(key)) eyes.set(key, new Eye(chip));
  return eyes.get(key);
}

/** One for each pixel. An eye adapts to a dim light, so a dim frame is lifted as a whole. */
export function decodeFrame(frame) {
  const bytes = Uint8Array.from(atob(frame.data), (character) => character.charCodeAt(0));
  const [eye, size] = [eyeFor(frame), frame.emitters.length];
  const pixels = Array.from({ length: bytes.length / size }, (_, pixel) =>
    eye.see(Array.from(bytes.subarray(pixel * size, (pixel + 1) * size), toLinear)),
  );
  const brightest = Math.max(...pixels.map(({ strength }) => strength));
  const lift = brightest && 1 - DIMMEST + DIMMEST / brightest;
  return pixels.map(({ hue, strength }) => css(hue.map((value) => toCode(value * strength * lift))));
}

/** How a kelvin or "#rrggbb" looks on the light that sent this frame, if one has come. */
export function cssOf(color, frame) {
  if (typeof color === "number") return css(colorOfKelvin(color).map(toCode));
  const pairs = /^#(\w\w)(\w\w)(\w\w)$/.exec(color)?.slice(1);
  if (!frame || !pairs) return color;
  return css(eyeFor({ ...frame, emitters: "RGB" }).codesFor(pairs.map((pair) => parseInt(pair, 16))));
}

const named = (label, value) => ({ label, value });
const white = (kelvin) => named(`${kelvin} K`, kelvin);
const DARK = named("Off", "#000000");

export const COLOR_SWATCHES = [
  named("Red", "#ff0000"),
  named("Orange", "#ff7800"),
  named("Yellow", "#ffdc00"),
  named("Green", "#00ff00"),
  named("Cyan", "#00e0ff"),
  named("Blue", "#0000ff"),
  named("Purple", "#b400ff"),
  white(2700),
  named("White", "#ffffff"),
  DARK,
];

export const WHITE_SWATCHES = [...[1800, 2200, 2700, 3500, 4500, 6500].map(white), DARK];
