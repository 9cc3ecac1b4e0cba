// Puts PixelChain on a board that has MicroPython.

import { unsupportedChip } from "loader";
import { fromBase64, payload } from "payload";

// Plain enough for any MicroPython.
const FACTS = `import json, os, sys
i = sys.implementation
print(json.dumps([i.version[:3], os.uname().machine, getattr(i, "_mpy", 0), os.listdir()]))`;

// What the board is, and in `objection` why its MicroPython will not do.
export async function examine(repl) {
  const [version, machine, mpy, files] = await repl.value(FACTS);
  const family = machine.match(/ESP32-?([CHPS]\d+)/);
  const chip = family ? `ESP32-${family[1]}` : machine.includes("ESP32") ? "ESP32" : machine;
  if (!payload.chips.includes(chip)) throw unsupportedChip(chip);
  const [major, minor] = payload.oldestMicroPython;
  const architecture = payload.architectures[(mpy >> 10) & 15];
  const isOld = (version[0] - major || version[1] - minor) < 0;
  const fits = !isOld && (mpy & 0x3ff) === payload.mpyVersion && architecture in payload.firmware;
  return {
    chip,
    architecture,
    micropython: version.join("."),
    objection: fits ? null : `Its MicroPython, ${version.join(".")}, cannot run PixelChain.`,
    hasPixelChain: files.includes("boot.json"),
    hasProgram: files.includes("main.py"),
  };
}

// Into the spare slot, so that a pulled cable leaves the old version whole.
export async function copyFirmware(repl, architecture, onProgress) {
  const files = payload.firmware[architecture].map(([name, text]) => [name, fromBase64(text)]);
  const total = files.reduce((sum, [, content]) => sum + content.length, 0);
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
