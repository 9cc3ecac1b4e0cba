// The dashboard card: a light's pixels, live, with a brush.

import { TEMPLATE } from "./card-template.js";
import { COLOR_SWATCHES, WHITE_SWATCHES, cssOf, decodeFrame, eyeFor } from "./colors.js";
import { messageOf } from "./dialogs.js";
import { PixelGrid } from "./grid.js";
import { Painter } from "./painter.js";
import { Patterns } from "./patterns.js";
import { Remote } from "./remote.js";

const LABELS = { name: "Name", columns: "Pixels in a row", read_only: "Hide the brush" };
const isOurs = (hass, id) => id.startsWith("light.") && hass.entities[id]?.platform === "pixelchain";

/** A segment's own name lacks its chain's, and two chains may each have a Left. */
function fullName({ states, entities, devices }, id) {
  const chain = devices[devices[entities[id]?.device_id]?.parent_device_id];
  const own = states[id]?.attributes.friendly_name ?? id;
  return chain && !entities[id].name ? `${chain.name_by_user ?? chain.name} ${own}` : own;
}

class PixelChainCard extends HTMLElement {
  #config;
  #hass;
  #remote;
  #patterns;
  #grid;
  #brush;
  #swatches;
  #frame; // The last one.
  #onScreen = false;
  #watching; // The entity whose frames we get, and how to stop them.
  #painter; // Only in paint mode.
  #lastPoint;

  static getStubConfig(hass) {
    return { entity: Object.keys(hass.states).find((id) => isOurs(hass, id)) ?? "" };
  }

  static getConfigForm() {
    const filter = { integration: "pixelchain", domain: "light" };
    return {
      schema: [
        { name: "entity", required: true, selector: { entity: { filter } } },
        { name: "name", selector: { text: {} } },
        { name: "columns", selector: { number: { min: 1, max: 200, mode: "box" } } },
        { name: "read_only", selector: { boolean: {} } },
      ],
      computeLabel: ({ name }) => LABELS[name],
    };
  }

  constructor() {
    super();
    this.attachShadow({ mode: "open" }).innerHTML = TEMPLATE;
    const canvas = this.#find("canvas");
    this.#grid = new PixelGrid(canvas, () => this.#showPages());
    canvas.onpointerdown = (event) => {
      if (!this.#painter || event.button || !event.isPrimary) return;
      canvas.setPointerCapture(event.pointerId);
      this.#painter.begin(this.#brush);
      this.#lastPoint = event;
      this.#stroke(event);
    };
    canvas.onpointermove = (event) => this.#lastPoint && event.isPrimary && this.#stroke(event);
    canvas.onpointerup = canvas.onpointercancel = () => (this.#lastPoint = undefined);
    // Or the browser takes a quick stroke for a fling, and spends the next tap on stopping it.
    canvas.addEventListener("touchmove", (event) => this.#painter && event.preventDefault(), { passive: false });
    this.#find("#power").onclick = () => this.#switch();
    this.#find("#mode").onclick = () => this.#setPainting(!this.#painter);
    this.#find("#undo").onclick = () => this.#painter.undo();
    this.#find("#fill").onclick = () => {
      this.#painter.begin(this.#brush);
      this.#painter.add(Array(this.#grid.length).keys());
    };
    this.#find("#zoom").onclick = () => this.#grid.zoom(!this.#grid.zoomed);
    this.#find("#earlier").onclick = () => this.#grid.turnTo(this.#grid.page - 1);
    this.#find("#later").onclick = () => this.#grid.turnTo(this.#grid.page + 1);
    this.#find("#pages input").oninput = ({ target }) => this.#grid.turnTo(target.valueAsNumber);
    new IntersectionObserver((entries) => {
      this.#onScreen = entries.at(-1).isIntersecting;
      this.#watch();
    }).observe(this);
  }

  connectedCallback() {
    this.style.display = "block";
    document.addEventListener("visibilitychange", this.#watch);
    this.#watch();
  }

  disconnectedCallback() {
    document.removeEventListener("visibilitychange", this.#watch);
    this.#watch();
  }

  setConfig(config) {
    if (!config.entity?.startsWith("light.")) throw new Error("Choose a PixelChain light");
    this.#config = config;
    this.#remote = new Remote(() => this.#hass, config.entity);
    this.#patterns = new Patterns(this.shadowRoot, this.#remote, (text) => this.#say(text));
    this.#grid.wantedColumns = Math.max(0, Math.round(config.columns)) || undefined;
    this.#find("#mode").hidden = Boolean(config.read_only);
    this.#setPainting(false);
    this.#update();
  }

  set hass(hass) {
    this.#hass = hass;
    this.#update();
  }

  getCardSize() {
    return this.#painter ? 8 : 3;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6 };
  }

  #find(selector) {
    return this.shadowRoot.querySelector(selector);
  }

  #say(text) {
    this.#find("#message").textContent = text;
  }

  /** Outside paint mode, a finger on the pixels scrolls the page. */
  #setPainting(painting) {
    const remote = this.#remote;
    const send = (makeMessage) => remote.inTurn(() => remote.ask(makeMessage()));
    const told = ({ undoable, error }) => {
      this.#say(error ?? "");
      if (!error) this.#find("#undo").disabled = !undoable;
    };
    this.#painter = painting ? new Painter(send, told) : undefined;
    this.#lastPoint = undefined;
    this.#find("#undo").disabled = true;
    this.#find("#tools").hidden = !painting;
    this.#find("#mode").textContent = painting ? "Done" : "Paint";
    this.#find("#mode").ariaPressed = String(painting);
    this.#find("canvas").classList.toggle("paintable", painting);
    this.#grid.setPainting(painting);
    if (painting) this.#patterns.refresh();
  }

  #showPages() {
    const { page, pages, label, canZoom, zoomed } = this.#grid;
    Object.assign(this.#find("#zoom"), { hidden: !canZoom, textContent: zoomed ? "Zoom out" : "Zoom in" });
    this.#find("#pages").hidden = pages < 2;
    this.#find("#pages span").textContent = label;
    Object.assign(this.#find("#pages input"), { max: pages - 1, value: page });
    this.#find("#earlier").disabled = page === 0;
    this.#find("#later").disabled = page === pages - 1;
  }

  #update() {
    if (!this.#hass || !this.#config) return;
    const { entity, name } = this.#config;
    const state = this.#hass.states[entity];
    this.#find("h2").textContent = name || fullName(this.#hass, entity);
    this.#find("#power").textContent = state?.state === "on" ? "Turn off" : "Turn on";
    const whitesOnly = state?.attributes.supported_color_modes?.length === 1;
    this.#offer(whitesOnly ? WHITE_SWATCHES : COLOR_SWATCHES);
    if (this.#painter) this.#patterns.follow(state?.attributes.effect_list);
    this.#watch();
  }

  #offer(swatches) {
    if (swatches === this.#swatches) return;
    this.#swatches = swatches;
    const holder = this.#find("#swatches");
    const choose = (chosen, value) => {
      this.#brush = value;
      for (const each of holder.children) each.ariaPressed = String(each === chosen);
    };
    holder.replaceChildren(
      ...swatches.map(({ label, value }) => {
        const button = Object.assign(document.createElement("button"), { title: label });
        button.onclick = () => choose(button, value);
        return button;
      }),
    );
    if (swatches === COLOR_SWATCHES) {
      const picker = document.createElement("input");
      Object.assign(picker, { type: "color", value: "#ff40a0", title: "Another color" });
      picker.onclick = picker.oninput = () => choose(picker, picker.value);
      holder.append(picker);
    }
    choose(holder.firstChild, swatches[0].value);
    this.#colorSwatches();
  }

  #colorSwatches() {
    const buttons = this.#find("#swatches").children;
    this.#swatches.forEach(({ value }, at) => (buttons[at].style.background = cssOf(value, this.#frame)));
  }

  /** Frames cost the board time, so they flow only while someone can see them. */
  #watch = () => {
    const visible = this.isConnected && this.#onScreen && !document.hidden;
    const state = this.#hass?.states[this.#config?.entity];
    // Home Assistant refuses the subscription while it is starting, so that counts as a change.
    const wanted = visible && state ? `${state.entity_id} ${this.#hass.config.state}` : undefined;
    if (visible && this.#hass && !state) this.#say("This light does not exist.");
    if (wanted === this.#watching?.wanted) return;
    this.#watching?.stop.then((unsubscribe) => unsubscribe?.()).catch(() => {});
    this.#watching = undefined;
    if (!wanted) return;
    const request = { type: "pixelchain/subscribe_frames", entity_id: state.entity_id };
    const stop = this.#hass.connection
      .subscribeMessage((frame) => this.#showFrame(frame), request)
      .catch((error) => this.#say(messageOf(error)));
    this.#watching = { wanted, stop, available: undefined };
  };

  #showFrame(frame) {
    if (!this.#watching) return;
    if (frame.available !== this.#watching.available) {
      this.#say(frame.available ? "" : "The controller is unavailable.");
    }
    this.#watching.available = frame.available;
    this.#find("canvas").style.opacity = frame.available ? 1 : 0.3;
    if (!frame.available) return;
    const looksTheSame = this.#frame && eyeFor(this.#frame) === eyeFor(frame);
    this.#frame = frame;
    if (!looksTheSame) this.#colorSwatches();
    this.#grid.show(decodeFrame(frame), frame.shape);
  }

  /** Paint every pixel on the way, since a quick pointer skips some. */
  #stroke(event) {
    const { clientX: x, clientY: y } = this.#lastPoint;
    const [dx, dy] = [event.clientX - x, event.clientY - y];
    const steps = Math.ceil(Math.hypot(dx, dy) / 2) + 1;
    const pixels = Array.from({ length: steps }, (_, step) => (step + 1) / steps).map((share) =>
      this.#grid.pixelAt({ clientX: x + dx * share, clientY: y + dy * share }),
    );
    this.#lastPoint = event;
    this.#painter.add(pixels.filter((pixel) => pixel !== undefined));
  }

  /** It does what its button says, whatever the strokes before it do to the light. */
  async #switch() {
    const { entity } = this.#config;
    const action = this.#hass.states[entity]?.state === "on" ? "turn_off" : "turn_on";
    try {
      await this.#remote.inTurn(() => this.#remote.act("light", action));
      this.#say("");
    } catch (error) {
      this.#say(messageOf(error));
    }
  }
}

// The front end swaps the element registry as it starts, and would not find an earlier entry.
customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get("pixelchain-card")) return;
  customElements.define("pixelchain-card", PixelChainCard);
  (window.customCards ??= []).push({
    type: "pixelchain-card",
    name: "PixelChain",
    description: "Shows a chain's pixels live, and lets you paint them.",
    preview: true,
  });
});
