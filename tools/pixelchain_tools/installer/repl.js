// A board's MicroPython, through its raw REPL.

import { Line, Silence, isNativeUsb, sleep, whilePlugged } from "line";
import { fromLatin, payload, toHex, toLatin, utf8 } from "payload";
import { Advice, ask } from "view";

const RAW_PROMPT = "raw REPL; CTRL-B to exit\r\n>";
const PROMPT_MS = 1500;
const REPLY_MS = 15000;
const BOOT_WINDOW_MS = 3000;
const PIECE_BYTES = 1536;
const FULL = "The board's flash is full. Delete files from it, or try again and choose “Start afresh”.";
const FAILED_STEP =
  "The board could not do a step. Press its RESET button, and try again. If it fails twice, choose " +
  "“Start afresh”.";

// Reset the board, and stop its firmware before that gives the console's pins to LEDs.
async function interruptAtBoot(line) {
  try {
    await line.port.setSignals({ dataTerminalReady: false, requestToSend: true });
    await sleep(100);
    await line.port.setSignals({ requestToSend: false });
  } catch {
    return; // The port has no such lines.
  }
  for (const end = performance.now() + BOOT_WINDOW_MS; performance.now() < end; await sleep(20)) {
    await line.write("\x03");
  }
}

export class BoardError extends Advice {}

async function enterRawRepl(line) {
  await line.write("\r\x03");
  await sleep(100);
  line.forget();
  await line.write("\r\x01");
  await line.readUntil(RAW_PROMPT, PROMPT_MS);
  // A soft reset frees the heap. In this mode, it starts no main.py.
  await line.write("\x04");
  await line.readUntil("soft reboot\r\n", REPLY_MS);
  await line.readUntil(RAW_PROMPT, REPLY_MS);
}

export class Repl {
  #line;
  #hasScript = false;

  // Resolves to null if no MicroPython answers. Ctrl-C is lost while a board boots, so it insists.
  static async open(port, { attempts, reset }) {
    const line = await Line.open(port);
    for (let left = attempts; left > 0; left--) {
      try {
        if (left === 1 && reset && !isNativeUsb(port)) await interruptAtBoot(line);
        await enterRawRepl(line);
        return new Repl(line);
      } catch (error) {
        if (error instanceof Silence) continue;
        await line.close();
        throw error;
      }
    }
    await line.close();
    return null;
  }

  constructor(line) {
    this.#line = line;
  }

  // Asks the user, for as long as the board is there.
  ask(formId, values) {
    return whilePlugged(this.#line.port, ask(formId, values));
  }

  // In "raw paste", the board says how much it has room for.
  async #paste(code) {
    const line = this.#line;
    await line.write("\x05A\x01");
    if ((await line.read(2, REPLY_MS)) !== "R\x01") throw new Advice(FAILED_STEP);
    const [low, high] = fromLatin(await line.read(2, REPLY_MS));
    const windowBytes = low | (high << 8);
    for (let room = windowBytes; code; ) {
      if (room && !line.waiting) {
        await line.write(code.slice(0, room));
        [code, room] = [code.slice(room), 0];
      } else if ((await line.read(1, REPLY_MS)) === "\x01") room += windowBytes;
      else break; // It has found an error, and will tell.
    }
    await line.write("\x04");
    if (!code) await line.readUntil("\x04", REPLY_MS);
  }

  async run(code, timeoutMs = REPLY_MS) {
    await this.#paste(code);
    const output = await this.#line.readUntil("\x04", timeoutMs);
    const errors = await this.#line.readUntil("\x04>", REPLY_MS);
    if (errors) throw new BoardError(/ENOSPC|Error: 28\b/.test(errors) ? FULL : FAILED_STEP, { cause: errors });
    return new TextDecoder().decode(fromLatin(output));
  }

  // Runs code whose last line of output is JSON.
  async value(code, timeoutMs) {
    return JSON.parse((await this.run(code, timeoutMs)).trim().split("\n").pop());
  }

  // Calls a function of the script that `pixelchain install` uses too.
  async call(name, given = [], timeoutMs = REPLY_MS) {
    if (!this.#hasScript) await this.run(atob(payload.boardScript));
    this.#hasScript = true;
    return this.value(`answer("${name}", "${toHex(utf8(JSON.stringify(given)))}")`, timeoutMs);
  }

  // Copies a file, and checks it as it reads back.
  async write(path, content, onBytes = () => {}) {
    await this.run(`import binascii\nfile = open(${JSON.stringify(path)}, "wb")`);
    for (let start = 0; start < content.length; start += PIECE_BYTES) {
      const piece = content.subarray(start, start + PIECE_BYTES);
      await this.run(`file.write(binascii.a2b_base64("${btoa(toLatin(piece))}"))`);
      onBytes(piece.length);
    }
    await this.run("file.close()");
    const digest = toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", content)));
    if ((await this.call("digest_of", [path])) !== digest) {
      throw new Advice(`${path} arrived damaged. Try another cable or USB port.`);
    }
  }

  // Starts what the board has. Never fails, so that it cannot hide the error that led here.
  async restart() {
    try {
      await this.#line.write("\x03import machine, time; time.sleep_ms(100); machine.reset()\x04");
      await this.#line.readUntil("OK", PROMPT_MS);
    } catch {
      // It has left already.
    }
    await this.close();
  }

  close() {
    return this.#line.close();
  }
}
