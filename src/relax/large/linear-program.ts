import type { Box } from '../program.js';
import type { Lp } from '../safe-bound.js';

/** Minimise `cost·x` over the rows and the box. Unscaled space. */
export interface LinearProgram extends Lp, Box {}

export function clamp(value: number, lower: number, upper: number): number {
  return value < lower ? lower : value > upper ? upper : value;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** What one pass over the program touches. */
export function sizeOf({ rows, cost }: LinearProgram): number {
  return rows.start[rows.count] + rows.count + cost.length;
}
