// Each use of the front end's insides, which any release of Home Assistant may change.
// Each has a fallback, and its loss is logged once.

const logged = new Set();
let unloaded = false; // The components are missing for a reason that has been logged.

function lost(name, cost) {
  if (logged.has(name)) return;
  logged.add(name);
  console.warn(`PixelChain: Home Assistant's front end no longer has ${name}, so ${cost}.`);
}

/**
 * The front end defines a component only when one of its own pages needs it. The dashboard's code
 * has all that we use, so it is loaded as the router would load it.
 */
export async function loadComponents() {
  unloaded = false;
  if (window.loadCardHelpers) return;
  try {
    const router = document.createElement("partial-panel-resolver");
    const { routes } = router._getRoutes([{ component_name: "lovelace", url_path: "dashboard" }]);
    await routes.dashboard.load();
  } catch {
    unloaded = true;
    lost("_getRoutes", "the studio has plain controls unless a dashboard is opened first");
  }
}

// Dialogs

async function dialog(name) {
  const helpers = await window.loadCardHelpers?.();
  if (helpers?.[name]) return helpers[name];
  if (helpers || !unloaded) lost(helpers ? name : "loadCardHelpers", "the browser's own dialogs ask instead");
  return undefined;
}

export async function confirm(element, options) {
  const show = await dialog("showConfirmationDialog");
  return show ? show(element, options) : window.confirm([options.title, options.text].filter(Boolean).join("\n"));
}

/** Home Assistant's prompt does not take Enter for an answer by itself. */
export async function prompt(element, options) {
  const show = await dialog("showPromptDialog");
  if (!show) return window.prompt(`${options.title}\n${options.text}`, options.defaultValue);
  const onKey = (event) => {
    const [input, ...around] = event.composedPath();
    if (event.key !== "Enter" || event.isComposing || input.localName !== "input") return;
    const box = around.find(({ localName }) => localName === "dialog-box");
    const button = box?.shadowRoot?.querySelector('[slot="primaryAction"]');
    if (button) button.click();
    else lost("dialog-box's primaryAction", "Enter may not confirm a name");
  };
  window.addEventListener("keydown", onKey, true);
  try {
    return await show(element, options);
  } finally {
    window.removeEventListener("keydown", onKey, true);
  }
}

// Components, and the plain elements that stand in for them

const plain = (tag, properties) => Object.assign(document.createElement(tag), properties);

/** An element with this markup around its children, and the part of it that `selector` finds. */
function wrapper(markup, selector) {
  const element = plain("div");
  element.attachShadow({ mode: "open" }).innerHTML = markup;
  return [element, element.shadowRoot.querySelector(selector)];
}

const withSetters = (element, setters) =>
  Object.defineProperties(element, Object.fromEntries(Object.entries(setters).map(([name, set]) => [name, { set }])));

const labelled = (element) => withSetters(element, { label: (text) => (element.ariaLabel = element.title = text) });

const send = (element, type, detail) =>
  element.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));

const STAND_INS = {
  "ha-alert": () => plain("div", { role: "alert" }),
  "ha-button": () => plain("button"),
  "ha-card": () => plain("div"),
  "ha-dropdown-item": () => plain("button", { role: "menuitem" }),
  "ha-icon": () => plain("span", { ariaHidden: "true", textContent: "•" }),
  "ha-icon-button": () => labelled(plain("button")),
  "ha-slider": () => labelled(plain("input", { type: "range" })),

  "ha-dropdown"() {
    const [element, items] = wrapper('<slot name="trigger"></slot><div role="menu" hidden><slot></slot></div>', "div");
    element.addEventListener("click", () => (items.hidden = !items.hidden));
    return element;
  },

  "ha-expansion-panel"() {
    const [element, details] = wrapper("<details><summary></summary><slot></slot></details>", "details");
    details.firstChild.onclick = () => send(element, "expanded-will-change", { expanded: !details.open });
    Object.defineProperty(element, "expanded", { get: () => details.open, set: (open) => (details.open = open) });
    return withSetters(element, { header: (text) => (details.firstChild.textContent = text) });
  },

  /** Only for choosing one of our lights. */
  "ha-selector"() {
    const [element, select] = wrapper('<select aria-label="Light" style="font: inherit; padding: 8px"></select>', "select");
    select.onchange = () => send(element, "value-changed", { value: select.value });
    let listed;
    const hass = ({ entities, states }) => {
      const lights = Object.values(entities)
        .filter(({ platform, entity_id: id }) => platform === "pixelchain" && id.startsWith("light.") && states[id])
        .map(({ entity_id: id }) => [states[id].attributes.friendly_name, id]);
      if (listed !== String(lights)) select.replaceChildren(...lights.map((light) => new Option(...light)));
      listed = String(lights);
    };
    return withSetters(element, { hass, value: (id) => (select.value = id) });
  },

  "ha-switch"() {
    const [element, box] = wrapper('<label><input type="checkbox"> <slot></slot></label>', "input");
    box.onchange = () => send(element, "change");
    return Object.defineProperty(element, "checked", { get: () => box.checked, set: (on) => (box.checked = on) });
  },

  "ha-top-app-bar-fixed"() {
    const [element, menu] = wrapper(
      `<header style="display: flex; align-items: center; gap: 16px; padding: 8px 16px">
        <slot name="navigationIcon"><button aria-label="Sidebar">☰</button></slot>
        <b style="flex: 1"><slot name="title"></slot></b><slot name="actionItems"></slot>
      </header><slot></slot>`,
      "button",
    );
    menu.onclick = () => send(element, "hass-toggle-menu");
    return element;
  },
};

/** Like `createElement`. A stand-in has the name of its component in `data-for`. */
export function create(tag) {
  // A menu knows only items of its own kind.
  const needed = tag.startsWith("ha-dropdown") ? ["ha-dropdown", "ha-dropdown-item"] : [tag];
  const missing = STAND_INS[tag] && needed.find((name) => !customElements.get(name));
  if (!missing) return document.createElement(tag);
  if (!unloaded) lost(missing, "the studio has a plain control in its place");
  const element = STAND_INS[tag]();
  element.dataset.for = tag;
  return element;
}

/** Calls `choose` when this item of a menu is chosen. */
export function whenChosen(dropdown, item, choose) {
  if (item.dataset.for) return item.addEventListener("click", choose);
  let told = false;
  dropdown.addEventListener("wa-select", ({ detail }) => {
    if (detail?.item !== item) return;
    told = true;
    choose();
  });
  return item.addEventListener("click", () =>
    setTimeout(() => {
      if (told) return;
      lost("wa-select", "menus take clicks but no keys");
      choose();
    }),
  );
}

/** Calls `change` with whether the panel is open, if possible before it starts to move. */
export function whenFolded(panel, change) {
  let open = panel.expanded;
  panel.addEventListener("expanded-will-change", ({ detail }) => change((open = detail.expanded)));
  new MutationObserver(() => {
    if (panel.expanded === open) return;
    lost("expanded-will-change", "a layer opens without sliding");
    change((open = panel.expanded));
  }).observe(panel, { attributeFilter: ["expanded"] });
}

// The editor of YAML

/**
 * Has an `element`, its `text()`, whether it `isMarked()` as wrong, `show(value)`, and `open(text)`,
 * which gives it the focus and puts the text in or, without one, selects all.
 */
export function yamlEditor(onTyped) {
  const element = plain("ha-yaml-editor", { copyClipboard: true, disableFullscreen: true });
  const missing = customElements.get("ha-yaml-editor")
    ? ["setValue", "yaml", "codemirror"].filter((name) => !(name in element)).map((name) => `ha-yaml-editor's ${name}`)
    : ["ha-yaml-editor"];
  if (missing.length) {
    if (!unloaded) lost(missing[0], "an effect's text is JSON in a plain box, which also takes YAML");
    return plainEditor(onTyped);
  }
  element.addEventListener("value-changed", onTyped);
  return {
    element,
    text: () => element.yaml,
    isMarked: () => element.isValid === false,
    show: (value) => element.setValue(value),
    async open(text) {
      // The code editor loads when it is first shown.
      while (element.isConnected && !element.codemirror) await new Promise(requestAnimationFrame);
      const view = element.codemirror;
      const to = view?.state.doc.length;
      view?.dispatch(text === undefined ? { selection: { anchor: 0, head: to } } : { changes: { from: 0, to, insert: text } });
      view?.focus();
    },
  };
}

function plainEditor(onTyped) {
  const element = plain("textarea", { rows: 16, spellcheck: false, ariaLabel: "YAML", oninput: onTyped });
  return {
    element,
    text: () => element.value,
    isMarked: () => false,
    show: (value) => (element.value = JSON.stringify(value, null, 2)),
    open(text) {
      element.focus();
      if (text === undefined) return element.select();
      element.value = text;
      return onTyped();
    },
  };
}
