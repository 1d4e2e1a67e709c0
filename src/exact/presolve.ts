import { float64s, int32s } from '../djc/pool.js';
import type { Cone } from '../djc/problem.js';
import { type Rows, RowsBuilder } from '../djc/rows.js';
import { rowTolerance } from '../djc/tolerance.js';
import type { Program } from '../relax/program.js';

/** Each pass over the rows after the first few removes little. */
const MOST_PASSES: number = 8;

/**
 * A program without its fixed and unused columns and its empty, singleton and redundant rows, and the way back. Rows
 * that are missed by no more than the tolerance count as met.
 */
export class Presolved {
  /** Undefined if the rows contradict the bounds. */
  readonly program: Program | undefined;
  /** The original number of each column that is left. */
  readonly columns: number[] = [];
  /** The cost of the removed columns. */
  offset: number = 0;
  private readonly original: Program;
  private readonly tolerance: number;
  private readonly integer: Uint8Array | undefined;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** The original number of each row that is left. */
  private readonly rows: number[] = [];
  /** Each bound taken from a row, in order: the row, the entry of its one free column, and 1 for lower or −1 for upper. */
  private readonly folded: number[] = [];

  /** With `integer`, bounds are rounded, and duals cannot be restored. */
  constructor(original: Program, tolerance: number, integer?: Uint8Array) {
    this.tolerance = tolerance;
    this.original = original;
    this.integer = integer;
    this.lower = float64s(original.lower);
    this.upper = float64s(original.upper);
    this.program = this.roundBounds() && this.dropRows() ? this.build() : undefined;
  }

  isUnchanged(): boolean {
    return this.columns.length === this.lower.length && this.rows.length === this.original.rows.count;
  }

  /** The entries of an original vector for the columns that are left. */
  restrict(values: ArrayLike<number>): Float64Array {
    const kept = float64s(this.columns.length);
    for (let k = 0; k < kept.length; k++) kept[k] = values[this.columns[k]];
    return kept;
  }

  restorePoint(x: Float64Array): Float64Array {
    const point = float64s(this.lower);
    // Adding 0 turns −0 into 0.
    for (let k = 0; k < this.columns.length; k++) point[this.columns[k]] = x[k] + 0;
    return point;
  }

  /** Duals of the original rows. A row that became a bound takes over the reduced cost that presses on that bound. */
  restoreDuals(duals: Float64Array, cost: Float64Array): Float64Array {
    const { count, start, index, value } = this.original.rows;
    const y = float64s(count);
    const reduced = float64s(cost);
    const setDual = (i: number, dual: number): void => {
      y[i] += dual;
      for (let e = start[i]; e < start[i + 1]; e++) reduced[index[e]] -= dual * value[e];
    };
    for (let k = 0; k < this.rows.length; k++) if (duals[k] !== 0) setDual(this.rows[k], duals[k]);
    for (let k = this.folded.length - 3; k >= 0; k -= 3) {
      const entry = this.folded[k + 1];
      const j = index[entry];
      if (reduced[j] * this.folded[k + 2] <= 0) continue;
      setDual(this.folded[k], reduced[j] / value[entry]);
      reduced[j] = 0;
    }
    return y;
  }

  private roundBounds(): boolean {
    const { lower, upper, integer } = this;
    for (let j = 0; j < lower.length; j++) {
      if (integer?.[j]) {
        lower[j] = Math.ceil(lower[j]) + 0;
        upper[j] = Math.floor(upper[j]);
      }
      if (!(lower[j] <= upper[j]) || lower[j] === Infinity || upper[j] === -Infinity) return false;
    }
    return true;
  }

  private dropRows(): boolean {
    const { rows } = this;
    for (let i = 0; i < this.original.rows.count; i++) rows.push(i);
    for (let pass = 0, folds = -1; pass < MOST_PASSES && folds < this.folded.length; pass++) {
      folds = this.folded.length;
      let kept = 0;
      for (const i of rows) {
        const verdict = this.examine(i);
        if (verdict === 'infeasible') return false;
        if (verdict === 'keep') rows[kept++] = i;
      }
      rows.length = kept;
    }
    return true;
  }

  private examine(i: number): 'keep' | 'drop' | 'infeasible' {
    const { lower, upper } = this;
    const { rows } = this.original;
    const { start, index, value } = rows;
    const low = rows.lower[i];
    const high = rows.upper[i];
    if (!(low <= high) || low === Infinity || high === -Infinity) return 'infeasible';
    let fixed = 0;
    let least = 0;
    let most = 0;
    let magnitude = 0;
    let largest = 0;
    let free = 0;
    let entry = 0;
    for (let e = start[i]; e < start[i + 1]; e++) {
      const j = index[e];
      const a = value[e];
      largest = Math.max(largest, Math.abs(a));
      if (lower[j] === upper[j]) {
        fixed += a * lower[j];
        magnitude += Math.abs(a * lower[j]);
      } else {
        least += a * (a > 0 ? lower[j] : upper[j]);
        most += a * (a > 0 ? upper[j] : lower[j]);
        free++;
        entry = e;
      }
    }
    if (fixed + least >= low && fixed + most <= high) return 'drop';
    if (free > 1) return 'keep';
    const miss = Math.max(low - fixed - most, fixed + least - high);
    const allowed = rowTolerance(largest, magnitude + Math.abs(fixed + most < low ? most : least), this.tolerance);
    if (miss > 0 && miss > allowed) return 'infeasible';
    return free === 0 || this.fold(i, entry, fixed, rowTolerance(largest, magnitude, this.tolerance))
      ? 'drop'
      : 'infeasible';
  }

  /** Turns a row with one free column into bounds. False if no whole number is left. */
  private fold(i: number, entry: number, fixed: number, allowed: number): boolean {
    const { lower, upper } = this;
    const { rows } = this.original;
    const j = rows.index[entry];
    const a = rows.value[entry];
    let low = ((a > 0 ? rows.lower[i] : rows.upper[i]) - fixed) / a;
    let high = ((a > 0 ? rows.upper[i] : rows.lower[i]) - fixed) / a;
    if (this.integer?.[j]) {
      const room = (side: number): number => Math.min(0.25, allowed / Math.abs(a) + rowTolerance(0, Math.abs(side)));
      low = Math.ceil(low - room(low));
      high = Math.floor(high + room(high));
      if (low > high) return false;
    }
    if (low > lower[j]) {
      lower[j] = Math.min(low, upper[j]) + 0;
      this.folded.push(i, entry, 1);
    }
    if (high < upper[j]) {
      upper[j] = Math.max(high, lower[j]) + 0;
      this.folded.push(i, entry, -1);
    }
    return true;
  }

  private build(): Program {
    const { lower, upper, columns } = this;
    const { cost, rows, cones } = this.original;
    // First 1 for each column in use; then each column's new number, or −1.
    const place = int32s(cost.length);
    let entries = 0;
    for (const i of this.rows) {
      for (let e = rows.start[i]; e < rows.start[i + 1]; e++) place[rows.index[e]] = 1;
      entries += rows.start[i + 1] - rows.start[i];
    }
    for (const cone of cones) for (const j of cone.rows.index) place[j] = 1;
    for (let j = 0; j < cost.length; j++) {
      if (!place[j]) {
        const best = cost[j] === 0 ? Math.min(Math.max(0, lower[j]), upper[j]) : cost[j] > 0 ? lower[j] : upper[j];
        if (Number.isFinite(best)) lower[j] = upper[j] = best;
      }
      place[j] = lower[j] === upper[j] ? -1 : columns.push(j) - 1;
      if (place[j] < 0) this.offset += cost[j] * lower[j];
    }
    return {
      cost: this.restrict(cost),
      lower: this.restrict(lower),
      upper: this.restrict(upper),
      rows: this.buildRows(place, entries),
      cones: cones.map((cone) => this.buildCone(cone, place)),
    };
  }

  private buildRows(place: Int32Array, entries: number): Rows {
    const { rows } = this.original;
    const count = this.rows.length;
    const start = int32s(count + 1);
    const index = int32s(entries);
    const value = float64s(entries);
    const lower = float64s(count);
    const upper = float64s(count);
    let size = 0;
    for (let k = 0; k < count; k++) {
      const i = this.rows[k];
      let fixed = 0;
      for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
        const j = rows.index[e];
        if (place[j] < 0) fixed += rows.value[e] * this.lower[j];
        else {
          index[size] = place[j];
          value[size++] = rows.value[e];
        }
      }
      start[k + 1] = size;
      lower[k] = rows.lower[i] - fixed;
      upper[k] = rows.upper[i] - fixed;
    }
    return { count, start, index: index.subarray(0, size), value: value.subarray(0, size), lower, upper };
  }

  private buildCone(cone: Cone, place: Int32Array): Cone {
    const { count, start, index, value, constant } = cone.rows;
    const builder = new RowsBuilder();
    for (let i = 0; i < count; i++) {
      let fixed = constant[i];
      for (let e = start[i]; e < start[i + 1]; e++) {
        if (place[index[e]] < 0) fixed += value[e] * this.lower[index[e]];
        else builder.add(place[index[e]], value[e]);
      }
      builder.finishRow(fixed, fixed);
    }
    return { ...cone, rows: builder.buildAffine() };
  }
}
