// The basis as LU factors in pivot order, followed by one elementary matrix for each later pivot or row.
import { F64s, I32s, List, Meter, accumulate, list, record, unset, vec } from './memory';
import { Matrix, TINY, Work } from './sparse';
import { Lp } from './state';

/** Entries of a factor, in no order. */
@unmanaged
export class Entries {
  row: List<i32>;
  column: List<i32>;
  value: List<f64>;

  static empty(): Entries {
    const entries = record<Entries>();
    entries.row = list<i32>();
    entries.column = list<i32>();
    entries.value = list<f64>();
    return entries;
  }

  @inline
  push(row: i32, column: i32, value: f64): void {
    this.row.push(row);
    this.column.push(column);
    this.value.push(value);
  }

  truncate(count: i32): void {
    this.row.length = this.column.length = this.value.length = count;
  }
}

/** The off-diagonal part of a triangular matrix, by the pivot that each entry is multiplied with. */
@unmanaged
class Triangle {
  start: I32s;
  index: List<i32>;
  value: List<f64>;

  static of(size: i32): Triangle {
    const triangle = record<Triangle>();
    triangle.start = vec<i32>(size + 1);
    triangle.index = list<i32>();
    triangle.value = list<f64>();
    return triangle;
  }

  fill(major: I32s, minor: I32s, values: List<f64>): void {
    const count = values.length;
    const start = this.start.fill(0, Inverse.size);
    this.index.length = this.value.length = 0;
    this.index.reserve(count);
    this.value.reserve(count);
    this.index.length = this.value.length = count;
    for (let e = 0; e < count; e++) start[major[e]] += 1;
    accumulate(start, Inverse.size);
    for (let e = 0; e < count; e++) {
      const at = start[major[e]] - 1;
      start[major[e]] = at;
      this.index[at] = minor[e];
      this.value[at] = values[e];
    }
  }

  /** Solves in ascending order of pivots if `step` is 1, and descending if it is −1. */
  solve(work: Work, diagonal: F64s, step: i32): void {
    const start = this.start;
    const index = this.index.data;
    const entry = this.value.data;
    const value = work.value;
    const mark = work.mark;
    const size = Inverse.size;
    const blocks = (size + 7) >> 3;
    let passed = 0;
    for (let block = step > 0 ? 0 : blocks - 1; <u32>block < <u32>blocks; block += step) {
      if (!mark[block]) {
        if (load<u64>(changetype<usize>(mark) + (block & ~7)) === 0) block = step > 0 ? block | 7 : block & ~7;
        continue;
      }
      const count = min(8, size - (block << 3));
      for (let n = count, k = (block << 3) + (step > 0 ? 0 : count - 1); n > 0; n--, k += step) {
        let own = value[k];
        if (abs(own) <= TINY) continue;
        value[k] = own *= diagonal[k];
        const end = start[k + 1];
        passed += 5 + end - start[k];
        for (let e = start[k]; e < end; e++) {
          const at = index[e];
          value[at] -= own * entry[e];
          mark[at >> 3] = 1;
        }
      }
      passed += 6;
    }
    Meter.work += 1.3 * passed + (size >> 5);
  }
}

let serials: i32 = 0;

export class Inverse {
  /** The rows that were factored. Later ones have the place of their own number. */
  static size: i32 = 0;
  static placeOfRow: I32s = unset<I32s>();
  static rowAt: I32s = unset<I32s>();
  /** One over each pivot. */
  static diagonal: F64s = unset<F64s>();
  static updates: Matrix = unset<Matrix>();
  static updatePlace: List<i32> = unset<List<i32>>();
  /** One over the pivot, or 0 for a new row. */
  static updatePivot: List<f64> = unset<List<f64>>();
  /** Numbers that no other factors or updates have had. */
  static serial: i32 = 0;
  static updateSerial: List<i32> = unset<List<i32>>();
  /** What the updates have cost in solves so far. */
  static updateWork: f64 = 0;
}

let lowerByColumn = unset<Triangle>();
let lowerByRow = unset<Triangle>();
let upperByColumn = unset<Triangle>();
let upperByRow = unset<Triangle>();
let ones = unset<F64s>();

export function createInverse(mostRows: i32): void {
  Inverse.size = 0;
  Inverse.placeOfRow = vec<i32>(mostRows);
  Inverse.rowAt = vec<i32>(mostRows);
  Inverse.diagonal = vec<f64>(mostRows);
  Inverse.updates = Matrix.empty();
  Inverse.updatePlace = list<i32>();
  Inverse.updatePivot = list<f64>();
  Inverse.updateSerial = list<i32>();
  serials = 0;
  lowerByColumn = Triangle.of(mostRows);
  lowerByRow = Triangle.of(mostRows);
  upperByColumn = Triangle.of(mostRows);
  upperByRow = Triangle.of(mostRows);
  ones = vec<f64>(mostRows).fill(1, mostRows);
}

/** Takes new factors, whose rows and columns are places. */
export function setFactors(lower: Entries, upper: Entries): void {
  Inverse.size = Lp.rows;
  Inverse.serial = ++serials;
  lowerByColumn.fill(lower.column.data, lower.row.data, lower.value);
  lowerByRow.fill(lower.row.data, lower.column.data, lower.value);
  upperByColumn.fill(upper.column.data, upper.row.data, upper.value);
  upperByRow.fill(upper.row.data, upper.column.data, upper.value);
  keepUpdates(0);
  Inverse.updateWork = 0;
}

export function keepUpdates(count: i32): void {
  Inverse.updates.truncate(count);
  Inverse.updatePlace.length = Inverse.updateSerial.length = Inverse.updatePivot.length = count;
}

/** Ends an update whose entries have been pushed on `Inverse.updates`. */
export function finishUpdate(place: i32, pivot: f64): void {
  Inverse.updates.finish();
  Inverse.updatePlace.push(place);
  Inverse.updateSerial.push(++serials);
  Inverse.updatePivot.push(pivot);
}

/** `work += factor · (a variable's column)`, with rows at their places. */
export function addColumn(work: Work, variable: i32, factor: f64): void {
  const placeOfRow = Inverse.placeOfRow;
  if (variable >= Lp.columns) {
    work.add(placeOfRow[variable - Lp.columns], factor);
    return;
  }
  const bins = Lp.byColumn;
  const index = bins.index.data;
  const value = bins.value.data;
  const end = bins.start[variable] + bins.length[variable];
  for (let e = bins.start[variable]; e < end; e++) work.add(placeOfRow[index[e]], factor * value[e]);
  Meter.work += 2 * bins.length[variable];
}

/** `work ← B⁻¹·work`, collected. */
export function solveForward(work: Work): void {
  if (lowerByColumn.index.length > 0) lowerByColumn.solve(work, ones, 1);
  upperByColumn.solve(work, Inverse.diagonal, -1);
  const before = Meter.work;
  const updates = Inverse.updates;
  const value = work.value;
  const count = updates.count;
  for (let u = 0; u < count; u++) {
    const place = Inverse.updatePlace[u];
    const pivot = Inverse.updatePivot[u];
    if (pivot === 0) work.add(place, -updates.dot(u, value));
    else if (abs(value[place]) > TINY) {
      value[place] *= pivot;
      updates.addTo(work, u, -value[place]);
    }
  }
  Meter.work += 3 * count;
  Inverse.updateWork += Meter.work - before;
  work.collect(Lp.rows);
}

/** `work ← B⁻ᵀ·work`, collected. */
export function solveBackward(work: Work): void {
  const updates = Inverse.updates;
  const value = work.value;
  for (let u = updates.count - 1; u >= 0; u--) {
    const place = Inverse.updatePlace[u];
    const pivot = Inverse.updatePivot[u];
    if (pivot !== 0) {
      const own = (value[place] - updates.dot(u, value)) * pivot;
      value[place] = own;
      if (own !== 0) work.mark[place >> 3] = 1;
    } else if (abs(value[place]) > TINY) updates.addTo(work, u, -value[place]);
  }
  const cost = <f64>(updates.index.length + 6 * updates.count);
  Meter.work += cost;
  Inverse.updateWork += cost;
  upperByRow.solve(work, Inverse.diagonal, 1);
  if (lowerByRow.index.length > 0) lowerByRow.solve(work, ones, -1);
  work.collect(Lp.rows);
}
