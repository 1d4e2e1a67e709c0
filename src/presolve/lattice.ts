import type { Rows } from '../djc/rows.js';
import { rowTolerance } from '../djc/tolerance.js';

/** A step smaller than this share of the largest coefficient is too fine to tell from rounding. */
const FINEST_STEP: number = 1e-6;
/** A coefficient counts as a multiple of the step within this share of itself. */
const MULTIPLE_TOLERANCE: number = 1e-14;

/** Equations are solved together only up to this many dense entries. */
const LARGEST_SYSTEM: number = 5000;

/** `low ≤ Σ coefficient·x[column] ≤ high`, all in whole numbers. */
interface Band {
  readonly terms: readonly (readonly [column: number, coefficient: number])[];
  low: number;
  high: number;
}

/** The largest number of which all the values are whole multiples; 0 if there is none. */
export function commonStep(values: Float64Array): number {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, Math.abs(value));
  const noise = (FINEST_STEP * largest) / 1000;
  let step = 0;
  for (const value of values) {
    // Euclid's algorithm, with the remainder of least size.
    let rest = Math.abs(value);
    while (rest > noise) [step, rest] = [rest, Math.abs(step - rest * Math.round(step / rest))];
    if (step > 0 && step < FINEST_STEP * largest) return 0;
  }
  if (step === 0) return 0;
  step = largest / Math.round(largest / step);
  const isMultiple = (value: number): boolean =>
    Math.abs(value - step * Math.round(value / step)) <= MULTIPLE_TOLERANCE * Math.abs(value);
  return values.every(isMultiple) ? step : 0;
}

/**
 * Whether the integer part of some row has no multiple of its coefficients' common step in the range that is left to
 * it, as in `0.2 ≤ x − y ≤ 0.8` or `2x + 4y = 1`. Branching on unbounded integers would never prove that. The two sides
 * may come from different rows whose integer parts are proportional. Ranges that hold one multiple are also tested together.
 */
export function lacksWholePoint(
  rows: Rows,
  { lower, upper }: Pick<Rows, 'lower' | 'upper'>,
  integer: Uint8Array,
): boolean {
  const { start, index, value } = rows;
  const bands = new Map<string, Band>();
  for (let i = 0; i < rows.count; i++) {
    const entries: number[] = [];
    let low = rows.lower[i];
    let high = rows.upper[i];
    for (let e = start[i]; e < start[i + 1]; e++) {
      if (integer[index[e]]) entries.push(e);
      else {
        low -= value[e] * (value[e] > 0 ? upper : lower)[index[e]];
        high -= value[e] * (value[e] > 0 ? lower : upper)[index[e]];
      }
    }
    const size = commonStep(Float64Array.from(entries, (e) => value[e]));
    if (size === 0) continue;
    entries.sort((a, b) => index[a] - index[b]);
    const step = size * Math.sign(value[entries[0]]);
    if (step < 0) [low, high] = [high, low];
    const terms = entries.map((e): [number, number] => [index[e], Math.round(value[e] / step)]);
    const key = terms.join();
    const band = bands.get(key) ?? { terms, low: -Infinity, high: Infinity };
    band.low = Math.max(band.low, Math.ceil(low / step - rowTolerance(1, Math.abs(low)) / size));
    band.high = Math.min(band.high, Math.floor(high / step + rowTolerance(1, Math.abs(high)) / size));
    if (band.low > band.high) return true;
    bands.set(key, band);
  }
  return contradict([...bands.values()].filter(({ low, high }) => low === high));
}

/** Whether equations have no whole solution, by Euclid's algorithm on columns. False if they are too many to tell. */
function contradict(equations: readonly Band[]): boolean {
  const columns = [...new Set(equations.flatMap(({ terms }) => terms.map(([j]) => j)))];
  if (equations.length * columns.length > LARGEST_SYSTEM) return false;
  // The last entry of each row is its right side.
  const last = columns.length;
  const matrix = equations.map(({ terms, low }) => {
    const coefficients = new Map(terms);
    return [...columns.map((j) => coefficients.get(j) ?? 0), low];
  });
  const subtract = (target: number, source: number, times: number): boolean =>
    matrix.every(
      (row) => Number.isSafeInteger(times * row[source]) && Number.isSafeInteger((row[target] -= times * row[source])),
    );
  let solved = 0;
  for (const row of matrix) {
    // Changes of variables that map whole points to whole points leave this row one unknown, in place `solved`.
    for (let j = solved + 1; j < last; j++) {
      while (row[j] !== 0) {
        if (!subtract(solved, j, Math.round(row[solved] / row[j]))) return false;
        for (const each of matrix) [each[solved], each[j]] = [each[j], each[solved]];
      }
    }
    const pivot = solved < last ? row[solved] : 0;
    if (pivot === 0 ? row[last] !== 0 : row[last] % pivot !== 0) return true;
    if (pivot !== 0 && !subtract(last, solved++, row[last] / pivot)) return false;
  }
  return false;
}
