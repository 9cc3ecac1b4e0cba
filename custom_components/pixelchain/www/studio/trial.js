// Shows definitions on a light, and passes on what the board draws. Home Assistant puts the light
// back when the subscription ends, however it ends.

import { messageOf } from "../dialogs.js";

export class Trial {
  #connection;
  #entityId;
  #told;
  #subscriptions;
  #wanted; // The newest definition with its settings.
  #answered; // The last one that got an answer.
  #sending = false;

  /** `told` has `frame(frame)`, `answer(definition, result)`, and `ended()` for when the light is turned off. */
  constructor(connection, entityId, told) {
    this.#connection = connection;
    this.#entityId = entityId;
    this.#told = told;
    const subscribe = (type, callback) =>
      connection.subscribeMessage(callback, { type, entity_id: entityId }, { resubscribe: false });
    this.#subscriptions = [
      subscribe("pixelchain/effects/trial", ({ ended }) => this.open && ended && told.ended()),
      subscribe("pixelchain/subscribe_frames", (frame) => this.open && told.frame(frame)),
    ];
    connection.addEventListener("disconnected", this.#drop);
  }

  get open() {
    return Boolean(this.#subscriptions);
  }

  /** The board is slower than a slider, so it gets only the newest of those that wait. */
  async show(definition, settings) {
    this.#wanted = { definition, ...settings };
    if (this.#sending) return;
    this.#sending = true;
    while (this.open && this.#answered !== this.#wanted) {
      const sent = this.#wanted;
      const result = await this.#send(sent);
      this.#answered = sent;
      if (this.open && sent === this.#wanted) this.#told.answer(sent.definition, result);
    }
    this.#sending = false;
  }

  end() {
    for (const each of this.#subscriptions ?? []) each.then((stop) => stop()).catch(() => {});
    this.#drop();
  }

  /** After a reconnection, their numbers would belong to other subscriptions. */
  #drop = () => {
    this.#subscriptions = undefined;
    this.#connection.removeEventListener("disconnected", this.#drop);
  };

  async #send(fields) {
    try {
      await Promise.all(this.#subscriptions);
      const message = { type: "pixelchain/effects/try", entity_id: this.#entityId, ...fields };
      return await this.#connection.sendMessagePromise(message);
    } catch (error) {
      return { error: { message: messageOf(error) } };
    }
  }
}
