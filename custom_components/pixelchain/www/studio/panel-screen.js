// An effect on a panel that the page draws itself, and the user's choice to see effects that way.

import { eyeFor } from "../colors.js";
import { toCode } from "../eye.js";
import { toggle } from "./controls.js";
import { Program, STOPS } from "./engine.js";
import { make } from "./front-end.js";

const CHOSEN = "pixelchain-studio-as-panel";
const SIDE = 16;
const MOST_PIXELS = 1024; // The gallery draws some fifty of these at once.
const CODES = Uint8Array.from({ length: 4096 }, (_, level) => toCode(level / 4095));

export const wantsPanel = () => localStorage.getItem(CHOSEN) === "true";

export const panelToggle = (changed) =>
  toggle("Show as a panel", wantsPanel(), (wanted) => {
    localStorage.setItem(CHOSEN, wanted);
    changed();
  });

/** The light's own width and height, if it has rows. */
export const sidesFor = ({ pixels, rows }) => (rows > 1 && pixels * rows <= MOST_PIXELS ? [pixels, rows] : [SIDE, SIDE]);

export class PanelScreen {
  element;
  #program;
  #stops;

  constructor(width = SIDE, height = SIDE) {
    this.element = make("canvas", { className: "panel", width, height });
    this.element.style.setProperty("--columns", width);
    this.element.style.setProperty("--rows", height);
  }

  /** `compiled` is the stops for the chip's emitters and then the program, in base 64. */
  load(compiled, chip) {
    const bytes = Uint8Array.from(atob(compiled), (character) => character.charCodeAt(0));
    const values = new Uint16Array(bytes.buffer, 0, STOPS * chip.emitters.length);
    const seen = Array.from({ length: STOPS }, (_, stop) =>
      eyeFor(chip).see([...chip.emitters].map((_, emitter) => values[emitter * STOPS + stop] / 0xffff)),
    );
    this.#stops = [0, 1, 2].map((channel) => seen.map(({ hue, strength }) => hue[channel] * strength));
    this.#program = new Program(bytes.subarray(values.byteLength), this.element.width, this.element.height);
  }

  /** `moment` is as `Program.draw` takes it. */
  draw(moment) {
    if (!this.#program) return;
    const image = new ImageData(this.element.width, this.element.height);
    image.data.fill(255);
    this.#program.draw(this.#stops, moment).forEach((light, at) => {
      image.data[at + Math.floor(at / 3)] = CODES[Math.min(4095, Math.round(light * 4095))];
    });
    this.element.getContext("2d").putImageData(image, 0, 0);
  }
}
