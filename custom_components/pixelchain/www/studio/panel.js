// The studio's page: a light's gallery, at /edit an effect's editor, or at /item a playlist's or a preset's.

import { confirm, messageOf, prompt } from "../dialogs.js";
import { loadComponents } from "../insides.js";
import { Draft } from "./draft.js";
import { Editor } from "./editor.js";
import { alert, button, fire, hint, icon, iconButton, make, toast } from "./front-end.js";
import { Gallery, loadRecordings } from "./gallery.js";
import { ItemEditor, blankItem } from "./item-editor.js";
import { capitalized } from "./labels.js";
import { panelToggle } from "./panel-screen.js";
import { Settings, showSaved } from "./settings.js";

const LAST_LIGHT = "pixelchain-studio-light";
const BLANK = {
  version: 1,
  palette: "party",
  loop: true,
  layers: [{ type: "ramp", paints: "color", size: 60, position: { follow: "saw", period: 8 } }],
};
const TOO_OLD =
  "This light's controller has older firmware, which cannot run effects of your own. " +
  "Install its update under Settings, then come back.";
const beside = (name) => new URL(name, import.meta.url);

class Studio extends HTMLElement {
  #hass;
  #route;
  #format;
  #gallery;
  #bar;
  #picker;
  #entityId;
  #light; // What `effects/list` said, or an `error`.
  #asked; // What it was asked about.
  #draft = Draft.restore();
  #editor;
  #item; // The editor of a playlist or a preset.
  #saved = new Map(); // The palettes of the effects saved here, which the list may not have yet.

  constructor() {
    super();
    this.attachShadow({ mode: "open" });
    this.#load().catch((error) => {
      this.shadowRoot.replaceChildren(`The studio could not be loaded: ${messageOf(error)}`);
    });
  }

  set hass(hass) {
    this.#hass = hass;
    this.#update();
  }

  set route(route) {
    const moved = route.path !== this.#route?.path;
    this.#route = route;
    if (moved) this.#render();
  }

  set narrow(narrow) {
    this.toggleAttribute("narrow", narrow);
    if (this.#bar) this.#bar.narrow = narrow;
  }

  connectedCallback() {
    this.#asked = undefined;
    this.#update();
    window.addEventListener("keydown", this.#onKey);
  }

  disconnectedCallback() {
    window.removeEventListener("keydown", this.#onKey);
    this.#close();
  }

  /** Where one types, the keys are for the text. */
  #onKey = (event) => {
    const [target] = event.composedPath();
    const typing = target.isContentEditable || (target.localName === "input" && target.type !== "color");
    if (typing || !this.#editor || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    event.preventDefault();
    if (event.shiftKey) this.#draft.redo();
    else this.#draft.undo();
  };

  async #load() {
    const read = async (name, as) => (await fetch(beside(name)))[as]();
    const [format, style, recordings] = await Promise.all([
      read("../effect-format.json", "json"),
      read("studio.css", "text"),
      loadRecordings(),
      loadComponents(),
    ]);
    this.#format = format;
    this.#gallery = new Gallery(recordings);
    this.#picker = make("ha-selector", {
      label: "Light",
      selector: { entity: { filter: { integration: "pixelchain", domain: "light" } } },
      on: { "value-changed": ({ detail }) => detail.value && this.#choose(detail.value) },
    });
    this.#bar = make("ha-top-app-bar-fixed", { narrow: this.hasAttribute("narrow") });
    this.shadowRoot.replaceChildren(make("style", {}, style), this.#bar);
    this.#update();
  }

  #choose(entityId) {
    localStorage.setItem(LAST_LIGHT, (this.#entityId = entityId));
    this.#saved.clear();
    this.#update();
  }

  #defaultLight() {
    const { entities, states } = this.#hass;
    const ours = Object.values(entities)
      .filter(({ platform, entity_id: id }) => platform === "pixelchain" && id.startsWith("light."))
      .flatMap(({ entity_id: id }) => states[id] ?? []);
    const last = ours.find(({ entity_id: id }) => id === localStorage.getItem(LAST_LIGHT));
    return (last ?? ours.find(({ state }) => state !== "unavailable") ?? ours[0])?.entity_id;
  }

  /** Why the light cannot be used just now. */
  get #obstacle() {
    const state = this.#hass.states[this.#entityId];
    if (!this.#hass.connected) return "Home Assistant is not connected.";
    if (!state) return "There is no PixelChain light yet. Add a controller and a chain first.";
    if (state.state !== "unavailable") return undefined;
    return `${state.attributes.friendly_name} is unavailable. The studio carries on when it is back.`;
  }

  #update() {
    if (!this.#bar || !this.#hass || !this.isConnected) return;
    if (!this.#editor && !this.#hass.states[this.#entityId]) this.#entityId = this.#defaultLight();
    Object.assign(this.#picker, { hass: this.#hass, value: this.#entityId });
    const obstacle = this.#obstacle;
    if (obstacle) this.#editor?.pause(obstacle);
    else this.#editor?.connect(this.#hass.connection, this.#entityId);
    const effects = this.#hass.states[this.#entityId]?.attributes.effect_list;
    const asked = JSON.stringify([this.#entityId, obstacle, effects]);
    if (asked !== this.#asked) this.#list((this.#asked = asked));
  }

  async #list(asked) {
    const obstacle = this.#obstacle;
    const light = obstacle
      ? { error: obstacle }
      : await this.#ask("list").catch((error) => ({ error: messageOf(error) }));
    if (asked !== this.#asked) return;
    this.#light = light.supported === false ? { error: TOO_OLD } : light;
    if (!this.#editor && !this.#item?.element.isConnected) this.#render();
  }

  #ask(command, fields) {
    const type = `pixelchain/effects/${command}`;
    return this.#hass.callWS({ type, entity_id: this.#entityId, ...fields });
  }

  #close() {
    this.#gallery?.stop();
    this.#editor?.close();
    this.#editor = undefined;
  }

  #render() {
    if (!this.#light || !this.isConnected) return;
    this.#close();
    if (this.#route.path === "/edit" && this.#draft && !this.#light.error) this.#showEditor();
    else if (this.#route.path === "/item" && this.#item) this.#showItem();
    else this.#showGallery();
    this.#bar.lastElementChild.scrollIntoView();
  }

  #showGallery() {
    const { error } = this.#light;
    const start = (symbol, text, onclick) => button([icon(symbol, "start"), text], onclick, { appearance: "filled" });
    const starts = [
      start("plus", "New effect", () => this.#open(() => ({ definition: BLANK }))),
      start("content-paste", "Paste YAML", () => this.#paste()),
      start("star-plus", "New preset", () => this.#openItem("preset")),
      this.#light.plays && start("playlist-plus", "New playlist", () => this.#openItem("playlist")),
    ];
    const open = ({ name, own }) => this.#open(async () => ({ ...(await this.#ask("get", { name })), own }));
    const resume = button("Continue", () => this.#navigate("/edit"), { slot: "action" });
    const unsaved = !error && this.#draft?.unsaved;
    this.#bar.replaceChildren(
      make("span", { slot: "title" }, "Effect studio"),
      make(
        "div",
        { className: "gallery" },
        make("header", {}, this.#entityId && this.#picker, error ? [] : starts),
        error ? alert("warning", error) : hint("Choose an effect to see it on this light and make it your own."),
        this.#light.rows === 1 && panelToggle(() => this.#render()),
        unsaved && alert("info", `Your changes to ${this.#draft.name ?? "a new effect"} are not saved.`, resume),
        error ? [] : this.#gallery.render(this.#light, this.#saved, open, (kind, name) => this.#openItem(kind, name)),
      ),
    );
  }

  get #whites() {
    return this.#light.emitters === "AWC";
  }

  get #lightName() {
    return this.#hass.states[this.#entityId].attributes.friendly_name;
  }

  #showEditor() {
    const editor = (this.#editor = new Editor({
      draft: this.#draft,
      format: this.#format,
      light: { ...this.#light, name: this.#lightName, whites: this.#whites },
      settings: new Settings(this.#hass, this.#entityId, this.#whites),
      save: () => this.#reporting(() => this.#save(editor)),
      remove: () => this.#reporting(() => this.#remove()),
    }));
    this.#bar.replaceChildren(
      iconButton("arrow-left", "Back to the gallery", () => this.#leave(), { slot: "navigationIcon" }),
      make("span", { slot: "title", id: "title" }, this.#draft.name ?? "New effect"),
      make("div", { slot: "actionItems", className: "head" }, editor.actions),
      editor.element,
    );
    if (this.#draft.hasTyped) requestAnimationFrame(() => editor.openText());
    this.#update();
  }

  #openItem(kind, name) {
    return this.#reporting(async () => {
      const [light, target] = [this.#light, { entity_id: this.#entityId }];
      const item = name === undefined ? blankItem(kind, light) : await this.#ask("get_item", { kind, name });
      const act = (action, data) => this.#hass.callService("pixelchain", action, data, target, false);
      const done = () => {
        this.#item = undefined;
        this.#leave();
      };
      this.#item = new ItemEditor({ ...item, kind, name, light, lightName: this.#lightName, act, done });
      if (this.#route.path === "/item") this.#render();
      else this.#navigate("/item");
    });
  }

  #showItem() {
    const item = this.#item;
    this.#bar.replaceChildren(
      iconButton("arrow-left", "Back to the gallery", () => item.leave(), { slot: "navigationIcon" }),
      make("span", { slot: "title" }, item.title),
      make("div", { slot: "actionItems", className: "head" }, item.actions),
      item.element,
    );
  }

  #navigate(path, replace = false) {
    const state = path ? { fromGallery: true } : null;
    history[replace ? "replaceState" : "pushState"](state, "", this.#route.prefix + path);
    fire(window, "location-changed", { replace });
  }

  #leave() {
    if (history.state?.fromGallery) history.back();
    else this.#navigate("", true);
  }

  async #reporting(job) {
    try {
      await job();
    } catch (error) {
      toast(this, messageOf(error));
    }
  }

  #open(fetchEffect) {
    return this.#reporting(async () => {
      const text = `Your changes to ${this.#draft?.name ?? "a new effect"} are not saved.`;
      const question = { title: "Discard changes?", text, confirmText: "Discard", destructive: true };
      if (this.#draft?.unsaved && !(await confirm(this, question))) return;
      this.#draft = new Draft(await fetchEffect());
      this.#draft.store();
      if (this.#route.path === "/edit") this.#render();
      else this.#navigate("/edit");
    });
  }

  async #paste() {
    await this.#open(() => ({ definition: BLANK }));
    requestAnimationFrame(() => this.#editor?.openText());
  }

  /** Asks for a name until the board has taken one. Gives that as it is listed, or nothing. */
  async #store(definition) {
    const { name: was, own } = this.#draft;
    let name = own ? was : `My ${was?.toLowerCase() ?? "effect"}`;
    let text = `You will find it in the effect list of each ${definition.color_only ? "color " : ""}light on this controller.`;
    const options = { title: "Save effect", inputLabel: "Name", confirmText: "Save" };
    while (typeof (name = await prompt(this, { ...options, text, defaultValue: name })) === "string") {
      try {
        let answer = await this.#ask("save", { name, definition, replace: Boolean(own) && name === was });
        if (answer.exists) {
          const question = { title: "Replace effect?", text: `There is already an effect named ${answer.exists}.` };
          if (!(await confirm(this, { ...question, confirmText: "Replace", destructive: true }))) continue;
          answer = await this.#ask("save", { name, definition, replace: true });
        }
        if (answer.error) throw answer.error;
        return answer.name;
      } catch (error) {
        text = capitalized(messageOf(error));
      }
    }
    return undefined;
  }

  /** What is saved stays on the light, as it was tried. */
  async #save(editor) {
    const { definition } = this.#draft;
    const listed = !(definition.color_only && this.#whites);
    const name = await this.#store(definition);
    if (name === undefined) return;
    this.#draft.markSaved(name, definition);
    this.#saved.set(name, definition.palette);
    editor.showState();
    this.#bar.querySelector("#title")?.replaceChildren(name);
    if (!listed) {
      toast(this, `Saved. ${name} is only for lights with colors, so it is not listed on ${this.#lightName}.`);
      return;
    }
    await showSaved(this.#hass, this.#entityId, name, editor.settings);
    editor.showLit();
    toast(this, `Saved. ${name} is now in the effect list.`);
  }

  async #remove() {
    const { name } = this.#draft;
    const text = `Scenes and automations that use ${name} will no longer find it.`;
    const question = { title: "Delete effect?", text, confirmText: "Delete", destructive: true };
    if (!(await confirm(this, question))) return;
    await this.#ask("delete", { name });
    this.#draft = undefined;
    Draft.forget();
    this.#leave();
  }
}

if (!customElements.get("pixelchain-studio")) customElements.define("pixelchain-studio", Studio);
