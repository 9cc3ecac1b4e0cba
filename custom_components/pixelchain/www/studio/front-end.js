// Home Assistant's components, and a short way to build with them.

import { create } from "../insides.js";

/** An element. Strings among its children become text, never markup. */
export function make(tag, { attributes = {}, on = {}, ...properties } = {}, ...children) {
  const element = Object.assign(create(tag), properties);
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
