// The pixels of a light, on a canvas: a line wrapped into rows, or a matrix or a map as it is.

const GAP = 0.14;
const FINGER_PX = 28;
const PAGE_ROWS = 9;

export class PixelGrid {
  page = 0;
  tallest = 480; // For a matrix or a map, in CSS pixels.
  #colors = [];
  #holes = new Set(); // The pixels that have no LED.
  #panel; // The shape, if it has more than one row.
  #margin = 0;
  #cell = 0;
  #columns = 1;
  #zoomed = false;
  #onDraw;

  constructor(canvas, onDraw = () => {}) {
    this.canvas = canvas;
    this.wantedColumns = undefined;
    this.#onDraw = onDraw;
    new ResizeObserver(() => this.#draw()).observe(canvas);
  }

  get length() {
    return this.#colors.length;
  }

  get pages() {
    return Math.ceil(this.length / this.#pageLength) || 1;
  }

  /** The first and the last pixel in view. */
  get first() {
    return this.page * this.#pageLength;
  }

  get last() {
    return Math.min(this.first + this.#pageLength, this.length) - 1;
  }

  /** A matrix stays whole, as does a grid whose columns were chosen. */
  get #pageLength() {
    return this.#zoomed && !this.wantedColumns && !this.#panel ? this.#columns * PAGE_ROWS : this.length;
  }

  show(colors, shape) {
    this.#colors = colors;
    this.#panel = shape?.height > 1 ? shape : undefined;
    this.#holes = new Set(shape?.holes.flatMap(([start, count]) => Array.from({ length: count }, (_, n) => start + n)));
    this.#draw();
  }

  /** Zoomed, each pixel is large enough for a finger, and a long light has pages. */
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
    const column = Math.floor((clientX - left - this.#margin) / this.#cell);
    const index = this.first + Math.floor((clientY - top) / this.#cell) * this.#columns + column;
    const inside = column >= 0 && column < this.#columns && !this.#holes.has(index);
    return inside && index >= this.first && index <= this.last ? index : undefined;
  }

  #draw() {
    const { canvas, length } = this;
    const width = canvas.clientWidth;
    if (width && length) {
      const forFingers = Math.max(1, Math.floor(width / FINGER_PX));
      // Seen whole, even the longest light is at most half as tall as it is wide.
      const whole = Math.max(forFingers, Math.ceil(Math.sqrt(2 * length)));
      this.#columns = this.#panel?.width || this.wantedColumns || (this.#zoomed ? forFingers : whole);
      this.page = Math.min(Math.max(this.page, 0), this.pages - 1);
      this.#drawCells(width);
    }
    this.#onDraw();
  }

  #drawCells(width) {
    const { canvas } = this;
    const largest = this.#panel ? Math.min(this.tallest / this.#panel.height, 2 * FINGER_PX) : Infinity;
    const cell = (this.#cell = Math.min(width / this.#columns, largest));
    this.#margin = (width - cell * this.#columns) / 2;
    // A short last page keeps the height, so that the controls stay under the finger.
    const height = Math.ceil(Math.min(this.#pageLength, this.length) / this.#columns) * cell;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    canvas.style.height = `${height}px`;
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.strokeStyle = "rgb(128 128 128 / 45%)";
    context.lineWidth = Math.min(1, cell / 12);
    this.#colors.slice(this.first, this.last + 1).forEach((color, index) => {
      if (this.#holes.has(this.first + index)) return;
      const x = this.#margin + ((index % this.#columns) + GAP / 2) * cell;
      const y = (Math.floor(index / this.#columns) + GAP / 2) * cell;
      context.beginPath();
      context.roundRect(x, y, cell * (1 - GAP), cell * (1 - GAP), cell / 5);
      context.fillStyle = color;
      context.fill();
      context.stroke();
    });
  }
}
