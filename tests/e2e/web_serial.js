// Web Serial, with one port whose other end is the WebSocket at `serialBridge`.
// It is as strict as Chromium's about locks, and about a port that is open twice or not at all.
// A port that has left stays dead, and the board comes back as another.

const refuse = (name, message) => Promise.reject(new DOMException(message, name));

// Resolves to a connection, and what the bridge says is plugged in.
function look() {
  const socket = Object.assign(new WebSocket(serialBridge), { binaryType: "arraybuffer" });
  return new Promise((resolve) => (socket.onmessage = ({ data }) => resolve([socket, JSON.parse(data)])));
}

class Port extends EventTarget {
  connected = true;
  #facts;
  #socket;
  #readable;
  #writable;
  #feed;
  #early = [];

  constructor(facts) {
    super();
    this.#facts = facts;
  }

  getInfo() {
    const [usbVendorId, usbProductId] = this.#facts.usbId;
    return { usbVendorId, usbProductId };
  }

  #lose() {
    this.connected = false;
    this.#feed?.error(new DOMException("The device has been lost.", "NetworkError"));
    this.dispatchEvent(new Event("disconnect"));
  }

  async open() {
    if (this.#socket) return refuse("InvalidStateError", "The port is already open.");
    const [socket, { generation, isBusy }] = await look();
    if (generation !== this.#facts.generation) this.#lose();
    if (isBusy || !this.connected) {
      socket.close();
      return refuse("NetworkError", "Failed to open serial port.");
    }
    socket.onmessage = ({ data }) => {
      if (this.#feed) this.#feed.enqueue(new Uint8Array(data));
      else this.#early.push(new Uint8Array(data));
    };
    socket.onclose = () => this.#lose();
    socket.send("open");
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

const ports = {};
navigator.serial.requestPort = async () => {
  if (!navigator.userActivation.isActive) return refuse("SecurityError", "Must be handling a user gesture.");
  const [socket, facts] = await look();
  socket.close();
  if (!facts.usbId) return refuse("NotFoundError", "No port selected by the user.");
  return (ports[facts.generation] ??= new Port(facts));
};
