import type { SparseRows } from '../../djc/rows.js';
import type { ScaledLp, SparseRows32 } from '../engine.js';
import type { Sizes } from './sizes.js';

/** Part of a matrix as an engine gets it: scaled so that `‖A‖₂ ≤ 1`, with lines of like length side by side. */
export interface Frame {
  /** Its cost and sides are zeros, since every lane brings its own. */
  readonly lp: ScaledLp;
  /** The program's number for each column and row of the frame. */
  readonly columnOf: Int32Array;
  readonly rowOf: Int32Array;
  /** `x = column·x̃` and `y = row·ỹ`, in the frame's order. */
  readonly column: Float64Array;
  readonly row: Float64Array;
}

/** The flags of a line. One that is awake but at rest is left out all the same if it has no entries in the frame. */
export const ASLEEP: number = 0;
export const AWAKE: number = 1;
export const MOVING: number = 2;

export interface Flags {
  readonly column: Uint8Array;
  readonly row: Uint8Array;
}

/** The lines to keep, longest first and otherwise in order, which keeps neighbours together. */
function byLength(lengths: Int32Array, flags: Uint8Array): Int32Array {
  let longest = 0;
  for (let k = 0; k < lengths.length; k++) longest = Math.max(longest, lengths[k]);
  const next = new Int32Array(longest + 2);
  for (let k = 0; k < lengths.length; k++) if (lengths[k] > 0 || flags[k] === MOVING) next[longest - lengths[k] + 1]++;
  for (let k = 1; k < next.length; k++) next[k] += next[k - 1];
  const order = new Int32Array(next[longest + 1]);
  for (let k = 0; k < lengths.length; k++) {
    if (lengths[k] > 0 || flags[k] === MOVING) order[next[longest - lengths[k]]++] = k;
  }
  return order;
}

/** Of each line: its entries in the frame, and `Σ|a|·v` over them, where v are the other side's sizes. */
interface Tally {
  readonly length: Int32Array;
  readonly sum: Float64Array;
}

function tally({ count, start, index, value }: SparseRows, flags: Flags, sizes: Sizes): [column: Tally, row: Tally] {
  const [column, row] = [flags.column.length, count].map((lines) => ({
    length: new Int32Array(lines),
    sum: new Float64Array(lines),
  }));
  const { length: columnLength, sum: columnSum } = column;
  const { column: columnFlag } = flags;
  const { column: columnSize } = sizes;
  for (let i = 0; i < count; i++) {
    if (flags.row[i] === ASLEEP) continue;
    const size = sizes.row[i];
    let length = 0;
    let sum = 0;
    for (let e = start[i], end = start[i + 1]; e < end; e++) {
      const j = index[e];
      if (columnFlag[j] === ASLEEP) continue;
      const entry = Math.abs(value[e]);
      columnLength[j]++;
      columnSum[j] += entry * size;
      length++;
      sum += entry * columnSize[j];
    }
    row.length[i] = length;
    row.sum[i] = sum;
  }
  return [column, row];
}

/**
 * Each line's factor `√(uⱼ / Σᵢ|aᵢⱼ|vᵢ)`, from its own `size` u and the other side's sizes v. With rows and columns both
 * scaled so, `‖A‖₂ ≤ 1` whatever the sizes are (Pock and Chambolle 2011).
 */
function factors(lines: Int32Array, { sum }: Tally, size: Float64Array): Float64Array {
  const factor = new Float64Array(lines.length);
  for (let k = 0; k < lines.length; k++) {
    const line = lines[k];
    factor[k] = sum[line] > 0 ? Math.sqrt(size[line] / sum[line]) : size[line];
  }
  return factor;
}

/** A matrix with room for these lines. */
function roomFor(lines: Int32Array, { length }: Tally): SparseRows32 {
  const start = new Int32Array(lines.length + 1);
  for (let k = 0; k < lines.length; k++) start[k + 1] = start[k] + length[lines[k]];
  const entries = start[lines.length];
  return { count: lines.length, start, index: new Int32Array(entries), value: new Float32Array(entries) };
}

/** Writes the scaled entries by rows and by columns in one pass. `place` is the frame's number of each column, or −1. */
function fill({ start, index, value }: SparseRows, { lp, rowOf, column, row }: Frame, place: Int32Array): void {
  const { index: rowIndex, value: rowValue } = lp.rows;
  const { index: columnIndex, value: columnValue } = lp.columns;
  const next = lp.columns.start.slice();
  for (let k = 0, at = 0; k < rowOf.length; k++) {
    const factor = row[k];
    for (let e = start[rowOf[k]], end = start[rowOf[k] + 1]; e < end; e++) {
      const j = place[index[e]];
      if (j < 0) continue;
      const across = next[j]++;
      rowIndex[at] = j;
      columnIndex[across] = k;
      rowValue[at++] = columnValue[across] = value[e] * factor * column[j];
    }
  }
}

export function buildFrame(rows: SparseRows, flags: Flags, sizes: Sizes): Frame {
  const [columnTally, rowTally] = tally(rows, flags, sizes);
  const columnOf = byLength(columnTally.length, flags.column);
  const rowOf = byLength(rowTally.length, flags.row);
  const sides = new Float32Array(rowOf.length);
  const lp: ScaledLp = {
    rows: roomFor(rowOf, rowTally),
    columns: roomFor(columnOf, columnTally),
    cost: new Float32Array(columnOf.length),
    rowLower: sides,
    rowUpper: sides,
    coneStart: Int32Array.of(rowOf.length),
  };
  const column = factors(columnOf, columnTally, sizes.column);
  const frame = { lp, columnOf, rowOf, column, row: factors(rowOf, rowTally, sizes.row) };
  const place = columnTally.length.fill(-1);
  for (let k = 0; k < columnOf.length; k++) place[columnOf[k]] = k;
  fill(rows, frame, place);
  return frame;
}
