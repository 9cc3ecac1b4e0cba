// From a board on a cable to one that Home Assistant can find.

import { copyFirmware, examine } from "firmware";
import { sleep } from "line";
import { Loader } from "loader";
import { payload, toHex } from "payload";
import { Repl } from "repl";
import { Advice, ask, busy, show } from "view";
import { setUpWifi } from "wifi";

const BOOT_MS = 2000;
const NO_MICROPYTHON =
  "No MicroPython answers, and PixelChain runs on that. (To upgrade a board that has PixelChain, " +
  "cancel, press RESET, and connect again without BOOT.)";
const NO_PORT =
  "No port was chosen. If your board was not listed, try another cable, since many only charge. " +
  "Some boards need a driver for their CP210x or CH340 chip.";

// Asks until a port is chosen. The browser shows its list only straight after a click.
async function choosePort(formId, values) {
  for (;;) {
    await ask(formId, values);
    try {
      return await navigator.serial.requestPort();
    } catch (error) {
      if (error.name !== "NotFoundError") throw error;
      [formId, values] = formId === "reconnect" ? [formId] : ["failed", { advice: NO_PORT }];
    }
  }
}

// Resolves to whether MicroPython was flashed.
async function flashMicroPython(port, reason) {
  busy("Finding out which chip it is", "If this takes long, hold the board's BOOT button down.");
  const loader = await Loader.open(port);
  try {
    if ((await ask("erase", { chip: loader.chip, reason })).choice !== "erase") return false;
    busy("Erasing the flash");
    await loader.erase();
    await loader.writeMicroPython(busy("Writing MicroPython"));
    return true;
  } finally {
    await loader.restart();
  }
}

async function awaitMicroPython(port) {
  for (;;) {
    busy("Starting MicroPython");
    await sleep(BOOT_MS);
    const repl = await Repl.open(port, { attempts: 6, reset: false }).catch(() => null);
    if (repl) return repl;
    port = await choosePort("reconnect");
  }
}

async function askToCopy(repl, board) {
  const found = `This ${board.chip} has MicroPython ${board.micropython}`;
  document.forms.copy.reset();
  if (!board.hasPixelChain) {
    const loss = board.hasProgram ? "Its main.py will be replaced." : "Nothing needs erasing.";
    const title = `Install PixelChain ${payload.version}?`;
    return ask("copy", { title, verb: "Install", detail: `${found}. ${loss}` });
  }
  return ask("copy", {
    title: `Upgrade to PixelChain ${payload.version}?`,
    verb: "Upgrade",
    detail: `${found} and PixelChain. Its chains, its key and all other settings are kept.`,
    network: await repl.call("stored_network"),
  });
}

// Resolves to what the last page shows.
async function installOn(repl, architecture, wantsAnotherNetwork) {
  await copyFirmware(repl, architecture, busy("Copying PixelChain"));
  const [key, paired] = await repl.call("key", [toHex(crypto.getRandomValues(new Uint8Array(16)))]);
  const address = (await setUpWifi(repl, wantsAnotherNetwork)) ?? "none yet";
  const name = await repl.call("name");
  const portal = !(await repl.call("stored_network")) && `PixelChain-${name}`;
  const host = `pixelchain-${name}.local`;
  return { version: payload.version, address, host, key, portal, paired, unpaired: !paired };
}

// Resolves to nothing if the user cancels.
async function install(port) {
  busy("Looking at the board", "This takes up to ten seconds.");
  let repl = await Repl.open(port, { attempts: 3, reset: true });
  try {
    let reason = NO_MICROPYTHON;
    if (repl) {
      const board = await examine(repl);
      const { choice, move } = board.objection ? { choice: "erase" } : await askToCopy(repl, board);
      if (choice === "copy") return await installOn(repl, board.architecture, move);
      if (choice === "cancel") return;
      reason = board.objection ?? "It gets a new MicroPython, and a new key.";
      await repl.close();
      repl = null;
    }
    if (!(await flashMicroPython(port, reason))) return;
    repl = await awaitMicroPython(port);
    const board = await examine(repl);
    if (board.objection) throw new Advice(board.objection);
    return await installOn(repl, board.architecture);
  } finally {
    await repl?.restart();
  }
}

function explain(error) {
  const advice = error instanceof Advice ? error.message : "Something unexpected went wrong.";
  const cause = error instanceof Advice ? error.cause : error;
  return { advice, cause: cause?.message ?? cause };
}

async function serve() {
  const stayHere = (event) => event.preventDefault();
  for (let page = ["start"]; ; ) {
    try {
      const port = await choosePort(...page);
      addEventListener("beforeunload", stayHere);
      const result = await install(port);
      page = result ? ["done", result] : ["start"];
    } catch (error) {
      page = ["failed", explain(error)];
    }
    removeEventListener("beforeunload", stayHere);
  }
}

if (payload.repository) {
  const [owner, repository] = payload.repository.split("/");
  const query = new URLSearchParams({ owner, repository, category: "integration" });
  // Home Assistant 2026.11 and newer lead this link to the Marketplace.
  const href = `https://my.home-assistant.io/redirect/hacs_repository/?${query}`;
  Object.assign(document.getElementById("integration"), { href, hidden: false });
}
if (navigator.serial) serve();
else {
  const reason = isSecureContext
    ? "It has no Web Serial. Open this page in Chrome or Edge, on a computer."
    : "Web Serial works only on a page that comes over https, from localhost, or from a file.";
  show("unsupported", { reason });
}
