// What the build put in the page, and the ways that bytes are spelt.

export const payload = JSON.parse(document.getElementById("payload").textContent);

export const utf8 = (text) => new TextEncoder().encode(text);
// These two keep one byte to a character.
export const toLatin = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
export const fromLatin = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
export const fromBase64 = (text) => fromLatin(atob(text));
export const toHex = (bytes) => Array.from(bytes, (b) => b.toString(16).padStart(2, "0")).join("");
export const fromHex = (hex) => Uint8Array.from(hex.match(/../g), (pair) => parseInt(pair, 16));
