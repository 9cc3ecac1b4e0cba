// Puts PixelChain on a board that has MicroPython.

import { psramBuild } from "builds";
import { unsupportedChip } from "loader";
import { fromBase64, payload } from "payload";
import { BoardError } from "repl";

// Plain enough for any MicroPython.
const FACTS = `import json, os, sys
i = sys.implementation
print(json.dumps([i.version[:3], os.uname().machine, getattr(i, "_mpy", 0)]))`;
// The standard builds. They have their files where the builds for PSRAM look for them.
const STANDARD_MACHINE = /^Generic ESP32(S3)? module with ESP32(S3)?$/;

export function isNewer(version, than) {
  const [these, those] = [version, than].map((text) => (text.match(/\d+/g) ?? []).slice(0, 3));
  return these.map((number, at) => number - (those[at] ?? 0)).find(Boolean) > 0;
}

// Without this, a board whose files cannot be read could never be started afresh.
async function survey(repl) {
  try {
    return await repl.call("survey");
  } catch (error) {
    if (!(error instanceof BoardError)) throw error;
    return { objection: "Its MicroPython answers, but its files cannot be read." };
  }
}

// What the board is, and in `objection` why its MicroPython will not do.
export async function examine(repl) {
  const [version, machine, mpy] = await repl.value(FACTS);
  const family = machine.match(/ESP32-?([CHPS]\d+)/);
  const chip = family ? `ESP32-${family[1]}` : machine.includes("ESP32") ? "ESP32" : machine;
  if (!payload.chips.includes(chip)) throw unsupportedChip(chip);
  const [major, minor] = payload.oldestMicroPython;
  const architecture = payload.architectures[(mpy >> 10) & 15];
  const isOld = (version[0] - major || version[1] - minor) < 0;
  const fits = !isOld && (mpy & 0x3ff) === payload.mpyVersion && architecture in payload.firmware;
  const found = isOld ? {} : await survey(repl);
  const readRegister = (address) => repl.call("register", [address]);
  return {
    psram: fits && !found.objection && STANDARD_MACHINE.test(machine) ? await psramBuild(chip, readRegister) : null,
    chip,
    architecture,
    micropython: version.join("."),
    objection: fits ? null : `Its MicroPython, ${version.join(".")}, cannot run PixelChain.`,
    ...found,
  };
}

// Into the spare slot, so that a pulled cable leaves the old version whole.
export async function copyFirmware(repl, architecture, onProgress) {
  const files = payload.firmware[architecture].map(([name, text]) => [name, fromBase64(text)]);
  const total = files.reduce((sum, [, content]) => sum + content.length, 0);
  await repl.call("set_strangers_aside", [], 60000);
  const slot = await repl.call("spare_slot");
  await repl.call("empty_folder", [slot], 60000);
  let done = 0;
  for (const [name, content] of files) {
    await repl.write(`${slot}/${name}`, content, (bytes) => onProgress((done += bytes) / total));
  }
  await repl.call("start_from", [slot]);
  await repl.write("main.py.tmp", fromBase64(payload.loader));
  await repl.run('import os\nos.rename("main.py.tmp", "main.py")');
}
