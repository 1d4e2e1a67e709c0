import type { LinearProgram } from './backend.js';
import { columnFactors } from './scaling.js';

/** GLPK's presolver ignores a change of a bound by less than this. */
const SMALLEST_SIDE: number = 1e-3;
const SMALLEST_ENTRY: number = 1e-4;
const LARGEST: number = 1e7;
/**
 * The engines scale the columns and then apply an absolute tolerance to reduced costs. So beside a large coefficient a
 * cost can vanish: at 1e5 times a binary, GLPK has left out one that was worth −14.4 and called the rest optimal.
 */
const WIDEST_SCALED_COSTS: number = 1e5;
const WIDEST_SCALING: number = 2 ** 14;

/** Whether an engine's own MILP solver, whose tolerances are fixed, can be trusted with these numbers. */
export function isOrdinary({ cost, lower, upper, rows }: LinearProgram): boolean {
  const within = (values: Float64Array, smallest: number): boolean => {
    const { least, most } = sizes(values);
    return least >= smallest && most <= LARGEST;
  };
  if (![lower, upper, rows.lower, rows.upper].every((sides) => within(sides, SMALLEST_SIDE))) return false;
  if (![cost, rows.value].every((entries) => within(entries, SMALLEST_ENTRY))) return false;
  const factors = columnFactors(rows, cost.length);
  return width(factors) <= WIDEST_SCALING && width(cost.map((value, j) => value * factors[j])) <= WIDEST_SCALED_COSTS;
}

/** The least and greatest size among the finite values other than 0. */
function sizes(values: Float64Array): { least: number; most: number } {
  let least = Infinity;
  let most = 0;
  for (let k = 0; k < values.length; k++) {
    const size = Math.abs(values[k]);
    if (size === 0 || size === Infinity) continue;
    least = Math.min(least, size);
    most = Math.max(most, size);
  }
  return { least, most };
}

function width(values: Float64Array): number {
  const { least, most } = sizes(values);
  return most / least;
}
