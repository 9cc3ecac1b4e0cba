// The card's forms that save a pattern and delete one. All of a controller's lights share them.

import { confirm, messageOf } from "./dialogs.js";

export class Patterns {
  #card;
  #remote;
  #say;
  #list;
  #effects;

  constructor(root, remote, say) {
    this.#card = root.host;
    this.#remote = remote;
    this.#say = say;
    this.#list = root.querySelector("#delete select");
    const name = root.querySelector("#save input");
    this.#onSubmit(name.form, () => this.#save(name.value.trim()));
    this.#onSubmit(this.#list.form, () => this.#delete(this.#list.value));
  }

  /** Patterns may be saved and deleted elsewhere, which shows in the light's effect list. */
  follow(effects) {
    if (String(effects) === this.#effects) return;
    this.#effects = String(effects);
    this.refresh();
  }

  async refresh() {
    const { names } = await this.#ask().catch(() => ({ names: [] }));
    const chosen = this.#list.value;
    this.#list.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
    this.#list.form.hidden = !names.length;
  }

  #ask(fields) {
    return this.#remote.ask({ type: "pixelchain/patterns", ...fields });
  }

  /** `job` gives what to say. */
  #onSubmit(form, job) {
    const button = form.querySelector("button");
    form.onsubmit = async (event) => {
      event.preventDefault();
      button.disabled = true;
      this.#say(await job().catch(messageOf));
      button.disabled = false;
      this.refresh();
    };
  }

  async #save(typed) {
    const remote = this.#remote;
    const save = (name) => remote.act("pixelchain", "save_pattern", { name });
    // In one turn, so that it saves the strokes before it and none after it.
    const taken = await remote.inTurn(async () => {
      const { taken } = await this.#ask({ name: typed });
      if (!taken) await save(typed);
      return taken;
    });
    if (taken) {
      const { name, same_leds: sameLeds } = taken;
      if (!sameLeds) return `${name} is a pattern for another kind of LEDs. Choose another name, or delete it first.`;
      const text = `There is already a pattern named ${name}. It would change on all of this controller's lights.`;
      if (!(await this.#agrees("Replace", text))) return "Not saved.";
      await remote.inTurn(() => save(name));
    }
    return `Saved. ${taken?.name ?? typed} is now in the effect list.`;
  }

  async #delete(name) {
    const text = `${name} leaves all of this controller's lights. Presets, scenes and automations will no longer find it.`;
    if (!(await this.#agrees("Delete", text))) return "";
    await this.#remote.inTurn(() => this.#remote.act("pixelchain", "delete_pattern", { name }));
    return `Deleted ${name}.`;
  }

  #agrees(verb, text) {
    return confirm(this.#card, { title: `${verb} pattern?`, text, confirmText: verb, destructive: true });
  }
}
