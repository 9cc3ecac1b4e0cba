// Home Assistant's components and dialogs, and a short way to build with them.

/**
 * The front end defines a component only when one of its own pages needs it. The dashboard's code
 * has all that we use, so it is loaded as the router would load it.
 */
export async function loadComponents() {
  if (window.loadCardHelpers) return;
  const router = document.createElement("partial-panel-resolver");
  const { routes } = router._getRoutes([{ component_name: "lovelace", url_path: "dashboard" }]);
  await routes.dashboard.load();
}

/** An element. Strings among its children become text, never markup. */
export function make(tag, { attributes = {}, on = {}, ...properties } = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const [name, listener] of Object.entries(on)) element.addEventListener(name, listener);
  element.append(...children.flat().filter(Boolean));
  return element;
}

export const icon = (name, slot = "") => make("ha-icon", { icon: `mdi:${name}`, slot });

export const iconButton = (name, label, onclick, properties = {}) =>
  make("ha-icon-button", { label, onclick, ...properties }, icon(name));

export const button = (text, onclick, properties = {}) =>
  make("ha-button", { appearance: "plain", size: "s", onclick, ...properties }, text);

export const card = (title, ...children) =>
  make("ha-card", {}, make("h2", {}, title), ...children);

export const hint = (text) => make("p", { className: "hint" }, text);

export const alert = (alertType, ...children) => make("ha-alert", { alertType }, ...children);

export const fire = (element, type, detail) =>
  element.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));

export const toast = (element, message) => fire(element, "hass-notification", { message });

/** Home Assistant's prompt does not take Enter for an answer by itself. */
export async function prompt(element, options) {
  const onKey = (event) => {
    const [input, ...around] = event.composedPath();
    if (event.key !== "Enter" || event.isComposing || input.localName !== "input") return;
    const dialog = around.find(({ localName }) => localName === "dialog-box");
    dialog?.shadowRoot.querySelector('[slot="primaryAction"]')?.click();
  };
  window.addEventListener("keydown", onKey, true);
  try {
    return await (await window.loadCardHelpers()).showPromptDialog(element, options);
  } finally {
    window.removeEventListener("keydown", onKey, true);
  }
}
