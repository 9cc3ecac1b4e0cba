// Draws a program that the firmware has compiled, on a panel that need not exist.
// The firmware's effects/program.py has the layout, and a test compares the two's light.

const FULL = 0xffff;
const TURN = 2 ** 24;
const REGISTER_MASK = 2 ** 30 - 1;
const [RAMP, HILLS, NOISE, SPARKLE, MIX] = [0, 1, 2, 3, 4];
const [ALONG, ACROSS, OUTWARD] = [0, 1, 2];
const [HIGHLIGHTS, GLOW_PAINTED] = [64, 128];
const ROW_APART = 59;
export const STOPS = 18; // For each emitter: 17 of the palette, and the highlight.

let seed = 1;
const GRAIN = Array.from({ length: 256 }, () => (seed = (seed * 75 ** 3) % 65537) - 1);
const grain = (index) => GRAIN[index & 255];
const { floor, imul, min, max } = Math;
const between = (from, to, share) => from + (to - from) * share;

const SUMS = [
  (a, b, c) => a + imul(b, c),
  (a, b, c) => a - imul(b, c),
  (a, b, c) => (c ? floor((imul(a, b) & REGISTER_MASK) / c) : 0),
  (a, b, c) => floor(between(a, b, (c + (c >> 15)) / 0x10000)),
  (a, b, c) => floor((c * (b - a) + a * 100) / 100),
  (a, b, c) => min(max(a, b), c),
  (a, b, _, time) => ((imul(time, a) >> 8) + b) & FULL,
  (a, b) => (a < b ? FULL : 0),
  (a, b) => ((a * (b >> 8)) >> 18 ? 1 : floor((4 * FULL) / ((a * b) >> 11 ? (a * b) >> 8 : 5)) + 1),
  (a, b, _, time) => {
    const periods = floor((time * a) / TURN);
    return grain(grain((periods >> 8) + b) + periods);
  },
  (a) => {
    const half = (a >> 15 ? 0x10000 - a : a) >> 1;
    return min(FULL, (((half * half) >> 14) * (0xc000 - 2 * half)) >> 12);
  },
];

function mixed(mode, over, under) {
  if (mode & 1) return mode & 2 ? min(over + under, FULL) : over + under;
  if (mode & 4) return (((over + 1) >> 1) * under) >> 15;
  return mode & 8 ? min(over, under) : max(over, under);
}

function noise(along, across, time, low, high) {
  const share = (time & FULL) / 0x10000;
  const eased = share * share * (3 - 2 * share);
  const cell = (along >> 16) + (across >> 16) * ROW_APART;
  const [now, soon] = [grain(time >> 16) + cell, grain((time >> 16) + 1) + cell];
  const corner = (at) => between(grain(now + at), grain(soon + at), eased);
  const side = (at) => between(corner(at), corner(at + 1), (along & FULL) / 0x10000);
  const level = between(side(0), side(ROW_APART), (across & FULL) / 0x10000);
  return between(low, max(low, high), level / FULL);
}

export class Program {
  #code;
  #strokes;
  #courses;
  #direction;

  constructor(code, width, height) {
    this.#code = code;
    this.#strokes = 8 + 2 * code[3] + 4 * code[4];
    const end = this.#strokes + 8 * code[5];
    const more = code.length - end - (code[0] & HIGHLIGHTS ? 4 : 0);
    this.#direction = more ? code[end] : 0;
    this.#courses = more > 1 ? end + 1 : undefined;
    Object.assign(this, { width, height });
    [this.length, this.rows] = this.#direction > 1 ? [height, width] : [width, height];
  }

  /** Linear light, row by row. `stops` has a row of them for each channel. */
  draw(stops, { time, ageMs = time, speed = 50, intensity = 50 }) {
    const { width, height } = this;
    const code = this.#code;
    const registers = this.#registers(floor(time) % TURN, floor(ageMs), speed, intensity);
    const strokes = Array.from({ length: code[5] }, (_, number) => this.#stroke(number, registers));
    const light = new Float32Array(width * height * stops.length);
    const lanes = new Uint16Array(3);
    for (let pixel = 0, at = 0; pixel < width * height; pixel++) {
      const [x, y] = [pixel % width, floor(pixel / width)];
      const along = [x, width - 1 - x, y, height - 1 - y][this.#direction];
      for (const stroke of strokes) stroke(lanes, along, this.#direction > 1 ? x : y);
      const shine = code[0] & HIGHLIGHTS ? (lanes[2] / FULL) ** 2 : 0;
      const glow = ((code[0] & GLOW_PAINTED ? lanes[1] : registers[code[7]]) / FULL) ** 2;
      const [stop, share] = [lanes[0] >> 12, (lanes[0] & 0xfff) / 0x1000];
      for (const row of stops) {
        light[at++] = between(between(row[stop], row[stop + 1], share) * glow, row[STOPS - 1], shine);
      }
    }
    return light;
  }

  #registers(time, ageMs, speed, intensity) {
    const code = this.#code;
    const found = [0, 1, 2, 256, FULL, TURN / 2, this.length, time, ageMs, speed, intensity];
    let at = 8;
    for (; at < 8 + 2 * code[3]; at += 2) found.push(code[at] | (code[at + 1] << 8));
    for (; at < this.#strokes; at += 4) {
      const [a, b, c] = [1, 2, 3].map((part) => found[code[at + part]]);
      found.push(SUMS[code[at]](a, b, c, time) & REGISTER_MASK);
    }
    return found;
  }

  /** A function that paints one pixel's lanes. */
  #stroke(number, registers) {
    const read = (from, count) => [...this.#code.subarray(from, from + count)];
    const [kind, lane, ...parts] = read(this.#strokes + 8 * number, 8);
    const [at, step, a, b, c, d] = parts.map((each) => registers[each]);
    const [runs, ...more] = this.#courses ? read(this.#courses + 4 * number, 4) : [0, 0, 0, 0];
    const course = more.map((each) => registers[each]);
    if (kind === RAMP || kind === HILLS) {
      const placeOf = this.#placing(runs, at, step, ...course);
      return (lanes, along, across) => {
        const place = (placeOf(along, across) >> 8) & FULL;
        const height = (place >> 15 ? (0x8000 - place) * b : (place - 0x8000) * a) / 4 + d;
        lanes[lane] = kind === RAMP ? place : min(max(height, c), FULL);
      };
    }
    return (lanes, along, across) => {
      if (kind === NOISE) {
        lanes[lane] = noise(along * step + at, across * (course[0] || step), a, b, c);
      } else if (kind === SPARKLE) {
        const pixel = along + across * this.length + at;
        const cycle = (grain(pixel) * 251 + pixel * 77777 + a) | 0;
        const swell = ((cycle & 0x8000 ? ~cycle : cycle) << 1) & FULL;
        lanes[lane - d / 2] = grain(cycle >> 16) * 251;
        lanes[lane] = grain(cycle >> 16) < b ? max(swell, c) : c;
      } else if (kind === MIX) {
        const over = ((lanes[lane] * ((c - b + 1) >> 1)) >> 15) + b;
        lanes[lane - d / 2] = a ? mixed(a, over, lanes[lane - d / 2]) : over;
      } else {
        const heat = (imul(along, step) + at - lanes[0]) << 2;
        lanes[0] = max(0, heat >> 2);
        lanes[1] = min(2 * lanes[0], FULL);
      }
    };
  }

  /** A function that gives a pixel's place in a shape, in which TURN is one repeat. */
  #placing(runs, at, step, sideways, first, second) {
    const { length, rows } = this;
    const shift = (row) => at + imul(row, sideways) + imul(row * row, first * 256);
    if (runs === ALONG) return (along, across) => along * step + shift(across);
    if (runs === ACROSS) return (along, across) => (((across + 0.5) * length) / rows - 0.5) * step + shift(along);
    const turns = Math.round((step * length) / TURN) || (step * length) / TURN;
    const slant = (sideways << 2) >> 2; // With its sign.
    return (along, across) => {
      const [x, y] = [along - ((length - 1) * first) / 0x10000, across - ((rows - 1) * second) / 0x10000];
      if (runs === OUTWARD) return Math.hypot(x, y) * step + sideways;
      const angle = (Math.atan2(y, x) / (2 * Math.PI) + 1) % 1;
      return angle * turns * TURN + Math.hypot(x, y) * slant + at;
    };
  }
}
