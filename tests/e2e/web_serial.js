// Web Serial, with one port whose other end is the WebSocket at `serialBridge`.
// It is as strict as Chromium's about locks, and about a port that is open twice or not at all.

const refuse = (name, message) => Promise.reject(new DOMException(message, name));

class Port {
  #socket;
  #readable;
  #writable;
  #feed;
  #early = [];

  getInfo() {
    return { usbVendorId: 0x10c4, usbProductId: 0xea60 };
  }

  async open() {
    if (this.#socket) return refuse("InvalidStateError", "The port is already open.");
    const socket = Object.assign(new WebSocket(serialBridge), { binaryType: "arraybuffer" });
    socket.onmessage = ({ data }) => {
      if (this.#feed) this.#feed.enqueue(new Uint8Array(data));
      else this.#early.push(new Uint8Array(data));
    };
    await new Promise((resolve, reject) => {
      socket.onopen = resolve;
      socket.onerror = () => reject(new DOMException("Failed to open serial port.", "NetworkError"));
    });
    socket.onclose = () => this.#feed?.error(new DOMException("The device has been lost.", "NetworkError"));
    this.#socket = socket;
  }

  get #alive() {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  get readable() {
    if (!this.#alive) return null;
    return (this.#readable ??= new ReadableStream({
      start: (feed) => {
        this.#feed = feed;
        for (const piece of this.#early.splice(0)) feed.enqueue(piece);
      },
      cancel: () => (this.#readable = this.#feed = null),
    }));
  }

  get writable() {
    if (!this.#alive) return null;
    return (this.#writable ??= new WritableStream({ write: (piece) => this.#socket.send(piece) }));
  }

  async setSignals(signals) {
    if (!this.#alive) return refuse("InvalidStateError", "The port is closed.");
    this.#socket.send(JSON.stringify(signals));
  }

  async close() {
    if (!this.#socket) return refuse("InvalidStateError", "The port is already closed.");
    if (this.#readable?.locked || this.#writable?.locked) throw new TypeError("A stream is locked.");
    this.#socket.onclose = this.#socket.onmessage = null;
    this.#socket.close();
    this.#socket = this.#readable = this.#writable = this.#feed = null;
    this.#early = [];
  }
}

const port = new Port();
navigator.serial.requestPort = async () => {
  if (!navigator.userActivation.isActive) return refuse("SecurityError", "Must be handling a user gesture.");
  return window.choosesNoPort ? refuse("NotFoundError", "No port selected by the user.") : port;
};
