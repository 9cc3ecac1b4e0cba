// Chooses among MicroPython's builds for a chip.

import { payload } from "payload";

export const imageFor = (chip, variant) =>
  payload.images.find((image) => image.chip === chip && image.variant === variant);

// The chip's build for PSRAM, if this page holds it. `isNeeded` is undefined if the chip cannot tell.
export async function psramBuild(chip, readRegister) {
  const build = payload.psram[chip];
  if (!build || !imageFor(chip, build.variant)) return null;
  const kind = build.fused_kinds[(await readRegister(build.fuse_address)) & build.fuse_mask];
  return { ...build, isNeeded: kind && kind === build.kind };
}

// A copy of the page that was built with chosen images uses what it has.
export function chooseImage(chip, wantsPsram) {
  const wanted = imageFor(chip, wantsPsram ? payload.psram[chip].variant : "");
  return wanted ?? payload.images.find((image) => image.chip === chip);
}
