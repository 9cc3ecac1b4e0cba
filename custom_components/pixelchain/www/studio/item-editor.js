// Edits one playlist or preset. It saves and deletes through the actions, which check it.

import { confirm, messageOf } from "../dialogs.js";
import { alert, button, card, hint, iconButton, make, toast } from "./front-end.js";
import { newStep, playlistForm, presetForm } from "./item-forms.js";
import { capitalized } from "./labels.js";

const FORMS = { playlist: playlistForm, preset: presetForm };
const loosely = (name) => name.toLowerCase().replaceAll("colour", "color").replace(/[\s_-]/g, "");

export function blankItem(kind, light) {
  const [first, second] = ["Flow", "Twinkle"]; // Every chip has these.
  if (kind === "playlist") return { fields: { steps: [first, second].map(newStep), shuffle: false, repeat: true } };
  const color = light.emitters === "AWC" ? 3000 : [0, 200, 255];
  return { fields: { effect: first, palette: "auto", color, brightness: 255, speed: 50, intensity: 50 } };
}

export class ItemEditor {
  element = make("div", { className: "gallery item" });
  #form = make("div");
  #problem = make("div");
  #name;
  #given;
  #saved;

  /** `act` calls an action on the light, and `done` leaves the editor. */
  constructor(given) {
    this.#given = given;
    const { kind, name } = given;
    this.#name = make("input", { type: "text", maxLength: 40, ariaLabel: "Name", value: name ?? `My ${kind}` });
    this.#saved = this.#state;
    const verb = kind === "preset" ? "Try shows it" : "It will play";
    this.element.append(this.#problem, card("Name", this.#name, hint(`${verb} on ${given.lightName}.`)), this.#form);
    this.#redraw();
  }

  get title() {
    return this.#given.name ?? `New ${this.#given.kind}`;
  }

  get actions() {
    const { kind, name, act, fields } = this.#given;
    const reporting = (job) => () => this.#reporting(job);
    return [
      name && iconButton("delete", `Delete ${kind}`, reporting(() => this.#remove())),
      kind === "preset" && button("Try", reporting(() => act("set_effect", fields))),
      button(kind === "preset" ? "Save" : "Save and play", reporting(() => this.#save()), { appearance: "accent" }),
    ];
  }

  get #state() {
    return JSON.stringify([this.#name.value, this.#given.fields]);
  }

  async leave() {
    const text = `Your changes to ${this.#name.value} are not saved.`;
    const question = { title: "Discard changes?", text, confirmText: "Discard", destructive: true };
    if (this.#saved === this.#state || (await confirm(this.element, question))) this.#given.done();
  }

  #redraw = () => {
    const { kind, fields, light, has_parts: hasParts } = this.#given;
    this.#form.replaceChildren(...FORMS[kind]({ fields, light, hasParts, redraw: this.#redraw }).filter(Boolean));
  };

  async #reporting(job) {
    this.#problem.replaceChildren();
    try {
      await job();
    } catch (error) {
      this.#problem.append(alert("error", capitalized(messageOf(error))));
      this.element.scrollIntoView();
    }
  }

  async #save() {
    const { kind, name: was, fields, light, act, done } = this.#given;
    const name = this.#name.value.trim();
    const listed = light[`${kind}s`].find((each) => loosely(each) === loosely(name));
    if (listed && listed !== was) {
      const question = { title: `Replace ${kind}?`, text: `There is already a ${kind} named ${listed}.` };
      if (!(await confirm(this.element, { ...question, confirmText: "Replace", destructive: true }))) return;
    }
    await act(`save_${kind}`, { name, ...fields });
    this.#saved = this.#state;
    if (kind === "playlist") await act("set_effect", { effect: name });
    toast(this.element, `Saved. ${listed ?? name} is in the effect list.`);
    done();
  }

  async #remove() {
    const { kind, name, act, done } = this.#given;
    const text = `Scenes and automations that use ${name} will no longer find it.`;
    if (!(await confirm(this.element, { title: `Delete ${kind}?`, text, confirmText: "Delete", destructive: true }))) return;
    await act(`delete_${kind}`, { name });
    done();
  }
}
