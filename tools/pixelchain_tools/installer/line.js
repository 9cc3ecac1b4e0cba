// A serial port, read as text with one byte to a character.

import { fromLatin, toLatin } from "payload";
import { Advice } from "view";

const ESPRESSIF = 0x303a;
const UNPLUGGED = "The board stopped answering. Check the cable, and try again.";

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const isNativeUsb = (port) => port.getInfo().usbVendorId === ESPRESSIF;

export class Silence extends Advice {}

export class Unplugged extends Advice {
  constructor(options) {
    super(UNPLUGGED, options);
  }
}

// Ends as `work` does, or as soon as the port goes. A question or an erase would wait on and on.
export function whilePlugged(port, work) {
  return new Promise((resolve, reject) => {
    const lose = () => reject(new Unplugged());
    if (port.connected === false) lose();
    port.addEventListener("disconnect", lose);
    work.then(resolve, reject).finally(() => port.removeEventListener("disconnect", lose));
  });
}

export class Line {
  #heard = "";
  #wake = () => {};
  #ended = false;
  #reader;
  #reading;

  static async open(port) {
    try {
      await port.open({ baudRate: 115200, bufferSize: 8192 });
    } catch (cause) {
      if (port.connected === false) throw new Unplugged({ cause });
      throw new Advice(
        "The port cannot be opened. Check the cable, and close whatever else uses the port, such as " +
          "another tab or a serial monitor. On Linux, you must be in the dialout group.",
        { cause },
      );
    }
    return new Line(port);
  }

  constructor(port) {
    this.port = port;
    this.#reading = this.#readAll();
  }

  async #readAll() {
    // After noise the port offers a new stream, and after unplugging none.
    while (this.port.readable && !this.#ended) {
      this.#reader = this.port.readable.getReader();
      try {
        for (let piece; !(piece = await this.#reader.read()).done; this.#wake()) {
          this.#heard += toLatin(piece.value);
        }
        break;
      } catch {
        await sleep(10);
      } finally {
        this.#reader.releaseLock();
      }
    }
    this.#ended = true;
    this.#wake();
  }

  get waiting() {
    return this.#heard.length;
  }

  forget() {
    this.#heard = "";
  }

  async write(text) {
    let writer;
    try {
      writer = this.port.writable.getWriter();
      await writer.write(fromLatin(text));
    } catch (cause) {
      throw new Unplugged({ cause });
    } finally {
      writer?.releaseLock();
    }
  }

  // `measure` says how much of what was heard makes the answer, or 0 if more is needed.
  async #take(measure, timeoutMs) {
    const deadline = performance.now() + timeoutMs;
    let length;
    while (!(length = measure(this.#heard))) {
      const leftMs = deadline - performance.now();
      if (this.#ended) throw new Unplugged();
      if (leftMs <= 0) throw new Silence(UNPLUGGED);
      let timer;
      await new Promise((resolve) => {
        this.#wake = resolve;
        timer = setTimeout(resolve, leftMs);
      });
      clearTimeout(timer);
    }
    const answer = this.#heard.slice(0, length);
    this.#heard = this.#heard.slice(length);
    return answer;
  }

  read(count, timeoutMs) {
    return this.#take((heard) => (heard.length >= count ? count : 0), timeoutMs);
  }

  async readUntil(ending, timeoutMs) {
    const measure = (heard) => (heard.includes(ending) ? heard.indexOf(ending) + ending.length : 0);
    return (await this.#take(measure, timeoutMs)).slice(0, -ending.length);
  }

  // Never fails, so that it cannot hide the error that led here.
  async close() {
    this.#ended = true;
    await this.#reader?.cancel().catch(() => {});
    await this.#reading;
    await this.port.close().catch(() => {});
  }
}
