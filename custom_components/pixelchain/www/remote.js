// The card's line to its light. What the user does arrives in that order, however slow the line is.

export class Remote {
  #hass;
  #target;
  #last = Promise.resolve();

  /** `hass` gives the newest one. */
  constructor(hass, entityId) {
    this.#hass = hass;
    this.#target = { entity_id: entityId };
  }

  /** Run a job when all earlier ones have ended, and give its result. */
  inTurn(job) {
    const result = this.#last.then(job);
    this.#last = result.catch(() => {});
    return result;
  }

  ask(message) {
    return this.#hass().callWS({ ...message, ...this.#target });
  }

  act(domain, action, data = {}) {
    return this.#hass().callService(domain, action, data, this.#target, false);
  }
}
