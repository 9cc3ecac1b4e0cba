// The pixels of a light, wrapped into rows on a canvas.

const GAP = 0.14;

export class PixelGrid {
  #colors = [];
  #cell = 0;
  #columns = 1;

  constructor(canvas) {
    this.canvas = canvas;
    this.wantedColumns = undefined;
    new ResizeObserver(() => this.#draw()).observe(canvas);
  }

  get length() {
    return this.#colors.length;
  }

  show(colors) {
    this.#colors = colors;
    this.#draw();
  }

  /** The pixel under a pointer, if there is one. */
  pixelAt({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect();
    const column = Math.floor((clientX - left) / this.#cell);
    const index = Math.floor((clientY - top) / this.#cell) * this.#columns + column;
    const inside = column >= 0 && column < this.#columns && index >= 0 && index < this.length;
    return inside ? index : undefined;
  }

  #draw() {
    const { canvas, length } = this;
    const width = canvas.clientWidth;
    if (!width || !length) return;
    // Large enough for a finger, unless that would make the card taller than it is wide.
    const fitting = Math.max(Math.floor(width / 28), Math.ceil(Math.sqrt(length)));
    this.#columns = this.wantedColumns || fitting;
    const cell = (this.#cell = width / this.#columns);
    const height = Math.ceil(length / this.#columns) * cell;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    canvas.style.height = `${height}px`;
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.strokeStyle = "rgb(128 128 128 / 45%)";
    this.#colors.forEach((color, index) => {
      const x = ((index % this.#columns) + GAP / 2) * cell;
      const y = (Math.floor(index / this.#columns) + GAP / 2) * cell;
      context.beginPath();
      context.roundRect(x, y, cell * (1 - GAP), cell * (1 - GAP), cell / 5);
      context.fillStyle = color;
      context.fill();
      if (cell > 8) context.stroke();
    });
  }
}
