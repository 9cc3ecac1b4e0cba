// Where a ring's lights lie on a circle: the first at the top, and the others clockwise from it.

export const FEWEST_IN_A_RING = 3;

/** The largest circle of `count` cells that has neither a greater `diameter` nor a larger cell. */
export function fitRing(count, diameter, largestCell) {
  const chord = 2 * Math.sin(Math.PI / count); // Between neighbours, for a radius of 1.
  const cell = Math.min(largestCell, (diameter * chord) / (2 + chord));
  return { cell, radius: cell / chord };
}

/** The x and y of a cell's middle, from the circle's. */
export function onRing(index, count, radius) {
  const angle = (2 * Math.PI * index) / count;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
}

/** The cell in whose direction a point lies. */
export function ringIndexAt(x, y, count) {
  return (Math.round((Math.atan2(x, -y) * count) / (2 * Math.PI)) + count) % count;
}
