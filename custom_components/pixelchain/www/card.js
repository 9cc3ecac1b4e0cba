// The dashboard card: a light's pixels, live, with a brush.

import { COLOR_SWATCHES, WHITE_SWATCHES, cssOf, decodeFrame, eyeFor } from "./colors.js";
import { PixelGrid } from "./grid.js";
import { Painter } from "./painter.js";

const TEMPLATE = `
  <style>
    ha-card { padding: 16px; height: 100%; box-sizing: border-box; }
    header, .row { display: flex; align-items: center; gap: 8px; }
    header { margin-bottom: 12px; }
    h2 { flex: 1; margin: 0; font-size: 1.15rem; font-weight: 500; overflow-wrap: anywhere; }
    canvas { display: block; width: 100%; height: 0; }
    canvas.paintable { cursor: crosshair; touch-action: none; }
    .row { margin-top: 14px; }
    #swatches { flex-wrap: wrap; }
    #swatches > * {
      width: 36px; height: 36px; padding: 0; border-radius: 50%; cursor: pointer;
      border: 1px solid var(--outline-color, #8886); background: none;
    }
    #swatches > [aria-pressed="true"] { outline: 3px solid var(--primary-color); outline-offset: 1px; }
    #swatches > input { background: conic-gradient(red, yellow, lime, cyan, blue, magenta, red); }
    #swatches > input::-webkit-color-swatch-wrapper { padding: 9px; }
    #swatches > input::-webkit-color-swatch { border: 0; border-radius: 50%; }
    form input, .action {
      box-sizing: border-box; height: 40px; padding: 0 14px; border-radius: 20px; font: inherit;
      border: 1px solid var(--outline-color, #8886); background: none;
      color: var(--primary-text-color);
    }
    form input { flex: 1; width: 7em; border-radius: 8px; }
    .action { color: var(--primary-color); font-weight: 500; cursor: pointer; white-space: nowrap; }
    .action:disabled { color: var(--disabled-text-color); cursor: default; }
    #mode[aria-pressed="true"] { background: var(--primary-color); color: var(--text-primary-color); }
    #pages .action { width: 40px; padding: 0; }
    #pages label { flex: 1; text-align: center; color: var(--secondary-text-color); }
    #pages input { display: block; width: 100%; margin: 0; accent-color: var(--primary-color); }
    #message { margin: 12px 0 0; color: var(--secondary-text-color); overflow-wrap: anywhere; }
    #message:empty, [hidden] { display: none !important; }
  </style>
  <ha-card>
    <header>
      <h2></h2>
      <button id="mode" class="action"></button>
      <button id="power" class="action"></button>
    </header>
    <canvas role="img" aria-label="The light's pixels"></canvas>
    <div id="tools">
      <div id="pages" class="row">
        <button id="earlier" class="action" aria-label="Earlier pixels">&lsaquo;</button>
        <label><span></span><input type="range" min="0" value="0"></label>
        <button id="later" class="action" aria-label="Later pixels">&rsaquo;</button>
      </div>
      <div id="swatches" class="row" role="group" aria-label="Brush color"></div>
      <div class="row">
        <button id="undo" class="action">Undo</button>
        <button id="fill" class="action">Fill</button>
      </div>
      <form class="row">
        <input aria-label="Pattern name" placeholder="Pattern name" maxlength="40" required>
        <button class="action">Save</button>
      </form>
    </div>
    <p id="message" role="status"></p>
  </ha-card>`;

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
    this.#find("#power").onclick = () => this.#call("light", "toggle");
    this.#find("#mode").onclick = () => this.#setPainting(!this.#painter);
    this.#find("#undo").onclick = () => this.#painter.undo();
    this.#find("#fill").onclick = () => {
      this.#painter.begin(this.#brush);
      this.#painter.add(Array(this.#grid.length).keys());
    };
    this.#find("#earlier").onclick = () => this.#grid.turnTo(this.#grid.page - 1);
    this.#find("#later").onclick = () => this.#grid.turnTo(this.#grid.page + 1);
    this.#find("#pages input").oninput = ({ target }) => this.#grid.turnTo(target.valueAsNumber);
    this.#find("form").onsubmit = (event) => {
      event.preventDefault();
      this.#save(this.#find("form input").value);
    };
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
    const send = (message) => this.#hass.callWS({ ...message, entity_id: this.#config.entity });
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
    this.#grid.zoom(painting);
  }

  #showPages() {
    const { page, pages, first, last } = this.#grid;
    this.#find("#pages").hidden = pages < 2;
    this.#find("#pages span").textContent = `Pixels ${first} to ${last}`;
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
      .catch((error) => this.#say(error.message));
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
    this.#grid.show(decodeFrame(frame));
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

  async #save(name) {
    if (await this.#call("pixelchain", "save_pattern", { name })) {
      this.#say(`Saved. ${name.trim()} is now in the effect list.`);
    }
  }

  async #call(domain, action, data = {}) {
    try {
      await this.#hass.callService(domain, action, data, { entity_id: this.#config.entity }, false);
      this.#say("");
      return true;
    } catch (error) {
      this.#say(error.message);
      return false;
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
