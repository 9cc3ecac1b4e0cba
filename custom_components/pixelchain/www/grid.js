// The pixels of a light, on a canvas: a line wrapped into rows, or a ring, a matrix or a map as it is.

import { FINGER_PX, pageOfLine, pageOfPanel, wholeLine, wholePanel, wholeRing } from "./layouts.js";
import { FEWEST_IN_A_RING } from "./ring.js";

const GAP = 0.14;

export class PixelGrid {
  page = 0;
  tallest = 480; // For a ring, a matrix or a map, in CSS pixels.
  canZoom = false; // It has a shape whose pixels, seen whole, are too small for a finger.
  #colors = [];
  #holes = new Set(); // The pixels that have no LED.
  #shape;
  #layout;
  #painting = false;
  #zoomed = false;
  #onDraw;

  constructor(canvas, onDraw = () => {}) {
    this.canvas = canvas;
    this.wantedColumns = undefined; // With these, a ring is drawn as a line.
    this.#onDraw = onDraw;
    new ResizeObserver(() => this.#draw()).observe(canvas);
  }

  get length() {
    return this.#colors.length;
  }

  get pages() {
    return this.#layout?.pages ?? 1;
  }

  /** Which pixels the page has, in words. */
  get label() {
    return this.#layout?.label ?? "";
  }

  get zoomed() {
    return this.#zoomed;
  }

  show(colors, shape) {
    this.#colors = colors;
    this.#shape = shape;
    this.#holes = new Set(shape?.holes.flatMap(([start, count]) => Array.from({ length: count }, (_, n) => start + n)));
    this.#draw();
  }

  /** For painting, a line's pixels are large enough for a finger. Other shapes start whole. */
  setPainting(painting) {
    this.#painting = painting;
    this.zoom(false);
  }

  /** Zoomed, a ring or a panel has pages of pixels that are large enough for a finger. */
  zoom(zoomed) {
    this.#zoomed = zoomed;
    this.#draw();
  }

  turnTo(page) {
    this.page = page;
    this.#draw();
  }

  /** The pixel under a pointer, if there is one. */
  pixelAt({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect();
    const pixel = this.#layout?.pixelAt(clientX - left, clientY - top);
    return this.#holes.has(pixel) ? undefined : pixel;
  }

  #draw() {
    const width = this.canvas.clientWidth;
    if (width && this.length) {
      this.#layout = this.#layOut(width);
      if (this.pages > 1) this.page = this.#layout.page;
      this.#drawCells(width);
    }
    this.#onDraw();
  }

  #layOut(width) {
    const { length, page, tallest, wantedColumns } = this;
    const panel = this.#shape?.height > 1 ? this.#shape : undefined;
    const isRing = this.#shape?.ring && length >= FEWEST_IN_A_RING && !wantedColumns;
    const whole = panel ? wholePanel(panel, width, tallest) : isRing && wholeRing(length, width, tallest);
    this.canZoom = Boolean(whole) && whole.cell < FINGER_PX;
    if (this.canZoom && this.#zoomed) {
      return panel ? pageOfPanel(panel, width, tallest, page) : pageOfLine(length, width, page);
    }
    if (whole) return whole;
    return this.#painting && !wantedColumns ? pageOfLine(length, width, page) : wholeLine(length, width, wantedColumns);
  }

  #drawCells(width) {
    const { canvas } = this;
    const { cell, height, spots, isRound } = this.#layout;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    canvas.style.height = `${height}px`;
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.strokeStyle = "rgb(128 128 128 / 45%)";
    context.lineWidth = Math.min(1, cell / 12);
    const side = cell * (1 - GAP);
    for (const [pixel, x, y] of spots) {
      if (this.#holes.has(pixel)) continue;
      context.beginPath();
      context.roundRect(x - side / 2, y - side / 2, side, side, isRound ? side / 2 : cell / 5);
      context.fillStyle = this.#colors[pixel];
      context.fill();
      context.stroke();
    }
  }
}
