import { float64s } from '../djc/pool.js';
import type { Rows, SparseRows } from '../djc/rows.js';
import type { LinearProgram } from './backend.js';

/** Entries within this factor of 1 are left as they are. */
const WELL_SCALED: number = 16;
const GEOMETRIC_PASSES: number = 4;
/** Simplex tolerances are absolute, so the largest cost is brought between 1 and this. */
const LARGEST_COST: number = 1024;
/** No factor is further from 1 than 2 to this power, so that scaling cannot overflow ordinary data. */
const LARGEST_EXPONENT: number = 200;

const POWERS: Float64Array = Float64Array.from(
  { length: 2 * LARGEST_EXPONENT + 1 },
  (_, k) => 2 ** (k - LARGEST_EXPONENT),
);

/**
 * An LP with `x = column ∘ x′`, each row times `row` and the objective times `objective`. All are powers of two, so the
 * scaled LP is exactly the same problem.
 */
export interface ScaledLp extends LinearProgram {
  readonly column: Float64Array;
  readonly row: Float64Array;
  readonly objective: number;
}

/** The power of two nearest `value` on a log scale; 1 for 0 and for Infinity. */
export function powerOfTwo(value: number): number {
  if (!(value > 0 && value < Infinity)) return 1;
  const exponent = Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, Math.round(Math.log2(value))));
  return POWERS[exponent + LARGEST_EXPONENT];
}

/** Column factors that bring the geometric mean of each row's and column's extreme entries near 1. */
export function columnFactors(rows: SparseRows, columns: number): Float64Array {
  const { count, start, index, value } = rows;
  const column = float64s(columns).fill(1);
  let first = 0;
  while (first < start[count] && Math.abs(value[first]) <= WELL_SCALED && Math.abs(value[first]) >= 1 / WELL_SCALED) {
    first++;
  }
  if (first === start[count]) return column;

  const least = float64s(columns);
  const most = float64s(columns);
  for (let pass = 0; pass < GEOMETRIC_PASSES; pass++) {
    least.fill(Infinity);
    most.fill(0);
    for (let i = 0; i < count; i++) {
      let low = Infinity;
      let high = 0;
      for (let e = start[i]; e < start[i + 1]; e++) {
        const size = Math.abs(value[e]) * column[index[e]];
        low = Math.min(low, size);
        high = Math.max(high, size);
      }
      const factor = 1 / Math.sqrt(low * high);
      for (let e = start[i]; e < start[i + 1]; e++) {
        const j = index[e];
        const size = Math.abs(value[e]) * factor;
        least[j] = Math.min(least[j], size);
        most[j] = Math.max(most[j], size);
      }
    }
    for (let j = 0; j < columns; j++) if (most[j] > 0) column[j] = 1 / Math.sqrt(least[j] * most[j]);
  }
  for (let j = 0; j < columns; j++) column[j] = powerOfTwo(column[j]);
  return column;
}

/** Scales the columns, then each row so that its largest entry is near 1. Sides beyond `reach` go. */
export function scaleLp(lp: LinearProgram, column: Float64Array, reach: number): ScaledLp {
  const { cost, objective } = scaleCost(lp.cost, column);
  const lower = float64s(column.length);
  const upper = float64s(column.length);
  for (let j = 0; j < column.length; j++) {
    lower[j] = lowerWithin(lp.lower[j], reach) / column[j];
    upper[j] = upperWithin(lp.upper[j], reach) / column[j];
  }
  const row = float64s(lp.rows.count);
  return { cost, lower, upper, rows: scaleRows(lp.rows, column, row, reach), column, row, objective };
}

export function lowerWithin(side: number, reach: number): number {
  return side <= -reach ? -Infinity : side;
}

export function upperWithin(side: number, reach: number): number {
  return side >= reach ? Infinity : side;
}

function scaleCost(given: Float64Array, column: Float64Array): Pick<ScaledLp, 'cost' | 'objective'> {
  let largest = 0;
  for (let j = 0; j < column.length; j++) largest = Math.max(largest, Math.abs(given[j]) * column[j]);
  const objective = powerOfTwo(Math.min(Math.max(largest, 1), LARGEST_COST) / largest);
  const cost = float64s(column.length);
  for (let j = 0; j < column.length; j++) cost[j] = given[j] * column[j] * objective;
  return { cost, objective };
}

function scaleRows(rows: Rows, column: Float64Array, factors: Float64Array, reach: number): Rows {
  const { count, start, index } = rows;
  const value = float64s(start[count]);
  const lower = float64s(count);
  const upper = float64s(count);
  for (let i = 0; i < count; i++) {
    let largest = 0;
    for (let e = start[i]; e < start[i + 1]; e++) {
      value[e] = rows.value[e] * column[index[e]];
      largest = Math.max(largest, Math.abs(value[e]));
    }
    const factor = (factors[i] = largest === 1 ? 1 : powerOfTwo(1 / largest));
    for (let e = start[i]; e < start[i + 1]; e++) value[e] *= factor;
    lower[i] = lowerWithin(rows.lower[i], reach) * factor;
    upper[i] = upperWithin(rows.upper[i], reach) * factor;
  }
  return { count, start, index, value, lower, upper };
}
