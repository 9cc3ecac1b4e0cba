// The chip's own loader, through esptool-js.

import { ESPLoader, Transport } from "esptool-js";
import { isNativeUsb, sleep } from "line";
import { fromBase64, payload } from "payload";
import { Advice } from "view";

const QUIET = { clean() {}, write() {}, writeLine() {} };
// MicroPython sets this bit to enter an S3's loader, and it outlasts a reset.
const S3_OPTION_REGISTER = 0x6000812c;
const S3_FORCE_DOWNLOAD = 1;
// The chip is reset at each attempt to connect, so BOOT must still be down at that moment.
const NO_ANSWER =
  "No ESP32 answers. Hold its BOOT button down, press and release RESET, and try again. Keep BOOT " +
  "down until this page names the chip. The port may then have another name.";
const BROKE_OFF = "Flashing failed. Try again, with another cable or USB port if it fails twice.";

export class Loader {
  #transport;
  #loader;

  // Leaves the chip in its loader, so that flashing needs no second reset.
  static async open(port) {
    const loader = new Loader(port);
    try {
      await loader.#identify();
    } catch (error) {
      await loader.restart();
      throw error;
    }
    return loader;
  }

  constructor(port) {
    this.#transport = new Transport(port);
    // The rate means nothing to a chip's own USB, and changing it reopens the port.
    const baudrate = isNativeUsb(port) ? 115200 : 460800;
    this.#loader = new ESPLoader({ transport: this.#transport, baudrate, terminal: QUIET });
  }

  async #identify() {
    let size;
    try {
      await this.#loader.main();
      size = await this.#loader.detectFlashSize();
    } catch (cause) {
      if (!this.chip) throw new Advice(NO_ANSWER, { cause });
      if (payload.chips.includes(this.chip)) throw new Advice(BROKE_OFF, { cause });
    }
    if (!payload.chips.includes(this.chip)) throw unsupportedChip(this.chip);
    if (!payload.images[this.chip]) {
      throw new Advice(`This copy of the page was built without MicroPython for the ${this.chip}.`);
    }
    // MicroPython makes its file system of whatever flash is left, so there must be some.
    if (size && this.#loader.flashSizeBytes(size) < payload.leastFlashMb << 20) {
      throw new Advice(`This ${this.chip} has ${size} of flash, and needs ${payload.leastFlashMb}MB.`);
    }
  }

  get chip() {
    return this.#loader.chip?.CHIP_NAME;
  }

  async #guarded(work) {
    try {
      await work();
    } catch (cause) {
      throw new Advice(BROKE_OFF, { cause });
    }
  }

  erase() {
    return this.#guarded(() => this.#loader.eraseFlash());
  }

  writeMicroPython(onProgress) {
    const { address, content, md5 } = payload.images[this.chip];
    return this.#guarded(() =>
      this.#loader.writeFlash({
        fileArray: [{ address, data: fromBase64(content) }],
        flashSize: "keep",
        flashMode: "keep",
        flashFreq: "keep",
        compress: true,
        reportProgress: (_, done, total) => onProgress(done / total),
        calculateMD5Hash: () => md5, // What the flash must read back as.
      }),
    );
  }

  // Starts what the board has. Never fails, so that it cannot hide the error that led here.
  async restart() {
    try {
      if (this.chip === "ESP32-S3") await this.#loader.writeReg(S3_OPTION_REGISTER, 0, S3_FORCE_DOWNLOAD);
      await this.#transport.setDTR(false);
      await this.#transport.setRTS(true);
      await sleep(200);
      await this.#transport.setRTS(false);
    } catch {
      // A board with its own USB leaves at the reset.
    }
    await Promise.race([this.#transport.disconnect().catch(() => {}), sleep(2000)]);
  }
}

export function unsupportedChip(chip) {
  return new Advice(`PixelChain runs on the ${payload.chips.join(", ")}. This board is: ${chip}.`);
}
