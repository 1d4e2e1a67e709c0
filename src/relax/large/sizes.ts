import type { LinearProgram } from './linear-program.js';

/**
 * How far each variable and each dual is expected to move, up to a common factor for each kind. Steps are made in
 * proportion, so this does for each line what the primal weight does for all.
 */
export interface Sizes {
  readonly column: Float64Array;
  readonly row: Float64Array;
}

/** Passes of geometric scaling, which undoes the user's choice of units. */
const PASSES: number = 4;
/** A box says how far its variable may move, but one this much wider than the first quartile may be only a large number. */
const WIDEST_BOX: number = 30;
/** The same for narrow boxes, which must not take a factor out of the range of f32. */
const NARROWEST_BOX: number = 1e-6;
/** A line that has not moved keeps this size beside one that has moved as much as the mean. */
const RESTING_SIZE: number = 0.3;
/** The share of the way from a size to the last move that each restart goes. */
const LEARNING_RATE: number = 0.5;

/** Column factors under which, with suitable row factors, the entries of each line have a geometric mean near 1. */
function geometricFactors({ rows, cost }: LinearProgram): Float64Array {
  const { count, start, index, value } = rows;
  const logs = new Float32Array(start[count]);
  const lengths = new Int32Array(cost.length);
  for (let e = 0; e < logs.length; e++) {
    logs[e] = Math.log(Math.abs(value[e]) || 1);
    lengths[index[e]]++;
  }
  let factor = new Float64Array(cost.length);
  for (let pass = 0; pass < PASSES; pass++) {
    const next = new Float64Array(cost.length);
    for (let i = 0; i < count; i++) {
      let mean = 0;
      for (let e = start[i]; e < start[i + 1]; e++) mean += logs[e] + factor[index[e]];
      mean /= start[i + 1] - start[i];
      for (let e = start[i]; e < start[i + 1]; e++) next[index[e]] += mean - logs[e];
    }
    for (let j = 0; j < next.length; j++) next[j] /= lengths[j] || 1;
    factor = next;
  }
  for (let j = 0; j < factor.length; j++) factor[j] = Math.exp(factor[j]);
  return factor;
}

/** The sizes that the data alone suggest. */
export function expectedSizes(program: LinearProgram): Sizes {
  const { rows, lower, upper } = program;
  const column = geometricFactors(program);
  const widths = new Float64Array(column.length);
  let boxes = 0;
  for (let j = 0; j < column.length; j++) {
    const width = (upper[j] - lower[j]) / column[j];
    if (width > 0 && width < Infinity) widths[boxes++] = width;
  }
  const usual = quartile(widths.subarray(0, boxes));
  for (let j = 0; j < column.length; j++) {
    const width = (upper[j] - lower[j]) / column[j];
    if (width < Infinity) column[j] *= width > 0 ? Math.max(NARROWEST_BOX, Math.min(WIDEST_BOX, width / usual)) : 1;
  }
  const row = new Float64Array(rows.count);
  for (let i = 0; i < rows.count; i++) {
    let largest = 0;
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
      const j = rows.index[e];
      if (lower[j] < upper[j]) largest = Math.max(largest, Math.abs(rows.value[e]) * column[j]);
    }
    row[i] = 1 / (largest || 1);
  }
  return { column, row };
}

const SAMPLE: number = 1000;

/** The first quartile of an evenly spaced sample. */
function quartile(values: Float64Array): number {
  const count = Math.min(SAMPLE, values.length);
  const sample = Float64Array.from({ length: count }, (_, k) => values[Math.floor((k * values.length) / count)]);
  return sample.toSorted()[count >> 2];
}

/**
 * Brings the sizes of a frame's `lines` toward their last moves, `factor·move`. Moves are measured against the
 * `expected` sizes and not the present ones, so that a size cannot feed on itself.
 */
export function learnSizes(
  size: Float64Array,
  expected: Float64Array,
  lines: Int32Array,
  factor: Float64Array,
  move: Float32Array,
): void {
  let mean = 0;
  for (let k = 0; k < lines.length; k++) mean += (Math.abs(move[k]) * factor[k]) / expected[lines[k]];
  mean /= lines.length;
  if (!(mean > 0)) return;
  for (let k = 0; k < lines.length; k++) {
    const line = lines[k];
    const target = ((Math.abs(move[k]) * factor[k]) / mean + RESTING_SIZE * expected[line]) / (1 + RESTING_SIZE);
    size[line] += LEARNING_RATE * (target - size[line]);
  }
}
