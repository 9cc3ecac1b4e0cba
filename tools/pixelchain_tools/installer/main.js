// From a board on a cable to one that Home Assistant can find.

import { chooseImage } from "builds";
import { copyFirmware, examine, isNewer } from "firmware";
import { Unplugged, isNativeUsb, sleep, whilePlugged } from "line";
import { Loader } from "loader";
import { payload, toHex } from "payload";
import { askWhatToDo, forgetAnswers } from "offer";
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
const BLOCKED = "The browser does not let this page use serial ports. Allow them in its site settings.";
const NOT_STARTED =
  "MicroPython is on it, but does not answer on that port. Check the cable. A board with its own USB " +
  "comes back under another name. If it is not listed, or this page returns, press its RESET button " +
  "with BOOT let go.";
const LEFT_FOR_LOADER =
  "The board has left that port. Check the cable. A board with its own USB comes back under another " +
  "name when it is made ready for flashing.";
const UNEXPECTED = "Something unexpected went wrong. Press the board's RESET button, and try again.";
const UNFINISHED = "Replacing its MicroPython broke off. Its settings are still there.";

// The image of a replacement that broke off. No MicroPython may answer then, and yet the settings are there.
let unfinished = null;

// Asks until a port is chosen. The browser shows its list only straight after a click.
async function choosePort(formId, values) {
  for (;;) {
    await ask(formId, values);
    try {
      return await navigator.serial.requestPort();
    } catch (error) {
      if (error.name === "SecurityError") throw new Advice(BLOCKED, { cause: error });
      if (error.name !== "NotFoundError") throw error;
      if (formId !== "reconnect") [formId, values] = ["failed", { advice: NO_PORT }];
    }
  }
}

async function openLoader(port) {
  for (;;) {
    busy("Finding out which chip it is", "If this takes long, hold the board's BOOT button down.");
    try {
      return await Loader.open(port);
    } catch (error) {
      if (!(error instanceof Unplugged && isNativeUsb(port))) throw error;
    }
    port = await choosePort("reconnect", { reason: LEFT_FOR_LOADER });
  }
}

// Resolves to the button's `choice`, and the `image`.
async function askToErase(loader, reason) {
  const { chip, psram } = loader;
  const canFinish = unfinished?.chip === chip;
  const answers = await whilePlugged(
    loader.port,
    ask("erase", {
      chip,
      reason: canFinish ? UNFINISHED : reason,
      canFinish,
      fused: psram?.isNeeded && psram.kind,
      boards: psram?.isNeeded === undefined && psram?.boards,
    }),
  );
  if (answers.choice === "finish") return { choice: "finish", image: unfinished };
  const wantsPsram = psram && (psram.isNeeded ?? answers.psram);
  return { choice: answers.choice, image: loader.onlyImage ?? chooseImage(chip, wantsPsram) };
}

// With a `replacement`, nothing is erased. Resolves to the board's port, or to null on a cancel.
async function flashMicroPython(port, { reason, replacement }) {
  unfinished = replacement ?? unfinished;
  const loader = await openLoader(port);
  try {
    const { choice, image } =
      replacement?.chip === loader.chip ? { image: replacement } : await askToErase(loader, reason);
    if (choice === "cancel") return null;
    unfinished = choice === "erase" ? null : image;
    if (choice === "erase") {
      busy("Erasing the flash");
      await loader.erase();
    }
    await loader.writeMicroPython(image, busy("Writing MicroPython"));
    unfinished = null;
    return loader.port;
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
    port = await choosePort("reconnect", { reason: NOT_STARTED });
  }
}

// Resolves to what the last page shows.
async function installOn(repl, board, { choice, move }) {
  const copies = choice !== "wifi";
  if (copies) await copyFirmware(repl, board.architecture, busy("Copying PixelChain"));
  const [key, paired] = await repl.call("key", [toHex(crypto.getRandomValues(new Uint8Array(16)))]);
  const { address, problem } = await setUpWifi(repl, move || !copies);
  const name = await repl.call("name");
  const network = await repl.call("stored_network");
  return {
    version: copies ? payload.version : board.release,
    address: address ?? "none",
    host: `pixelchain-${name}.local`,
    key,
    aside: copies && board.strangers.length && board.aside,
    portal: `PixelChain-${name}`,
    homeless: !network,
    offline: network && problem,
    reconnects: paired && address,
    unpaired: !paired,
  };
}

// Resolves to nothing if the user cancels.
async function install(port) {
  busy("Looking at the board", "This takes up to ten seconds.");
  let repl = await Repl.open(port, { attempts: 3, reset: true });
  try {
    let answers = { move: unfinished && document.forms.copy.move.checked };
    let flashing = { reason: NO_MICROPYTHON };
    if (repl) {
      unfinished = null;
      const board = await examine(repl);
      answers = await askWhatToDo(repl, board);
      if (answers.choice === "cancel") return;
      const replaces = answers.choice === "copy" && answers.psram;
      if (answers.choice !== "erase" && !replaces) return await installOn(repl, board, answers);
      flashing = {
        reason: board.objection ?? "It gets a new MicroPython, and a new key.",
        replacement: replaces ? chooseImage(board.chip, true) : null,
      };
      await repl.close();
      repl = null;
    }
    port = await flashMicroPython(port, flashing);
    if (!port) return;
    repl = await awaitMicroPython(port);
    const board = await examine(repl);
    if (board.objection) throw new Advice(board.objection);
    // A replacement that was finished may have brought a newer release back to life.
    const isAgreed = answers.choice === "copy" || !isNewer(board.release ?? "", payload.version);
    return await installOn(repl, board, { ...answers, choice: isAgreed ? "copy" : "wifi" });
  } finally {
    await repl?.restart();
  }
}

function explain(error) {
  const advice = error instanceof Advice ? error.message : UNEXPECTED;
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
      forgetAnswers();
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
