// Gives a board its network. Only settings that work are stored.

import { fromHex, payload, utf8 } from "payload";
import { ask, busy } from "view";

const FAILURES = {
  not_found: (ssid) => `The board cannot see “${ssid}”. Check its name, and that it offers 2.4 GHz.`,
  rejected: (ssid) => `“${ssid}” did not let the board in. Check the password.`,
};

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

async function offerNetworks(repl) {
  busy("Looking for Wi-Fi networks");
  const names = (await repl.call("networks")).map((hex) => new TextDecoder().decode(fromHex(hex)));
  const options = [...new Set(names)].map((name) => new Option("", name));
  document.getElementById("networks").replaceChildren(...options);
}

// Resolves to the board's address, if it is on a network.
export async function setUpWifi(repl, wantsAnother) {
  const stored = await repl.call("stored_network");
  let outcome = stored && !wantsAnother ? await join(repl, stored, null) : {};
  if (!outcome.address) await offerNetworks(repl);
  while (!outcome.address) {
    const skip = stored ? `Keep “${stored}”` : "Later, from a phone";
    const { choice, ssid, password } = await ask("wifi", { problem: outcome.problem, skip });
    if (choice === "skip") break;
    outcome = await join(repl, ssid, password);
  }
  return outcome.address;
}
