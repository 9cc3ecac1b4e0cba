// What an eye makes of a pixel's emitters, as a colour of the screen. The card, the studio and the
// simulator's viewer all use it. Colours here are linear sRGB, in which 6500 K is white.

const XYZ_TO_SRGB = [
  [3.2406, -1.5372, -0.4986],
  [-0.9689, 1.8758, 0.0415],
  [0.0557, -0.204, 1.057],
];
const SCREEN_PRIMARIES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const [FULL_FLUX_KELVIN, COOLEST_KELVIN] = [2700, 10000];

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
const cross = (a, b) => [0, 1, 2].map((n) => a[(n + 1) % 3] * b[(n + 2) % 3] - a[(n + 2) % 3] * b[(n + 1) % 3]);
const scaled = (values, factor) => values.map((value) => value * factor);
const atFull = (values) => scaled(values, 1 / Math.max(...values));
const mixed = (colors, shares) => [0, 1, 2].map((n) => colors.reduce((sum, each, at) => sum + each[n] * shares[at], 0));
const between = (from, to, share) => from + (to - from) * share;

/** CIE (x, y), by Krystek's approximation for 1,000 to 15,000 K. */
function blackBody(kelvin) {
  const t = kelvin / 1000;
  const u = (0.860117757 + t * (0.154118254 + t * 0.128641212)) / (1 + t * (0.842420235 + t * 0.708145163));
  const v = (0.317398726 + t * (0.0422806245 + t * 0.0420481691)) / (1 + t * (-0.0289741816 + t * 0.161456053));
  return scaled([3 * u, 2 * v], 1 / (2 * u - 8 * v + 4));
}

// CIE (x, y) of the LC8812WWA's whites. Chips with two whites are taken to have its warm and cool.
// The cool one lies just above the black body, which an eye adapts to, and a screen would show green.
const [AMBER, WARM, COOL] = [[0.5689, 0.4235], [0.4404, 0.4046], blackBody(6500)];
const xyzOf = ([x, y]) => [x / y, 1, (1 - x - y) / y];
const WHITE = XYZ_TO_SRGB.map((row) => dot(row, xyzOf(blackBody(6500))));
const onScreen = (xyz) => XYZ_TO_SRGB.map((row, n) => dot(row, xyz) / WHITE[n]);
const FLUX_OF_CHANNEL = [0.2126, 0.7152, 0.0722].map((flux, n) => flux * WHITE[n]);

export const toLinear = (code) => (code <= 10 ? code / 3294.6 : ((code / 255 + 0.055) / 1.055) ** 2.4);
export const toCode = (light) =>
  Math.round(255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055));

export const colorOfKelvin = (kelvin) => atFull(onScreen(xyzOf(blackBody(kelvin))).map((value) => Math.max(0, value)));

export class Eye {
  #primaries;
  #fluxes;
  #asPrimaries; // Each emitter, as the shares of red, green and blue that would give its light.
  #coolestBlue;
  #whiteFlux; // Of a kelvin at full brightness.

  /** `primaries` are CIE XYZ. Without them, the LEDs are taken to be the screen's own. */
  constructor({ emitters, primaries, whiteKelvin }) {
    this.#primaries = primaries?.map(onScreen) ?? SCREEN_PRIMARIES;
    this.#fluxes = this.#primaries.map((primary) => dot(primary, FLUX_OF_CHANNEL));
    const allFlux = dot(this.#fluxes, [1, 1, 1]);
    const whites = { RGBW: [blackBody(whiteKelvin ?? 3000)], RGBWC: [WARM, COOL], AWC: [AMBER, WARM, COOL] };
    this.#asPrimaries = [
      ...(emitters === "AWC" ? [] : SCREEN_PRIMARIES),
      ...(whites[emitters] ?? []).map((xy) => scaled(this.#sharesFor(xy), allFlux)),
    ];
    const fullShares = (kelvin) => atFull(this.#sharesFor(blackBody(kelvin)));
    this.#coolestBlue = fullShares(COOLEST_KELVIN)[2];
    this.#whiteFlux = primaries && !whites[emitters] ? dot(fullShares(FULL_FLUX_KELVIN), this.#fluxes) : allFlux;
  }

  /** From each emitter's share of its full light: a `hue` at full, and its `strength` up to 1. */
  see(emitted) {
    const strongest = Math.max(...emitted);
    if (!strongest) return { hue: [0, 0, 0], strength: 0 };
    const shares = mixed(this.#asPrimaries, emitted);
    const [peak, least] = [Math.max(...shares), Math.max(0, Math.min(...shares))];
    const plain = shares.map((share) => Math.max(0, share) / peak);
    // LEDs are purer than a screen. Merely clipped, a wide range of reds would all be one red.
    const modelled = atFull(mixed(this.#primaries, shares)).map((value, n) => Math.max(value, plain[n] / 4));
    // Beyond the coolest white the eye adapts, and takes all three emitters at full for white.
    const beyond = plain[2] - this.#coolestBlue;
    const adapted = beyond > 1e-6 ? beyond / (1 - this.#coolestBlue) : 0;
    // A white at full brightness has no emitter at full, so what is near white counts by its flux.
    const asWhite = Math.min(dot(shares, this.#fluxes) / this.#whiteFlux, peak + 3 * least);
    return {
      hue: atFull(modelled.map((value, n) => between(value, plain[n], adapted))),
      strength: Math.min(1, between(Math.max(strongest, asWhite), strongest, adapted)),
    };
  }

  /** From the emitters' sRGB codes to the screen's. */
  codesFor(codes) {
    const { hue, strength } = this.see(Array.from(codes, toLinear));
    return hue.map((value) => toCode(value * strength));
  }

  /** The shares of red, green and blue that give this white with a flux of 1, by Cramer's rule. */
  #sharesFor(xy) {
    const primaries = this.#primaries;
    const rows = [0, 1, 2].map((n) => cross(primaries[(n + 1) % 3], primaries[(n + 2) % 3]));
    return rows.map((row) => dot(row, onScreen(xyzOf(xy))) / dot(rows[0], primaries[0]));
  }
}
