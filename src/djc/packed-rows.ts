import { float64s, int32s } from './pool.js';
import type { Rows } from './rows.js';

/** A quicker `RowsBuilder`, for short-lived rows that name no column twice and whose size has a known limit. */
export class PackedRows {
  /** The number of finished rows. */
  count: number = 0;
  private size: number = 0;
  private readonly start: Int32Array;
  private readonly index: Int32Array;
  private readonly value: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(mostRows: number, mostEntries: number) {
    this.start = int32s(mostRows + 1);
    this.index = int32s(mostEntries);
    this.value = float64s(mostEntries);
    this.lower = float64s(mostRows);
    this.upper = float64s(mostRows);
  }

  add(column: number, value: number): void {
    if (value === 0) return;
    this.index[this.size] = column;
    this.value[this.size++] = value;
  }

  finishRow(lower: number, upper: number): void {
    this.lower[this.count] = lower;
    this.upper[this.count] = upper;
    this.start[++this.count] = this.size;
  }

  /** Appends the rows of another matrix from `first` up to `end`. */
  copyRows({ start, index, value, lower, upper }: Rows, first: number, end: number): void {
    for (let i = first; i < end; i++) {
      for (let e = start[i], last = start[i + 1]; e < last; e++) this.add(index[e], value[e]);
      this.finishRow(lower[i], upper[i]);
    }
  }

  build(): Rows {
    const { count, size } = this;
    if (count > this.lower.length || size > this.index.length) throw new RangeError('more rows than were foreseen');
    return {
      count,
      start: this.start.subarray(0, count + 1),
      index: this.index.subarray(0, size),
      value: this.value.subarray(0, size),
      lower: this.lower.subarray(0, count),
      upper: this.upper.subarray(0, count),
    };
  }
}
