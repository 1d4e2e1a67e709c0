import { transpose } from '../../djc/rows.js';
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

function select(rows: SparseRows, flags: Flags): [matrix: SparseRows, columnOf: Int32Array, rowOf: Int32Array] {
  const columnLength = new Int32Array(flags.column.length);
  const rowLength = new Int32Array(rows.count);
  let size = 0;
  for (let i = 0; i < rows.count; i++) {
    if (flags.row[i] === ASLEEP) continue;
    let length = 0;
    for (let e = rows.start[i], end = rows.start[i + 1]; e < end; e++) {
      const kept = (flags.column[rows.index[e]] + 1) >> 1;
      columnLength[rows.index[e]] += kept;
      length += kept;
    }
    size += rowLength[i] = length;
  }
  const columnOf = byLength(columnLength, flags.column);
  const rowOf = byLength(rowLength, flags.row);
  const place = columnLength.fill(-1);
  for (let k = 0; k < columnOf.length; k++) place[columnOf[k]] = k;
  const start = new Int32Array(rowOf.length + 1);
  const index = new Int32Array(size);
  const value = new Float64Array(size);
  for (let k = 0, at = 0; k < rowOf.length; start[++k] = at) {
    for (let e = rows.start[rowOf[k]], end = rows.start[rowOf[k] + 1]; e < end; e++) {
      if (place[rows.index[e]] < 0) continue;
      index[at] = place[rows.index[e]];
      value[at++] = rows.value[e];
    }
  }
  return [{ count: rowOf.length, start, index, value }, columnOf, rowOf];
}

function pick(values: Float64Array, places: Int32Array): Float64Array {
  const picked = new Float64Array(places.length);
  for (let k = 0; k < places.length; k++) picked[k] = values[places[k]];
  return picked;
}

/**
 * Each line's factor `√(uⱼ / Σᵢ|aᵢⱼ|vᵢ)`, from its `own` size u and the `other` sizes v. With rows and columns both scaled
 * so, `‖A‖₂ ≤ 1` whatever the sizes are (Pock and Chambolle 2011).
 */
function factors({ count, start, index, value }: SparseRows, own: Float64Array, other: Float64Array): Float64Array {
  const factor = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let sum = 0;
    for (let e = start[i], end = start[i + 1]; e < end; e++) sum += Math.abs(value[e]) * other[index[e]];
    factor[i] = sum > 0 ? Math.sqrt(own[i] / sum) : own[i];
  }
  return factor;
}

function scaled(matrix: SparseRows, own: Float64Array, other: Float64Array): SparseRows32 {
  const { count, start, index } = matrix;
  const value = new Float32Array(index.length);
  for (let i = 0; i < count; i++) {
    for (let e = start[i], end = start[i + 1]; e < end; e++) value[e] = matrix.value[e] * own[i] * other[index[e]];
  }
  return { count, start, index, value };
}

export function buildFrame(rows: SparseRows, flags: Flags, sizes: Sizes): Frame {
  const [byRows, columnOf, rowOf] = select(rows, flags);
  const byColumns = transpose(byRows, columnOf.length);
  const columnSize = pick(sizes.column, columnOf);
  const rowSize = pick(sizes.row, rowOf);
  const column = factors(byColumns, columnSize, rowSize);
  const row = factors(byRows, rowSize, columnSize);
  const sides = new Float32Array(row.length);
  const lp: ScaledLp = {
    rows: scaled(byRows, row, column),
    columns: scaled(byColumns, column, row),
    cost: new Float32Array(column.length),
    rowLower: sides,
    rowUpper: sides,
    coneStart: Int32Array.of(row.length),
  };
  return { lp, columnOf, rowOf, column, row };
}
