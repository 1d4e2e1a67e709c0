import { type Allocator, OWN, float64s, int32s } from './pool.js';

/** A sparse matrix by rows: row i has the entries `start[i]` to `start[i + 1] - 1`. No zeros, no column twice in a row. */
export interface SparseRows {
  readonly count: number;
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** Conditions `lower ≤ a·x ≤ upper`; an absent side is ±Infinity. */
export interface Rows extends SparseRows {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Expressions `a·x + constant`. */
export interface AffineRows extends SparseRows {
  readonly constant: Float64Array;
}

/** Finished entries leave the heap in blocks of this many, so that the collector does not walk a large matrix again and again. */
const BLOCK_ENTRIES: number = 1 << 15;

/**
 * Where each column was last put by `finishRow`; it is in the row at hand only if that entry still names it. All builders
 * share it: one of its own would make each small cone cost as much as the model is wide.
 */
let position: Int32Array = new Int32Array(1024);

/** Collects rows entry by entry. Repeated columns of a row are summed, and zeros dropped. */
export class RowsBuilder {
  private readonly start: number[] = [0];
  /** The entries that are not in `blocks`, up to `size`. Those from `open` on belong to the open row. */
  private readonly index: number[] = [];
  private readonly value: number[] = [];
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private blocks: Pick<SparseRows, 'index' | 'value'>[] | undefined;
  private inBlocks: number = 0;
  private open: number = 0;
  private size: number = 0;

  /** The number of finished rows. */
  get count(): number {
    return this.lower.length;
  }

  /** Adds `value` to the open row's entry for `column`. */
  add(column: number, value: number): void {
    if (column >= position.length) position = new Int32Array(2 * column);
    this.index[this.size] = column;
    this.value[this.size++] = value;
  }

  /** Adds `factor` times a row of another matrix to the open row. */
  addRow(rows: SparseRows, row: number, factor: number = 1): void {
    for (let e = rows.start[row]; e < rows.start[row + 1]; e++) this.add(rows.index[e], factor * rows.value[e]);
  }

  /** Ends the open row and returns its number. */
  finishRow(lower: number, upper: number): number {
    const { index, value, open } = this;
    const end = this.sumRepeats();
    let kept = open;
    for (let e = open; e < end; e++) {
      if (value[e] === 0) continue;
      index[kept] = index[e];
      value[kept++] = value[e];
    }
    this.open = this.size = kept;
    this.start.push(this.inBlocks + kept);
    if (kept >= BLOCK_ENTRIES) this.closeBlock();
    this.upper.push(upper);
    return this.lower.push(lower) - 1;
  }

  /** Appends a row of another matrix with its sides. */
  copyRow(rows: Rows, row: number): number {
    this.addRow(rows, row);
    return this.finishRow(rows.lower[row], rows.upper[row]);
  }

  build(arrays: Allocator = OWN): Rows {
    this.index.length = this.value.length = this.size;
    const { index, value } = this.blocks
      ? this.joinBlocks(this.blocks)
      : { index: arrays.int32s(this.index), value: arrays.float64s(this.value) };
    return {
      count: this.count,
      start: arrays.int32s(this.start),
      index,
      value,
      lower: arrays.float64s(this.lower),
      upper: arrays.float64s(this.upper),
    };
  }

  /** The rows as expressions; each was ended with `finishRow(constant, constant)`. */
  buildAffine(arrays: Allocator = OWN): AffineRows {
    const { count, start, index, value, lower } = this.build(arrays);
    return { count, start, index, value, constant: lower };
  }

  /** Leaves one entry for each column of the open row, and returns where the row then ends. */
  private sumRepeats(): number {
    const { index, value, open, size } = this;
    const places = position;
    let end = open;
    for (let e = open; e < size; e++) {
      const column = index[e];
      const at = places[column];
      if (at >= open && at < end && index[at] === column) {
        value[at] += value[e];
      } else {
        places[column] = end;
        index[end] = column;
        value[end++] = value[e];
      }
    }
    return end;
  }

  private closeBlock(): void {
    const { index, value, size } = this;
    index.length = value.length = size;
    (this.blocks ??= []).push({ index: new Int32Array(index), value: new Float64Array(value) });
    this.inBlocks += size;
    this.open = this.size = 0;
  }

  private joinBlocks(blocks: readonly Pick<SparseRows, 'index' | 'value'>[]): Pick<SparseRows, 'index' | 'value'> {
    const index = new Int32Array(this.inBlocks + this.size);
    const value = new Float64Array(index.length);
    let at = 0;
    for (const block of [...blocks, { index: this.index, value: this.value }]) {
      index.set(block.index, at);
      value.set(block.value, at);
      at += block.index.length;
    }
    return { index, value };
  }
}

/** The same rows, after some of their entries may have been set to 0. */
export function withoutZeros<Matrix extends SparseRows>(rows: Matrix): Matrix {
  if (!rows.value.includes(0)) return rows;
  const copy = new RowsBuilder();
  for (let i = 0; i < rows.count; i++) {
    copy.addRow(rows, i);
    copy.finishRow(0, 0);
  }
  const { start, index, value } = copy.build();
  return { ...rows, start, index, value };
}

/** `a·x` for one row. */
export function activity(rows: SparseRows, row: number, x: ArrayLike<number>): number {
  const { start, index, value } = rows;
  let sum = 0;
  for (let e = start[row], end = start[row + 1]; e < end; e++) sum += value[e] * x[index[e]];
  return sum;
}

/** The same matrix by columns. */
export function transpose(rows: SparseRows, columns: number): SparseRows {
  const size = rows.start[rows.count];
  const start = int32s(columns + 1);
  const index = int32s(size);
  const value = float64s(size);
  for (let e = 0; e < size; e++) start[rows.index[e]]++;
  for (let j = 1; j <= columns; j++) start[j] += start[j - 1];
  for (let i = rows.count - 1; i >= 0; i--) {
    for (let e = rows.start[i + 1] - 1; e >= rows.start[i]; e--) {
      const at = --start[rows.index[e]];
      index[at] = i;
      value[at] = rows.value[e];
    }
  }
  return { count: columns, start, index, value };
}
