// Turns strokes and undos into messages.

import { messageOf } from "./dialogs.js";

/** Sorted pixels as [start, count] for each run of neighbours. */
function runsOf(pixels) {
  const runs = [];
  for (const pixel of pixels) {
    const last = runs.at(-1);
    if (last && last[0] + last[1] === pixel) last[1]++;
    else runs.push([pixel, 1]);
  }
  return runs;
}

export class Painter {
  #session = Math.random().toString(36).slice(2);
  #strokes = 0;
  #stroke;
  #waiting = 0;
  #send;
  #told;

  /**
   * `send` takes a function that makes a message, and calls it when that message's turn has come.
   * `told` gets whether there may be a stroke that is `undoable`, or an `error`.
   */
  constructor(send, told) {
    this.#send = send;
    this.#told = told;
  }

  begin(color) {
    this.#stroke = { number: this.#strokes++, color, painted: new Set(), unsent: [] };
  }

  /** Pixels that come while a message is under way go together in the next. */
  add(pixels) {
    const { number, color, painted, unsent } = this.#stroke;
    const idle = !unsent.length;
    for (const pixel of pixels) {
      if (!painted.has(pixel)) unsent.push(pixel);
      painted.add(pixel);
    }
    if (!idle || !unsent.length) return;
    this.#told({ undoable: true }); // Undo must not wait for a slow answer.
    this.#enqueue(() => {
      const runs = runsOf(unsent.splice(0).sort((a, b) => a - b));
      return { type: "pixelchain/paint", stroke: number, color, runs };
    });
  }

  undo() {
    this.#enqueue(() => ({ type: "pixelchain/undo" }));
  }

  async #enqueue(makeMessage) {
    this.#waiting++;
    const answer = await this.#send(() => ({ ...makeMessage(), session: this.#session })).catch(
      (error) => ({ error: messageOf(error) }),
    );
    if (--this.#waiting === 0 || answer.error) this.#told(answer);
  }
}
