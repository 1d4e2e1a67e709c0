import { float64s } from '../djc/pool.js';
import { boundsHold, rowHolds } from '../djc/tolerance.js';
import { SIMPLEX_NOISE, safeBound } from '../relax/safe-bound.js';
import type { LinearProgram } from './backend.js';

/** An LP counts as solved when its verified bound is this close to its objective, relative to `max(1, |objective|)`. */
const LP_GAP: number = 1e-7;
/** The share of `Σ|cⱼxⱼ|` that cancellation may add to that. */
const CANCELLATION: number = 1e-11;
/** A ray may leave a row by this share of that row's terms, which is simplex's own error on a hard basis. */
const RAY_NOISE: number = 1e-10;
/** A bound this many times larger than the point is the modeller's way to write infinity. */
const FAR: number = 1e3;
/** A bound this near the objective is not worth improving. */
const NEGLIGIBLE: number = 1e-8;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j];
  return sum;
}

export function largestEntry(values: Float64Array): number {
  let largest = 0;
  for (let j = 0; j < values.length; j++) largest = Math.max(largest, Math.abs(values[j]));
  return largest;
}

/** A copy with the entries up to `share` of the largest set to 0. */
export function withoutNoise(values: Float64Array, share: number): Float64Array {
  const noise = share * largestEntry(values);
  return values.map((value) => (Math.abs(value) <= noise ? 0 : value));
}

/** Whether `x` meets the box and the rows within the tolerance. */
export function pointHolds(lp: LinearProgram, x: Float64Array, tolerance?: number): boolean {
  for (let j = 0; j < x.length; j++) if (!boundsHold(x[j], lp.lower[j], lp.upper[j], tolerance)) return false;
  for (let i = 0; i < lp.rows.count; i++) if (!rowHolds(lp.rows, i, x, tolerance)) return false;
  return true;
}

/** The least bound that shows `x` to be optimal. */
export function boundNeeded(cost: Float64Array, x: Float64Array): number {
  let objective = 0;
  let size = 0;
  for (let j = 0; j < cost.length; j++) {
    objective += cost[j] * x[j];
    size += Math.abs(cost[j] * x[j]);
  }
  return objective - LP_GAP * Math.max(1, Math.abs(objective)) - CANCELLATION * size;
}

/**
 * The safe bound from simplex duals `y` at the point `x`. Rounding noise in a reduced cost is forgiven on an infinite
 * bound but multiplied by a finite one, so a poor result is tried again with the far bounds dropped, unless they
 * are `literal`.
 */
export function dualBound(lp: LinearProgram, x: Float64Array, y: Float64Array, literal: boolean = false): number {
  const reduced = float64s(x.length);
  const bound = safeBound(lp, lp, y, reduced, SIMPLEX_NOISE);
  if (literal || bound === -Infinity || bound >= dot(lp.cost, x) - NEGLIGIBLE) return bound;
  const isFar = (side: number, j: number): boolean =>
    Number.isFinite(side) && Math.abs(side) > FAR * (1 + Math.abs(x[j]));
  if (!lp.lower.some(isFar) && !lp.upper.some(isFar)) return bound;
  const lower = lp.lower.map((side, j) => (isFar(side, j) ? -Infinity : side));
  const upper = lp.upper.map((side, j) => (isFar(side, j) ? Infinity : side));
  return Math.max(bound, safeBound(lp, { lower, upper }, y, reduced, SIMPLEX_NOISE));
}

/** By how much the whole box misses the sum of the rows times `y`. If that is positive, `y` is a Farkas certificate. */
export function farkasMargin(lp: LinearProgram, y: Float64Array): number {
  const columns = lp.cost.length;
  const feasibility = { cost: float64s(columns), rows: lp.rows };
  return safeBound(feasibility, lp, y, float64s(columns), SIMPLEX_NOISE);
}

/** How fast the cost falls along `ray`, as a share of its terms. */
export function descent(cost: Float64Array, ray: Float64Array): number {
  return -dot(cost, ray) / ray.reduce((size, value, j) => size + Math.abs(cost[j] * value), Number.MIN_VALUE);
}

/** Whether moving along `ray` for ever keeps the box and every row, up to the rounding of each sum. */
export function isRay({ lower, upper, rows }: LinearProgram, ray: Float64Array): boolean {
  for (let j = 0; j < ray.length; j++) {
    if ((ray[j] < 0 && lower[j] > -Infinity) || (ray[j] > 0 && upper[j] < Infinity)) return false;
  }
  for (let i = 0; i < rows.count; i++) {
    let sum = 0;
    let noise = 0;
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
      const product = rows.value[e] * ray[rows.index[e]];
      sum += product;
      noise += RAY_NOISE * Math.abs(product);
    }
    if ((sum < -noise && rows.lower[i] > -Infinity) || (sum > noise && rows.upper[i] < Infinity)) return false;
  }
  return true;
}
