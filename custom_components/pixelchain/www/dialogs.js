// How the card and the studio ask a question, and word an error.

export { confirm, prompt } from "./insides.js";

/**
 * A lost connection rejects with a bare number, or with the error one level down.
 * Home Assistant puts a heading of its own before an action's refusal.
 */
export const messageOf = (error) =>
  (error?.message ?? error?.error?.message ?? "Home Assistant is not connected.").replace(/^Validation error: /, "");
