// Feasibility polishing (Applegate and others, arXiv 2501.07018): with nothing to optimise the iteration converges far
// sooner, and ends close to where it starts.
import type { Box } from '../program.js';
import type { Halpern, Start } from './halpern.js';
import type { LinearProgram } from './linear-program.js';

/**
 * The LP whose solutions are feasible points near the main iterate. It keeps a share `keep` of the cost for which the
 * main duals are exactly optimal: that holds the point to their face, and lets most columns sleep.
 */
export function primalPolishing(main: Halpern, keep: number): [LinearProgram, Start] {
  const { program, x, y, reduced, sizes, weight } = main;
  const cost = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) {
    const held = x[j] === (reduced[j] > 0 ? program.lower[j] : program.upper[j]);
    cost[j] = keep * (program.cost[j] - (held ? 0 : reduced[j]));
  }
  return [
    { ...program, cost },
    { x, y: y.map((dual) => keep * dual), sizes, weight },
  ];
}

/** A dual below this share of the largest, each by its size, is what rounding has left of a 0. */
const DUST: number = 1e-13;

/**
 * The duals without their dust. A column that costs nothing and has no upper bound may need its duals to be exactly 0,
 * which the iteration only nears.
 */
export function withoutDust(y: Float64Array, size: Float64Array): Float64Array {
  let largest = 0;
  for (let i = 0; i < y.length; i++) largest = Math.max(largest, Math.abs(y[i]) / size[i]);
  const clean = y.slice();
  for (let i = 0; i < y.length; i++) if (Math.abs(y[i]) < DUST * largest * size[i]) clean[i] = 0;
  return clean;
}

const homogeneous = (sides: Float64Array): Float64Array => sides.map((side) => (Math.abs(side) < Infinity ? 0 : side));

/**
 * The LP whose duals are near the main iterate's, and give no reduced `cost` that points at a side which `near` lacks.
 * Where only one side is missing they keep a margin, which lowers the bound by about `loss` in all; so a rough solution
 * serves (Jansson 2004).
 */
export function dualPolishing(
  main: Halpern,
  cost: Float64Array,
  near: Box,
  size: Float64Array,
  loss: number,
): [LinearProgram, Start] {
  const { program, x, y, sizes, weight } = main;
  const { rows } = program;
  const lower = homogeneous(near.lower);
  const upper = homogeneous(near.upper);
  let distance = 0;
  for (let j = 0; j < x.length; j++) {
    if ((lower[j] === 0) !== (upper[j] === 0)) {
      distance += Math.abs(x[j] - (lower[j] === 0 ? near.lower[j] : near.upper[j])) / size[j];
    }
  }
  const margin = loss / (distance || x.length);
  const lowered = cost.map((c, j) => c + ((Number(upper[j] === 0) - Number(lower[j] === 0)) * margin) / size[j]);
  const sides = { lower: homogeneous(rows.lower), upper: homogeneous(rows.upper) };
  return [
    { cost: lowered, rows: { ...rows, ...sides }, lower, upper },
    { x: new Float64Array(x.length), y, sizes, weight },
  ];
}
