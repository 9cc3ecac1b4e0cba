// The chip's own loader, through esptool-js.

import { imageFor, psramBuild } from "builds";
import { ESPLoader, Transport } from "esptool-js";
import { Unplugged, isNativeUsb, sleep, whilePlugged } from "line";
import { fromBase64, payload } from "payload";
import { Advice } from "view";

const QUIET = { clean() {}, write() {}, writeLine() {} };
// MicroPython sets this bit to enter an S3's loader, and it outlasts a reset.
const S3_OPTION_REGISTER = 0x6000812c;
const S3_FORCE_DOWNLOAD = 1;
const ESP32_FUSES = 0x3ff5a00c;
const ESP32_SINGLE_CORE = 1;
// The RTC watchdog's registers. The C6 is left out, since this reset can take its USB port away.
const WATCHDOGS = {
  "ESP32-S3": { lock: 0x600080b0, control: 0x60008098, timeout: 0x6000809c },
  "ESP32-C3": { lock: 0x600080a8, control: 0x60008090, timeout: 0x60008094 },
};
const WATCHDOG_KEY = 0x50d83aa1;
const WATCHDOG_TICKS = 2000;
const WATCHDOG_RESETS_ALL = 0xd0000102;
const SINGLE_CORE =
  "This ESP32 has a single core, and the MicroPython that PixelChain uses needs two. Nothing was " +
  "changed. Take another board.";
// The chip is reset at each attempt to connect, so BOOT must still be down at that moment.
const NO_ANSWER =
  "No ESP32 answers. Hold its BOOT button down, press and release RESET, and try again. Keep BOOT " +
  "down until this page names the chip. The port may then have another name.";
const BROKE_OFF = "Flashing failed. Try again, with another cable or USB port if it fails twice.";

export class Loader {
  psram = null; // As `psramBuild` gives it.
  onlyImage = null; // For a chip that can start no other.
  port;
  #transport;
  #loader;

  // Leaves the chip in its loader, so that flashing needs no second reset.
  static async open(port) {
    const loader = new Loader(port);
    try {
      await whilePlugged(port, loader.#identify());
    } catch (error) {
      await loader.restart();
      throw error;
    }
    return loader;
  }

  constructor(port) {
    this.port = port;
    this.#transport = new Transport(port);
    // The rate means nothing to a chip's own USB, and changing it reopens the port.
    const baudrate = isNativeUsb(port) ? 115200 : 460800;
    this.#loader = new ESPLoader({ transport: this.#transport, baudrate, terminal: QUIET });
  }

  async #identify() {
    const read = (address) => this.#loader.readReg(address);
    let size, lacksCore;
    try {
      await this.#loader.main();
      size = await this.#loader.detectFlashSize();
      lacksCore = this.chip === "ESP32" && (await read(ESP32_FUSES)) & ESP32_SINGLE_CORE;
      this.psram = await psramBuild(this.chip, read);
    } catch (cause) {
      if (this.port.connected === false) throw new Unplugged({ cause });
      if (!this.chip) throw new Advice(NO_ANSWER, { cause });
      if (payload.chips.includes(this.chip)) throw new Advice(BROKE_OFF, { cause });
    }
    if (!payload.chips.includes(this.chip)) throw unsupportedChip(this.chip);
    if (lacksCore) {
      this.onlyImage = imageFor(this.chip, "UNICORE");
      if (!this.onlyImage) throw new Advice(SINGLE_CORE);
    }
    if (!payload.images.some((image) => image.chip === this.chip)) {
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
      await whilePlugged(this.port, work());
    } catch (cause) {
      if (cause instanceof Unplugged) throw cause;
      if (this.port.connected === false) throw new Unplugged({ cause });
      throw new Advice(BROKE_OFF, { cause });
    }
  }

  erase() {
    return this.#guarded(() => this.#loader.eraseFlash());
  }

  writeMicroPython({ address, content, md5 }, onProgress) {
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

  async #reset() {
    if (this.chip === "ESP32-S3") await this.#loader.writeReg(S3_OPTION_REGISTER, 0, S3_FORCE_DOWNLOAD);
    await this.#transport.setDTR(false);
    await this.#transport.setRTS(true);
    await sleep(200);
    await this.#transport.setRTS(false);
    const watchdog = isNativeUsb(this.port) && WATCHDOGS[this.chip];
    if (!watchdog) return;
    // A reset through the chip's own USB does not sample BOOT again. So a chip that was started
    // with BOOT held is back in its loader. Any other does not answer, which ends this.
    await sleep(300);
    await this.#loader.sync().catch(() => this.#loader.sync());
    await this.#loader.writeReg(watchdog.lock, WATCHDOG_KEY);
    await this.#loader.writeReg(watchdog.timeout, WATCHDOG_TICKS);
    await this.#loader.writeReg(watchdog.control, WATCHDOG_RESETS_ALL);
    await this.#loader.writeReg(watchdog.lock, 0);
  }

  // Starts what the board has. Never fails, so that it cannot hide the error that led here.
  async restart() {
    try {
      if (this.port.writable) await whilePlugged(this.port, this.#reset());
    } catch {
      // A board with its own USB leaves at the reset.
    }
    await Promise.race([this.#transport.disconnect().catch(() => {}), sleep(2000)]);
  }
}

export function unsupportedChip(chip) {
  return new Advice(`PixelChain runs on the ${payload.chips.join(", ")}. This board is: ${chip}.`);
}
