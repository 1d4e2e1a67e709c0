import type { Problem } from './problem.js';
import type { Rows } from './rows.js';
import { Sum } from './sum.js';

export const FEASIBILITY_TOLERANCE: number = 1e-6;

/** Room for rounding alone, as a share of a row's terms, so that moving a model's origin does not change its answer. */
export const ROUNDING_ROOM: number = 1e-14;

export function toleranceOf(problem: Problem): number {
  return problem.tolerance ?? FEASIBILITY_TOLERANCE;
}

/** The violation allowed in a row with largest coefficient `largest` and `Σ|aⱼxⱼ| = magnitude`. */
export function rowTolerance(largest: number, magnitude: number, tolerance: number = FEASIBILITY_TOLERANCE): number {
  return tolerance * Math.min(1, largest) + ROUNDING_ROOM * magnitude;
}

/**
 * Whether `x` meets one row within the tolerance. NaN never does. Given which variables are `integer`, a side holds
 * exactly where it, the coefficients and the variables are all whole.
 */
export function rowHolds(
  rows: Rows,
  row: number,
  x: ArrayLike<number>,
  tolerance: number = FEASIBILITY_TOLERANCE,
  integer?: Uint8Array,
): boolean {
  const { start, index, value } = rows;
  let sum = 0;
  let magnitude = 0;
  let largest = 0;
  for (let e = start[row], end = start[row + 1]; e < end; e++) {
    const product = value[e] * x[index[e]];
    sum += product;
    magnitude += Math.abs(product);
    largest = Math.max(largest, Math.abs(value[e]));
  }
  if (!(magnitude < Infinity)) return false;
  const lower = rows.lower[row];
  const upper = rows.upper[row];
  const within = sum >= lower && sum <= upper;
  if (within && magnitude <= Number.MAX_SAFE_INTEGER) return true;
  const allowed = rowTolerance(largest, magnitude, tolerance);
  let missed = Math.max(lower - sum, sum - upper);
  // This near the limit, the sum's own rounding would decide.
  if (Math.abs(missed - allowed) <= (start[row + 1] - start[row]) * Number.EPSILON * magnitude) {
    const exact = new Sum().addRow(rows, row, x);
    missed = Math.max(-exact.less(lower), exact.less(upper));
  }
  if (!(missed <= allowed)) return false;
  return integer === undefined || wholeSidesHold(rows, row, x, integer);
}

/** Sums in BigInt, since a sum beyond 2⁵³ is rounded. */
function wholeSidesHold(rows: Rows, row: number, x: ArrayLike<number>, integer: Uint8Array): boolean {
  const { start, index, value } = rows;
  const end = start[row + 1];
  for (let e = start[row]; e < end; e++) {
    if (!integer[index[e]] || !Number.isInteger(value[e]) || !Number.isInteger(x[index[e]])) return true;
  }
  let sum = 0n;
  for (let e = start[row]; e < end; e++) sum += BigInt(value[e]) * BigInt(x[index[e]]);
  if (Number.isInteger(rows.lower[row]) && sum < BigInt(rows.lower[row])) return false;
  return !(Number.isInteger(rows.upper[row]) && sum > BigInt(rows.upper[row]));
}

/** Whether a variable's value is finite and meets its bounds: within the tolerance, or exactly if it is `whole`. */
export function boundsHold(
  value: number,
  lower: number,
  upper: number,
  tolerance: number = FEASIBILITY_TOLERANCE,
  whole: boolean = false,
): boolean {
  const allowed = whole ? 0 : rowTolerance(1, Math.abs(value), tolerance);
  return Number.isFinite(value) && value >= lower - allowed && value <= upper + allowed;
}
