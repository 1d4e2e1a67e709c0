// Sparse vectors and matrices.
import { F64s, I32s, List, Meter, U8s, list, record, vec } from './memory';

/** Smaller entries of a solve are cancellation, in scaled space. */
export const TINY: f64 = 1e-14;

/** A vector that marks each block of 8 entries it has touched, so that a pass over it skips the rest. */
@unmanaged
export class Work {
  value: F64s;
  mark: U8s;
  /** The places of the nonzeros, after `collect`. */
  index: I32s;
  count: i32;

  static of(size: i32): Work {
    const work = record<Work>();
    work.value = vec<f64>(size + 8);
    work.mark = vec<u8>((size >> 3) + 16);
    work.index = vec<i32>(size + 8);
    return work;
  }

  @inline
  add(at: i32, amount: f64): void {
    this.value[at] += amount;
    this.mark[at >> 3] = 1;
  }

  /** Lists the nonzeros in order, and drops the marks. */
  collect(size: i32): void {
    const value = this.value;
    const mark = this.mark;
    const index = this.index;
    let count = 0;
    let touched = 0;
    for (let word = 0; word << 3 < size; word += 8) {
      const address = changetype<usize>(mark) + word;
      let bits = load<u64>(address);
      if (bits === 0) continue;
      store<u64>(address, 0);
      for (; bits !== 0; bits &= bits - 1) {
        const first = (word << 3) + <i32>ctz(bits);
        for (let at = first; at < first + 8; at++) {
          const bitsOfValue = reinterpret<i64>(value[at]);
          const kept = <i32>(abs(value[at]) > TINY);
          store<i64>(changetype<usize>(value) + (at << 3), bitsOfValue & -(<i64>kept));
          index[count] = at;
          count += kept;
        }
        touched++;
      }
    }
    this.count = count;
    Meter.work += 10 * touched + (size >> 6);
  }

  /** After `collect`. */
  clear(): void {
    const value = this.value;
    const index = this.index;
    for (let k = 0, count = this.count; k < count; k++) value[index[k]] = 0;
    this.count = 0;
  }
}

/** Rows that are only ever appended. */
@unmanaged
export class Matrix {
  start: List<i32>;
  index: List<i32>;
  value: List<f64>;

  static empty(): Matrix {
    const matrix = record<Matrix>();
    matrix.start = list<i32>();
    matrix.index = list<i32>();
    matrix.value = list<f64>();
    matrix.start.push(0);
    return matrix;
  }

  @inline
  get count(): i32 {
    return this.start.length - 1;
  }

  @inline
  push(index: i32, value: f64): void {
    this.index.push(index);
    this.value.push(value);
  }

  finish(): void {
    this.start.push(this.index.length);
  }

  truncate(count: i32): void {
    this.start.length = count + 1;
    this.index.length = this.value.length = this.start[count];
  }

  /** Moves a row down to the place `to`, where all the rows before that place are already packed. */
  moveDown(row: i32, to: i32): void {
    const end = this.start[row + 1];
    let at = this.start[to];
    for (let e = this.start[row]; e < end; e++, at++) {
      this.index[at] = this.index[e];
      this.value[at] = this.value[e];
    }
    this.start[to + 1] = at;
  }

  dot(row: i32, x: F64s): f64 {
    const index = this.index.data;
    const value = this.value.data;
    let sum: f64 = 0;
    for (let e = this.start[row], end = this.start[row + 1]; e < end; e++) sum += value[e] * x[index[e]];
    return sum;
  }

  /** `work += factor · row`. */
  addTo(work: Work, row: i32, factor: f64): void {
    const index = this.index.data;
    const value = this.value.data;
    const target = work.value;
    const mark = work.mark;
    const first = this.start[row];
    const end = this.start[row + 1];
    for (let e = first; e < end; e++) {
      const at = index[e];
      target[at] += factor * value[e];
      mark[at >> 3] = 1;
    }
    Meter.work += 4 + 1.2 * (end - first);
  }
}

/** Sparse vectors that each can grow and shrink. */
@unmanaged
export class Bins {
  start: I32s;
  length: I32s;
  room: I32s;
  index: List<i32>;
  value: List<f64>;

  static of(count: i32): Bins {
    const bins = record<Bins>();
    bins.start = vec<i32>(count);
    bins.length = vec<i32>(count);
    bins.room = vec<i32>(count);
    bins.index = list<i32>();
    bins.value = list<f64>();
    return bins;
  }

  /** Every bin must be opened again after this. */
  reset(): void {
    this.index.length = this.value.length = 0;
  }

  open(bin: i32, room: i32): void {
    this.index.reserve(room);
    this.value.reserve(room);
    this.start[bin] = this.index.length;
    this.length[bin] = 0;
    this.room[bin] = room;
    this.value.length = this.index.length += room;
  }

  @inline
  push(bin: i32, index: i32, value: f64): void {
    if (this.length[bin] === this.room[bin]) this.relocate(bin);
    const at = this.start[bin] + this.length[bin];
    this.length[bin] += 1;
    this.index[at] = index;
    this.value[at] = value;
  }

  /** Removes an entry that is there, and returns its value. */
  take(bin: i32, index: i32): f64 {
    const indices = this.index.data;
    const values = this.value.data;
    let at = this.start[bin];
    const last = at + this.length[bin] - 1;
    while (indices[at] !== index) at++;
    const value = values[at];
    indices[at] = indices[last];
    values[at] = values[last];
    this.length[bin] -= 1;
    return value;
  }

  private relocate(bin: i32): void {
    const from = this.start[bin];
    const length = this.length[bin];
    this.open(bin, 2 * length + 4);
    for (let k = 0, to = this.start[bin]; k < length; k++) {
      this.index[to + k] = this.index[from + k];
      this.value[to + k] = this.value[from + k];
    }
    this.length[bin] = length;
  }
}
