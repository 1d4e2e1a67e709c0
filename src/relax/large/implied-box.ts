import { transpose } from '../../djc/rows.js';
import type { Rows } from '../../djc/rows.js';
import type { Box } from '../program.js';
import type { LinearProgram } from './linear-program.js';

/** Rows are visited at most about this often each, which keeps the work linear. */
const PASSES: number = 8;

/** Fills in the missing bounds that `sign·a·x ≤ limit` implies, rounded outward, and reports each column. */
function fillFromSide(box: Box, rows: Rows, row: number, sign: number, filled: (column: number) => void): void {
  const { index, value } = rows;
  const [first, end] = [rows.start[row], rows.start[row + 1]];
  let slack = sign > 0 ? rows.upper[row] : -rows.lower[row];
  let size = Math.abs(slack);
  let unbounded = 0;
  for (let e = first; e < end && unbounded < 2; e++) {
    const a = sign * value[e];
    const least = a * (a > 0 ? box.lower : box.upper)[index[e]];
    if (least === -Infinity) unbounded++;
    else {
      slack -= least;
      size += Math.abs(least);
    }
  }
  if (unbounded > 1) return;
  slack += (end - first + 4) * Number.EPSILON * size;
  for (let e = first; e < end; e++) {
    const a = sign * value[e];
    const j = index[e];
    const missing = a > 0 ? box.upper : box.lower;
    const least = a * (a > 0 ? box.lower : box.upper)[j];
    if (Number.isFinite(missing[j]) || (unbounded === 1 && least > -Infinity)) continue;
    const bound = (unbounded === 1 ? slack : slack + least) / a;
    if (!Number.isFinite(bound)) continue;
    missing[j] = bound;
    filled(j);
  }
}

/** The program's box with missing bounds filled in where the rows imply them. It holds every feasible point. */
export function impliedBox({ rows, lower, upper }: LinearProgram): Box {
  if (!lower.includes(-Infinity) && !upper.includes(Infinity)) return { lower, upper };
  const box = { lower: lower.slice(), upper: upper.slice() };
  const columns = transpose(rows, lower.length);
  const queue = Array.from({ length: rows.count }, (_, i) => i);
  const queued = new Uint8Array(rows.count).fill(1);
  const filled = (j: number): void => {
    for (let e = columns.start[j]; e < columns.start[j + 1]; e++) {
      if (!queued[columns.index[e]]) queue.push(columns.index[e]);
      queued[columns.index[e]] = 1;
    }
  };
  for (let k = 0, left = PASSES * (rows.start[rows.count] + rows.count); k < queue.length && left > 0; k++) {
    const i = queue[k];
    if (rows.upper[i] < Infinity) fillFromSide(box, rows, i, 1, filled);
    if (rows.lower[i] > -Infinity) fillFromSide(box, rows, i, -1, filled);
    queued[i] = 0;
    left -= rows.start[i + 1] - rows.start[i] + 1;
  }
  return box;
}

/** A side this many times farther out than any variable is makes a bound as useless as an infinite one does. */
const FAR: number = 100;

/** From how many times its `size` away from `x` a column's side is far. */
export function reachOf(x: Float64Array, size: Float64Array): number {
  let reach = 0;
  for (let j = 0; j < x.length; j++) reach = Math.max(reach, Math.abs(x[j]) / size[j]);
  return FAR * reach || Infinity;
}

/** The box without the sides that are far from `x`. */
export function nearSides(box: Box, x: Float64Array, size: Float64Array): Box {
  const reach = reachOf(x, size);
  const near = { lower: box.lower.slice(), upper: box.upper.slice() };
  for (let j = 0; j < x.length; j++) {
    if (x[j] - box.lower[j] > reach * size[j]) near.lower[j] = -Infinity;
    if (box.upper[j] - x[j] > reach * size[j]) near.upper[j] = Infinity;
  }
  return near;
}

/** The program's own box, but the `implied` one for its free columns. */
export function boxForFree({ lower, upper }: Box, implied: Box): Box {
  const isFree = (j: number): boolean => lower[j] === -Infinity && upper[j] === Infinity;
  return {
    lower: lower.map((side, j) => (isFree(j) ? implied.lower[j] : side)),
    upper: upper.map((side, j) => (isFree(j) ? implied.upper[j] : side)),
  };
}
