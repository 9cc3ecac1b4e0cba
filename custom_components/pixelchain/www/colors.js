// From the bytes of a frame to colours on a screen.

const WHITES = [
  [255, 131, 24],
  [255, 184, 112],
  [255, 250, 252],
];
const toLinear = (code) => (code / 255) ** 2.2;
const toCode = (light) => Math.round(255 * Math.min(1, light) ** (1 / 2.2));
const PRIMARIES = {
  RGB: [[255, 0, 0], [0, 255, 0], [0, 0, 255]],
  RGBW: [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 230, 200]],
  RGBWC: [[255, 0, 0], [0, 255, 0], [0, 0, 255], WHITES[1], WHITES[2]],
  AWC: WHITES,
};

/** One CSS colour for each pixel. */
export function decodeFrame({ emitters, data }) {
  const bytes = Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
  const primaries = (PRIMARIES[emitters] ?? PRIMARIES.RGB).map((rgb) => rgb.map(toLinear));
  const colors = [];
  for (let at = 0; at < bytes.length; at += emitters.length) {
    const mix = (channel) =>
      primaries.reduce((sum, rgb, emitter) => sum + rgb[channel] * toLinear(bytes[at + emitter]), 0);
    colors.push(`rgb(${[0, 1, 2].map((channel) => toCode(mix(channel))).join(" ")})`);
  }
  return colors;
}

const DARK = { label: "Off", css: "#000", value: "#000000" };
const white = (kelvin, css) => ({ label: `${kelvin} K`, css, value: kelvin });
const named = (label, css) => ({ label, css, value: css });

export const COLOR_SWATCHES = [
  named("Red", "#ff0000"),
  named("Orange", "#ff7800"),
  named("Yellow", "#ffdc00"),
  named("Green", "#00ff00"),
  named("Cyan", "#00e0ff"),
  named("Blue", "#0000ff"),
  named("Purple", "#b400ff"),
  white(2700, "#ffb46b"),
  named("White", "#ffffff"),
  DARK,
];

export const WHITE_SWATCHES = [
  white(1800, "#ff8318"),
  white(2200, "#ff9d3f"),
  white(2700, "#ffb46b"),
  white(3500, "#ffcd9a"),
  white(4500, "#ffe3c8"),
  white(6500, "#fffafc"),
  DARK,
];
