// What the board draws, on the screen.

import { decodeFrame } from "../colors.js";
import { PixelGrid } from "../grid.js";
import { make } from "./front-end.js";

const [SMALLEST_PX, LARGEST_PX] = [5, 28];
const TALLEST_PX = 160;

export class Preview {
  element = make("canvas", { role: "img", ariaLabel: "The light's pixels" });
  #grid = new PixelGrid(this.element);

  constructor() {
    this.#grid.tallest = TALLEST_PX;
  }

  show(frame) {
    this.element.style.opacity = frame.available ? 1 : 0.3;
    if (!frame.available) return;
    const colors = decodeFrame(frame);
    // As few rows as can be read, since the preview stays above the controls.
    const width = this.element.clientWidth;
    const most = Math.max(width / SMALLEST_PX, Math.sqrt(6 * colors.length));
    const even = colors.length / Math.ceil(colors.length / most);
    this.#grid.wantedColumns = Math.ceil(Math.max(even, width / LARGEST_PX));
    this.#grid.show(colors, frame.shape);
  }
}
