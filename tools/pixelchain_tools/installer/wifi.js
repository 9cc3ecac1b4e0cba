// Gives a board its network. Only settings that work are stored.

import { fromHex, payload, utf8 } from "payload";
import { busy } from "view";

const FAILURES = {
  not_found: (ssid) => `The board cannot see “${ssid}”. Check its name, and that it offers 2.4 GHz.`,
  rejected: (ssid) => `“${ssid}” did not let the board in. Check the password.`,
  radio_failed: () => "The board's radio failed to start. Try again, or on a stronger USB port.",
  newer_format: () => "A newer PixelChain stored the Wi-Fi settings. Change them with its installer.",
};
const NO_NETWORKS = "The board found no networks. Look again, or type the name.";

// With no password, this is the stored network. Resolves to an `address` or a `problem`.
async function join(repl, ssid, password) {
  if (utf8(ssid).length > 32 || utf8(password ?? "").length > 64) {
    return { problem: "A network's name has at most 32 bytes, and its password at most 64." };
  }
  busy(`Joining “${ssid}”`, "This can take half a minute.");
  const network = password === null ? [null, ""] : [ssid, password];
  const { patienceMs } = payload;
  const outcome = await repl.call("join", [...network, patienceMs], 2 * patienceMs + 30000);
  return outcome in FAILURES ? { problem: FAILURES[outcome](ssid) } : { address: outcome };
}

// Resolves to a `problem` if there are none.
async function offerNetworks(repl) {
  busy("Looking for Wi-Fi networks");
  const names = (await repl.call("networks")).map((hex) => new TextDecoder().decode(fromHex(hex)));
  const options = [...new Set(names)].map((name) => new Option("", name));
  document.getElementById("networks").replaceChildren(...options);
  return names.length ? {} : { problem: NO_NETWORKS };
}

// Resolves to the board's `address`, or to the `problem` with the network that it keeps.
export async function setUpWifi(repl, wantsAnother) {
  const stored = await repl.call("stored_network");
  const kept = stored && !wantsAnother ? await join(repl, stored, null) : null;
  if (kept?.address) return kept;
  const skip = stored ? `Keep “${stored}”` : "Later, from a phone";
  let outcome = { ...(await offerNetworks(repl)), ...kept };
  while (!outcome.address) {
    const { choice, ssid, password } = await repl.ask("wifi", { problem: outcome.problem, skip });
    if (choice === "skip") return stored ? (kept ?? join(repl, stored, null)) : {};
    outcome = await (choice === "scan" ? offerNetworks(repl) : join(repl, ssid, password));
  }
  return outcome;
}
