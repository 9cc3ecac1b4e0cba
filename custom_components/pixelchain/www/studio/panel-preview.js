// The draft on a panel, beside the preview of a light that has only one row.

import { make } from "./front-end.js";
import { PanelScreen, panelToggle, wantsPanel } from "./panel-screen.js";

const FRAME_MS = 40;

export class PanelPreview {
  #screen = new PanelScreen();
  element = make("div", { role: "img", ariaLabel: "The effect on a panel" });
  toggle = panelToggle(() => this.#play());
  #settings;
  #moment = { time: 0, ageMs: 0 };
  #timer;

  /** `settings` has the speed and the intensity, as they are at any moment. */
  constructor(settings) {
    this.#settings = settings;
    this.#play();
  }

  show(compiled, chip) {
    this.#screen.load(compiled, chip);
    this.#moment.ageMs = 0;
  }

  stop() {
    clearInterval(this.#timer);
  }

  #play() {
    this.stop();
    this.element.hidden = !wantsPanel();
    if (this.element.hidden) return this.element.replaceChildren();
    this.element.append(this.#screen.element);
    this.#timer = setInterval(() => {
      const { speed, intensity } = this.#settings;
      this.#moment.time += FRAME_MS * 8 ** (speed / 50 - 1);
      this.#moment.ageMs += FRAME_MS;
      this.#screen.draw({ ...this.#moment, speed, intensity });
    }, FRAME_MS);
  }
}
