// Sends strokes and undos, one message at a time and in order.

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
  #queue = Promise.resolve();
  #send;
  #told;

  /** `told` gets each answer: how many strokes are `undoable`, or an `error`. */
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
    this.#enqueue(() => {
      const runs = runsOf(unsent.splice(0).sort((a, b) => a - b));
      return { type: "pixelchain/paint", stroke: number, color, runs };
    });
  }

  undo() {
    this.#enqueue(() => ({ type: "pixelchain/undo" }));
  }

  #enqueue(makeMessage) {
    this.#queue = this.#queue
      .then(() => this.#send({ ...makeMessage(), session: this.#session }))
      .then(this.#told, (error) => this.#told({ error: error.message ?? "Not connected." }));
  }
}
