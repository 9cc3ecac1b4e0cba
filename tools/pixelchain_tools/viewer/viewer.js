// Draws each chain from the words that its chip models hold.

import { showControls } from "./controls.js";
import { Eye, toCode } from "./eye.js";
import { FEWEST_IN_A_RING, fitRing, onRing } from "./ring.js";

const LETTERS = { red: "R", green: "G", blue: "B", white: "W", amber: "A", warm: "W", cool: "C" };
const TALLEST_PX = 480;
const PERCENT = new Intl.NumberFormat("en", { style: "percent", maximumSignificantDigits: 3 });

function readPixel(chain, index) {
  const hex = chain.words.substr(2 * index * chain.word_bytes, 2 * chain.word_bytes).match(/../g);
  const bytes = hex.map((pair) => parseInt(pair, 16));
  const current = chain.clocked ? bytes[0] & 31 : undefined;
  const pwm = Object.entries(chain.places).map(([emitter, at]) => [emitter, bytes[at]]);
  return { hex, current, pwm };
}

const sharesOf = ({ current = 31, pwm }) => pwm.map(([, duty]) => (duty * current) / (255 * 31));

function eyeFor({ places, primaries, white_kelvin: whiteKelvin }) {
  return new Eye({ emitters: Object.keys(places).map((name) => LETTERS[name]).join(""), primaries, whiteKelvin });
}

function screenColor(eye, shares) {
  const { hue, strength } = eye.see(shares);
  // An eye adapts to a dim strip, and a screen has too few steps down there. The hue is kept.
  return hue.map((value) => toCode(value * strength ** 0.45)).join(" ");
}

function nameOf({ length, skip, shape }, index) {
  if (index < skip) return "skipped";
  if (!shape) return `pixel ${index - skip}`;
  const [led, place] = [shape.reverse ? length - 1 - index : index - skip, shape.places[index]];
  if (!place) return `LED ${led} · stays dark`;
  const [x, y] = place;
  return `LED ${led} · pixel ${y * shape.width + x}${shape.height > 1 ? ` at ${x}, ${y}` : ""}`;
}

/** How many places with no LED lie between two that have one. None, if other LEDs lie there too. */
function distanceBetween(from, to, { width, ring, reverse }, taken) {
  if (from === to) return 0;
  for (const way of reverse ? [-1, 1] : [1, -1]) {
    for (let empty = 0; empty < width; empty++) {
      const along = from + way * (empty + 1);
      const x = ring ? (along + width) % width : along;
      if (x === to) return empty;
      if (taken.has(x)) break;
    }
  }
  return 0;
}

/** A line keeps each LED in the order of the wire, with room left for its distances. */
function stepsAlong({ length, shape }) {
  const xs = shape?.places.map((place) => place?.[0]) ?? [];
  const taken = new Set(xs);
  let [step, last] = [0, shape?.ring ? xs.findLast((x) => x !== undefined) : undefined];
  return Array.from({ length }, (_, index) => {
    const x = xs[index];
    if (x !== undefined && last !== undefined) step += distanceBetween(last, x, shape, taken);
    last = x ?? last;
    return step++;
  });
}

/** Pixel 0 is at the top, and the pixels run clockwise, as on the card. */
function layOutRing({ shape }, steps, width) {
  const length = steps.at(-1) + 1;
  const { cell, radius } = fitRing(length, Math.min(width, TALLEST_PX), 36);
  const first = shape.places[shape.reverse ? "findLastIndex" : "findIndex"]((place) => place?.[0] === 0);
  const [top, way] = [steps[first] ?? 0, shape.reverse ? -1 : 1];
  const reach = radius / cell;
  const spots = steps.map((step) => onRing(way * (step - top), length, reach).map((offset) => reach + offset));
  return { cell, margin: (width - cell) / 2 - radius, rows: 2 * reach + 1, spots };
}

/** Each LED's column and row on a canvas of this width. One with no place on a panel has none. */
function layOut(chain, width) {
  const { shape } = chain;
  if (shape?.height > 1) {
    const cell = Math.min(36, width / shape.width, Math.max(4, TALLEST_PX / shape.height));
    return { cell, margin: (width - cell * shape.width) / 2, rows: shape.height, spots: shape.places };
  }
  const steps = stepsAlong(chain);
  const length = steps.at(-1) + 1;
  if (shape?.ring && length >= FEWEST_IN_A_RING) return layOutRing(chain, steps, width);
  const columns = Math.min(Math.max(length, width / 36), width / (length > 600 ? 8 : 16)) | 0;
  const spots = steps.map((step) => [step % columns, Math.floor(step / columns)]);
  return { cell: width / columns, margin: 0, rows: Math.ceil(length / columns), spots };
}

class ChainView {
  chosen = 0;

  constructor() {
    this.section = document.querySelector("template").content.firstElementChild.cloneNode(true);
    this.canvas = this.section.querySelector("canvas");
    this.canvas.onclick = ({ offsetX, offsetY }) => {
      const [x, y] = [offsetX - this.margin, offsetY].map((offset) => offset / this.cell - 0.5);
      const away = this.spots.map((spot) => (spot ? Math.hypot(spot[0] - x, spot[1] - y) : Infinity));
      const least = Math.min(...away);
      if (least <= Math.SQRT1_2) this.choose(away.indexOf(least));
    };
    this.canvas.onkeydown = ({ key }) =>
      this.choose(this.chosen + ({ ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0));
    new ResizeObserver(() => this.show(this.chain)).observe(this.section);
  }

  choose(index) {
    this.chosen = Math.max(0, index);
    this.show(this.chain);
  }

  show(chain) {
    this.chain = chain;
    this.chosen = Math.min(this.chosen, chain.length - 1);
    const { hex, current, pwm } = readPixel(chain, this.chosen);
    const parts = [
      nameOf(chain, this.chosen),
      current !== undefined && `current ${current}/31`,
      `PWM ${pwm.map((pair) => pair.join(" ")).join(", ")}`,
      `bytes ${hex.join(" ")}`,
    ];
    this.write("h2", chain.name);
    const skipped = chain.skip ? ` after ${chain.skip} skipped` : "";
    const count = `${chain.length - chain.skip} ${chain.shape ? "LEDs" : "pixels"}${skipped}`;
    const size = chain.shape?.height > 1 ? ` · ${chain.shape.width} × ${chain.shape.height}` : "";
    this.write(".facts", `${chain.chip} · ${count}${size} · GPIO ${chain.pin}`);
    this.write(".pixel", parts.filter(Boolean).join(" · "));
    this.write(".violations", chain.violations.map((text) => `Outside the datasheet: ${text}.`).join(" "));
    const eye = eyeFor(chain);
    const pixels = Array.from({ length: chain.length }, (_, index) => sharesOf(readPixel(chain, index)));
    this.showWhole(chain, eye, pixels);
    this.draw(chain, eye, pixels);
  }

  /** The pixels' light together, as a diffuser or a wall would show it. */
  showWhole(chain, eye, pixels) {
    const mean = pixels[0].map((_, at) => pixels.reduce((sum, shares) => sum + shares[at], 0) / pixels.length);
    const lit = pixels.filter((shares) => shares.some(Boolean)).length;
    this.section.querySelector(".blend").style.background = `rgb(${screenColor(eye, mean)})`;
    this.write(".light", `${PERCENT.format(chain.flux_share)} of all emitters' light · ${lit} ${lit === 1 ? "pixel" : "pixels"} lit`);
  }

  write(selector, text) {
    const element = this.section.querySelector(selector);
    if (element.textContent !== text) element.textContent = text;
  }

  draw(chain, eye, pixels) {
    const { canvas } = this;
    const width = canvas.clientWidth;
    if (!width) return;
    const { cell, margin, rows, spots } = layOut(chain, width);
    Object.assign(this, { cell, margin, spots });
    canvas.width = width * devicePixelRatio;
    canvas.height = rows * cell * devicePixelRatio;
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    const disc = (index, radius) => {
      context.beginPath();
      if (!spots[index]) return;
      const [column, row] = spots[index];
      context.arc(margin + (column + 0.5) * cell, (row + 0.5) * cell, radius * cell, 0, 2 * Math.PI);
    };
    for (let index = 0; index < chain.length; index++) {
      const color = screenColor(eye, pixels[index]);
      disc(index, 0.5);
      context.fillStyle = `rgb(${color} / 28%)`;
      context.fill();
      disc(index, index < chain.skip ? 0.15 : 0.33);
      if (color === "0 0 0") {
        context.strokeStyle = "#24272e"; // A ring, since a grey disc would pass for a dim pixel.
        context.stroke();
      } else {
        context.fillStyle = `rgb(${color})`;
        context.fill();
      }
    }
    disc(this.chosen, 0.47);
    context.strokeStyle = "#fff";
    context.stroke();
  }
}

const views = [];
const status = document.getElementById("status");

function connect() {
  const socket = new WebSocket(`ws://${location.host}/frames`);
  socket.onmessage = ({ data }) => {
    const chains = JSON.parse(data);
    if (!Array.isArray(chains)) return showControls(chains, (request) => socket.send(JSON.stringify(request)));
    status.textContent = chains.length
      ? "What models of the chips decode from the pins. Click a pixel to inspect it."
      : "The board has no chain yet.";
    for (const view of views.splice(chains.length)) view.section.remove();
    chains.forEach((chain, index) => {
      views[index] ??= new ChainView();
      if (!views[index].section.isConnected) document.querySelector("main").append(views[index].section);
      views[index].show(chain);
    });
  };
  socket.onclose = () => {
    status.textContent = "The simulator has stopped.";
    setTimeout(connect, 1000);
  };
}

connect();
