// Where a light's pixels lie on a canvas. A layout has a `height`, a `cell` size, the `spots` that it
// shows as [pixel, x, y] of their middles, and `pixelAt(x, y)`. It may be one `page` of several `pages`.

import { fitRing, onRing, ringIndexAt } from "./ring.js";

export const FINGER_PX = 28;
const PAGE_ROWS = 9;

const fingersIn = (width) => Math.max(1, Math.floor(width / FINGER_PX));
const within = (page, pages) => Math.min(Math.max(page, 0), pages - 1);

/** Square cells in the middle of the width. `pixelOf` a column and a row may be undefined. */
function cells(width, cell, columns, rows, pixelOf) {
  const margin = (width - cell * columns) / 2;
  const spots = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const pixel = pixelOf(column, row);
      if (pixel !== undefined) spots.push([pixel, margin + (column + 0.5) * cell, (row + 0.5) * cell]);
    }
  }
  const pixelAt = (x, y) => {
    const [column, row] = [x - margin, y].map((offset) => Math.floor(offset / cell));
    return column >= 0 && column < columns && row >= 0 && row < rows ? pixelOf(column, row) : undefined;
  };
  return { cell, height: rows * cell, spots, pixelAt, page: 0, pages: 1 };
}

function rowsOfLine(length, width, columns, first, count) {
  return cells(width, width / columns, columns, Math.ceil(count / columns), (column, row) => {
    const pixel = first + row * columns + column;
    return pixel < length ? pixel : undefined;
  });
}

/** Without `columns`, even the longest line is at most half as tall as it is wide. */
export function wholeLine(length, width, columns) {
  columns ||= Math.max(fingersIn(width), Math.ceil(Math.sqrt(2 * length)));
  return rowsOfLine(length, width, columns, 0, length);
}

/** A short last page keeps the height, so that the controls stay under the finger. */
export function pageOfLine(length, width, wantedPage) {
  const columns = fingersIn(width);
  const count = Math.min(columns * PAGE_ROWS, length);
  const pages = Math.ceil(length / count);
  const page = within(wantedPage, pages);
  const first = page * count;
  const label = `Pixels ${first} to ${Math.min(first + count, length) - 1}`;
  return { ...rowsOfLine(length, width, columns, first, count), page, pages, label };
}

export function wholePanel(panel, width, tallest) {
  const cell = Math.min(width / panel.width, tallest / panel.height, 2 * FINGER_PX);
  return cells(width, cell, panel.width, panel.height, (column, row) => row * panel.width + column);
}

/** One of the fewest tiles whose cells are large enough for a finger. They count row by row. */
export function pageOfPanel(panel, width, tallest, wantedPage) {
  const across = Math.ceil(panel.width / fingersIn(width));
  const down = Math.ceil(panel.height / fingersIn(Math.min(width, tallest)));
  const [columns, rows] = [Math.ceil(panel.width / across), Math.ceil(panel.height / down)];
  const page = within(wantedPage, across * down);
  const [left, top] = [(page % across) * columns, Math.floor(page / across) * rows];
  const [right, bottom] = [Math.min(left + columns, panel.width), Math.min(top + rows, panel.height)];
  const cell = Math.min(width / columns, tallest / rows, 2 * FINGER_PX);
  const tile = cells(width, cell, columns, rows, (column, row) =>
    left + column < right && top + row < bottom ? (top + row) * panel.width + left + column : undefined,
  );
  const label = `Columns ${left}\u2013${right - 1}, rows ${top}\u2013${bottom - 1}`;
  return { ...tile, page, pages: across * down, label };
}

/** A stroke may stray a finger's width from the circle, however small the cells are. */
export function wholeRing(length, width, tallest) {
  const { cell, radius } = fitRing(length, Math.min(width, tallest), 1.5 * FINGER_PX);
  const [middleX, middleY] = [width / 2, radius + cell / 2];
  const spots = Array.from({ length }, (_, pixel) => {
    const [x, y] = onRing(pixel, length, radius);
    return [pixel, middleX + x, middleY + y];
  });
  const pixelAt = (x, y) => {
    const isNear = Math.abs(Math.hypot(x - middleX, y - middleY) - radius) <= Math.min(FINGER_PX, radius / 2);
    return isNear ? ringIndexAt(x - middleX, y - middleY, length) : undefined;
  };
  return { cell, height: 2 * middleY, spots, pixelAt, page: 0, pages: 1, isRound: true };
}
