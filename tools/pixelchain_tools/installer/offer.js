// Says what a board that has MicroPython holds, and asks what to do with it.

import { isNewer } from "firmware";
import { payload } from "payload";

let isAnswered = false; // After a failure, the boxes stay as the user left them.

export function forgetAnswers() {
  isAnswered = false;
  document.forms.erase.reset();
}

function aboutRelease({ chip, micropython, release, strangers, objection }) {
  const { version } = payload;
  const found = `This ${chip} has MicroPython ${micropython}`;
  if (!release) {
    const detail = `${found}. Nothing ${strangers.length ? "is erased" : "needs erasing"}.`;
    return { title: `Install PixelChain ${version}?`, verb: "Install", detail };
  }
  const detail = `${found} and PixelChain ${release}.`;
  if (isNewer(release, version)) {
    const warning =
      `This page has PixelChain ${version}, which is older. An older release may not read the ` +
      "settings of a newer one. Look for a newer copy of this page.";
    const downgrade = !objection && `Downgrade to ${version}`;
    return { title: "This board has a newer PixelChain", detail, warning, downgrade };
  }
  const [verb, joint] = release === version ? ["Reinstall", ""] : ["Upgrade", " to"];
  const title = `${verb}${joint} PixelChain ${version}?`;
  return { title, verb, detail: `${detail} Its chains, its key and all other settings are kept.` };
}

// The offer of the MicroPython that uses the board's PSRAM.
function aboutPsram({ psram, pins, micropython, release }) {
  if (!psram || psram.isNeeded === false || isNewer(release ?? "", payload.version)) return {};
  const taken = psram.pins.find((pin) => pins.includes(pin));
  if (taken !== undefined) {
    const psramObjection = `Its PSRAM stays unused, since that needs GPIO ${taken}, which the set-up uses.`;
    return psram.isNeeded ? { psramObjection } : {};
  }
  return {
    psram: psram.isNeeded ? `Use its ${psram.kind} PSRAM.` : `This board has ${psram.boards}.`,
    psramDetail: `It then gets the MicroPython ${payload.imageVersion} for that, and holds more pixels. Nothing is erased.`,
    isAdvised: Boolean(psram.isNeeded) && !isNewer(micropython, payload.imageVersion),
  };
}

// Resolves to the `choice` ("copy", "wifi", "erase" or "cancel"), and the boxes `psram` and `move`.
export async function askWhatToDo(repl, board) {
  if (board.objection && !isNewer(board.release ?? "", payload.version)) return { choice: "erase" };
  const values = { ...aboutRelease(board), ...aboutPsram(board) };
  const form = document.forms.copy;
  if (!isAnswered) [form.move.checked, form.psram.checked] = [false, Boolean(values.isAdvised)];
  isAnswered = true;
  const { release, aside } = board;
  const network = values.verb && board.network;
  const strangers = board.strangers.join(", ");
  const { choice, psram, move } = await repl.ask("copy", { ...values, release, network, strangers, aside });
  return { choice, psram: values.psram && psram, move: network && move };
}
