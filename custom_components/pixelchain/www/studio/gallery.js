// The effects to start from. The built-in ones play recordings of the firmware's engine, or are
// drawn as panels from their programs. Own ones show their colours.

import { eyeFor } from "../colors.js";
import { icon, make } from "./front-end.js";
import { gradientOf } from "./palette.js";
import { PanelScreen, sidesFor, wantsPanel } from "./panel-screen.js";

const STILL_FRAME = 28;

/** The recordings hold each emitter's code, as a frame does. */
function asSeen(recorded, { columns, pixels, chip }) {
  const { width, height } = recorded;
  const context = make("canvas", { width, height }).getContext("2d");
  context.drawImage(recorded, 0, 0);
  const image = context.getImageData(0, 0, width, height);
  const words = new Uint32Array(image.data.buffer);
  const kinds = columns.map((column) => column.split(" ")[0]);
  for (const emitters of new Set(kinds)) {
    // Few of the pixels differ, so each colour is worked out once.
    const [eye, seen] = [eyeFor({ ...chip, emitters }), new Map()];
    words.forEach((word, at) => {
      if (kinds[Math.floor((at % width) / pixels)] !== emitters) return;
      if (!seen.has(word)) seen.set(word, eye.codesFor(image.data.subarray(4 * at, 4 * at + 3)));
      image.data.set(seen.get(word), 4 * at);
    });
  }
  return image;
}

/** A release has them. A bare copy of the source does not, and its tiles have only names. */
export async function loadRecordings() {
  const response = await fetch(new URL("recordings.json", import.meta.url));
  if (!response.ok) return { columns: [] };
  const { picture, ...index } = await response.json();
  const png = new Blob([Uint8Array.from(atob(picture), (character) => character.charCodeAt(0))]);
  return { ...index, picture: await createImageBitmap(asSeen(await createImageBitmap(png), index)) };
}

export class Gallery {
  #recordings;
  #screens = [];
  #panels = [];
  #timer;

  constructor(recordings) {
    this.#recordings = recordings;
  }

  render(light, saved, open, openItem) {
    const { effects, emitters, palettes, rows } = light;
    const sides = (rows > 1 || wantsPanel()) && sidesFor(light);
    const tile = (name, picture, onclick) =>
      make("button", { className: "tile", onclick }, picture, make("span", {}, name));
    const symbol = ({ name, palette: listed }) => {
      const palette = saved.has(name) ? saved.get(name) : listed;
      const colors = Array.isArray(palette) ? palette : palettes.find(({ id }) => id === palette)?.colors;
      const picture = make("div", { className: "symbol" }, !colors && icon("creation"));
      if (colors) picture.style.background = gradientOf(colors, this.#recordings.chip);
      return picture;
    };
    const section = (title, tiles) =>
      tiles.length ? [make("h2", {}, title), make("div", { className: "tiles" }, tiles)] : [];
    const tilesOf = (own) =>
      effects
        .filter((effect) => effect.own === own)
        .map((effect) => {
          const kind = emitters === "AWC" ? "AWC" : "RGB";
          const recording = !own && (sides ? this.#panel(kind, effect.id, sides) : this.#screen(kind, effect.id));
          return tile(effect.name, recording || symbol(effect), () => open(effect));
        });
    const itemsOf = (kind, symbolName) =>
      light[`${kind}s`].map((name) =>
        tile(name, make("div", { className: "symbol" }, icon(symbolName)), () => openItem(kind, name)),
      );
    this.#screens = [];
    this.#panels = [];
    const sections = [
      ...section("Your playlists", itemsOf("playlist", "playlist-play")),
      ...section("Your presets", itemsOf("preset", "star")),
      ...section("Your effects", tilesOf(true)),
      ...section("Start from an effect", tilesOf(false)),
    ];
    this.#play();
    return sections;
  }

  stop() {
    clearInterval(this.#timer);
  }

  /** A row of LEDs, and their glow on a wall. */
  #screen(emitters, id) {
    const { columns, pixels } = this.#recordings;
    const column = columns.indexOf(`${emitters} ${id}`);
    if (column < 0) return undefined;
    const canvases = ["glow", "leds"].map((className) =>
      make("canvas", { className, width: pixels, height: 1 }),
    );
    this.#screens.push(...canvases.map((each) => [each.getContext("2d"), column * pixels]));
    const screen = make("div", { className: "screen" }, canvases);
    screen.style.setProperty("--pixels", pixels);
    return screen;
  }

  #panel(emitters, id, sides) {
    const { compiled, chip, paces } = this.#recordings;
    if (!compiled?.[`${emitters} ${id}`]) return undefined;
    const screen = new PanelScreen(...sides);
    screen.load(compiled[`${emitters} ${id}`], { ...chip, emitters });
    this.#panels.push([screen, paces[id]]);
    return make("div", { className: "square" }, screen.element);
  }

  #play() {
    const { picture, pixels, frame_ms: frameMs } = this.#recordings;
    let frame = STILL_FRAME;
    const draw = () => {
      const row = frame++ % picture.height;
      // One that plays once has a pace of its own, and starts over with the recordings.
      for (const [screen, pace] of this.#panels) screen.draw({ time: pace ? row * pace : frame * frameMs });
      for (const [screen, x] of this.#screens) {
        screen.drawImage(picture, x, row, pixels, 1, 0, 0, pixels, 1);
      }
    };
    this.stop();
    if (!picture) return;
    draw();
    if (!matchMedia("(prefers-reduced-motion)").matches) this.#timer = setInterval(draw, frameMs);
  }
}
