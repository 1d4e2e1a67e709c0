// Every row that holds for the LP: the hull's own, and cuts of all kinds. The simplex method has only those that have
// lately mattered; the others come back when a solution violates them. Unscaled space.
import { Tableau } from '../../../simplex/assembly/tableau';
import { dropInverse, finishRow, forgetBasis, removeRows } from '../../../simplex/assembly/changes';
import { Dual } from '../../../simplex/assembly/dual';
import { I32s, List, Meter, U8s, greater, list, unset, vec } from '../../../simplex/assembly/memory';
import { Matrix } from '../../../simplex/assembly/sparse';
import { Lp } from '../../../simplex/assembly/state';
import { Rows } from '../core/model';
import { Columns } from './columns';
import { rowFactor } from './scaling';

/** With fewer rows, looking for violated ones costs more than pivoting on all. */
const TALL_LP: i32 = 50;
/** A row leaves the LP after it has been slack this many times in a row. */
const OLDEST_SLACK_ROW: i32 = 8;
/** A cut that has not been violated in this many looks is looked at only now and then, and is the first to be dropped. */
const DORMANT: i32 = 30;
/** Smaller violations, in scaled space, are left alone. */
const LEAST_VIOLATION: f64 = 1e-6;

/** New factors cost less than appending more rows than this to the old. */
const MOST_APPENDED: i32 = 100;

export class Pool {
  static matrix: Matrix = unset<Matrix>();
  static lower: List<f64> = unset<List<f64>>();
  static upper: List<f64> = unset<List<f64>>();
  static scale: List<f64> = unset<List<f64>>();
  /** Solves since the row was last tight, or looks since it was last violated. */
  static age: List<i32> = unset<List<i32>>();
  /** The row's number in the LP, or −1. */
  static slot: List<i32> = unset<List<i32>>();
  /** The row in each of the LP's. */
  static rowIn: I32s = unset<I32s>();
  /** The hull's number for each row that is no cut. */
  static given: I32s = unset<I32s>();
  /** The rows before the first are always in the LP, and those from the second on are cuts. */
  static permanent: i32 = 0;
  static firstCut: i32 = 0;
  /** Cuts made so far, dropped ones included. */
  static made: i32 = 0;
  /** How often the cuts have been numbered anew. */
  static numberings: i32 = 0;
  /** While a basis is kept, no row may leave the LP. */
  static frozen: bool = false;
}

/** A column that must be above 0 for the row to be violated, or −1. */
let trigger = unset<List<i32>>();
let marked = unset<U8s>();
let looks: i32 = 0;

/** Ends a row whose entries have been pushed on `Pool.matrix`, and returns its number. */
export function finishPoolRow(lower: f64, upper: f64): i32 {
  const matrix = Pool.matrix;
  const row = matrix.count;
  let largest: f64 = 0;
  let indicator = -1;
  matrix.finish();
  for (let e = matrix.start[row]; e < matrix.start[row + 1]; e++) {
    const j = matrix.index[e];
    largest = greater(largest, abs(matrix.value[e]) * Columns.scale[j]);
    if (Columns.chosenBy[j] >= 0 && row < Pool.firstCut) indicator = j;
  }
  Pool.lower.push(lower);
  Pool.upper.push(upper);
  Pool.scale.push(rowFactor(largest));
  Pool.slot.push(-1);
  Pool.age.push(0);
  trigger.push(indicator);
  Pool.made += <i32>(row >= Pool.firstCut);
  return row;
}

/** False if the LP is full. */
export function activate(row: i32): bool {
  if (Lp.rows === Lp.mostRows) return false;
  const matrix = Pool.matrix;
  const scale = Pool.scale[row];
  for (let e = matrix.start[row]; e < matrix.start[row + 1]; e++) {
    Lp.byRow.push(matrix.index[e], matrix.value[e] * scale * Columns.scale[matrix.index[e]]);
  }
  Pool.rowIn[(Pool.slot[row] = Lp.rows)] = row;
  Pool.age[row] = 0;
  finishRow(Pool.lower[row] * scale, Pool.upper[row] * scale);
  Meter.work += 40 + 12 * (matrix.start[row + 1] - matrix.start[row]);
  return true;
}

/** Rows of loose terms, and in a tall LP any inequality without which it is still bounded. */
function isLazy(rows: Rows, row: i32): bool {
  let waits = rows.count >= TALL_LP && rows.upper[row] - rows.lower[row] > 1e-7;
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    const j = rows.index[e];
    if (Columns.chosenBy[j] >= 0) return true;
    waits = waits && Columns.widestUpper[j] - Columns.widestLower[j] < 1e7 * Columns.scale[j];
  }
  return waits;
}

export function createPool(rows: Rows): void {
  Pool.matrix = Matrix.empty();
  Pool.lower = list<f64>();
  Pool.upper = list<f64>();
  Pool.scale = list<f64>();
  Pool.slot = list<i32>();
  Pool.rowIn = vec<i32>(Lp.mostRows);
  Pool.given = vec<i32>(rows.count);
  Pool.firstCut = rows.count;
  Pool.made = looks = 0;
  Pool.frozen = false;
  Pool.age = list<i32>();
  trigger = list<i32>();
  marked = vec<u8>(Lp.mostRows);
  Pool.matrix.index.reserve(rows.start[rows.count]);
  Pool.matrix.value.reserve(rows.start[rows.count]);
  for (let pass = 0; pass < 2; pass++) {
    Pool.permanent = Pool.matrix.count;
    for (let i = 0; i < rows.count; i++) {
      if (<i32>isLazy(rows, i) !== pass) continue;
      for (let e = rows.start[i]; e < rows.start[i + 1]; e++) Pool.matrix.push(rows.index[e], rows.value[e]);
      const row = finishPoolRow(rows.lower[i], rows.upper[i]);
      Pool.given[row] = i;
      if (pass === 0) activate(row);
    }
  }
}

/** Brings rows that `Columns.x` violates into the LP, and returns how many. */
export function activateViolated(withCuts: bool, precise: bool): i32 {
  const matrix = Pool.matrix;
  const end = withCuts ? matrix.count : Pool.firstCut;
  const least = precise ? 1e-10 : LEAST_VIOLATION;
  let count = 0;
  looks++;
  for (let row = Pool.permanent; row < end; row++) {
    if (Pool.slot[row] >= 0) continue;
    if (trigger[row] >= 0 ? Columns.x[trigger[row]] === 0 : Pool.age[row] > DORMANT && ((looks + row) & 15) !== 0)
      continue;
    const value = matrix.dot(row, Columns.x);
    Meter.work += 5 + matrix.start[row + 1] - matrix.start[row];
    const off = greater(Pool.lower[row] - value, value - Pool.upper[row]) * Pool.scale[row];
    if (count === MOST_APPENDED && !Dual.onTrial && !Tableau.isUsed) dropInverse();
    if (off > (row < Pool.firstCut ? least : 100 * LEAST_VIOLATION) && activate(row)) count++;
    else if (row >= Pool.firstCut) Pool.age[row] += 1;
  }
  Meter.work += 2 * (end - Pool.permanent);
  return count;
}

export function ageRows(): void {
  for (let i = Pool.permanent; i < Lp.rows; i++) {
    const row = Pool.rowIn[i];
    Pool.age[row] = Lp.place[Lp.columns + i] >= 0 ? Pool.age[row] + 1 : 0;
  }
}

/** Takes old rows out of the LP once they are worth new factors, or all that are slack if `eager`. */
export function retireRows(eager: bool): void {
  retireOlder(eager || Lp.rows > Lp.mostRows - 50 ? 0 : OLDEST_SLACK_ROW);
}

export function retireOlder(oldest: i32): void {
  if (Pool.frozen) return;
  let count = 0;
  for (let i = Pool.permanent; i < Lp.rows; i++) {
    count += marked[i] = <u8>(Lp.place[Lp.columns + i] >= 0 && Pool.age[Pool.rowIn[i]] >= oldest);
  }
  if (count === 0 || (oldest > 0 && count < 4 + Lp.rows / 12)) return;
  let kept = Pool.permanent;
  for (let i = kept; i < Lp.rows; i++) {
    const row = Pool.rowIn[i];
    Pool.slot[row] = marked[i] ? -1 : kept;
    if (marked[i]) Pool.age[row] = 0;
    else Pool.rowIn[kept++] = row;
  }
  removeRows(marked);
  if (Pool.matrix.count - Pool.firstCut > 2 * (Lp.rows - Pool.permanent) + 500) dropCuts();
}

/** Forgets the older half of the cuts that are out of the LP, and the dormant ones. */
function dropCuts(): void {
  const matrix = Pool.matrix;
  const middle = (matrix.count + Pool.firstCut) / 2;
  let kept = Pool.firstCut;
  for (let row = kept; row < matrix.count; row++) {
    const slot = Pool.slot[row];
    if (slot < 0 && Pool.age[row] > (row < middle ? 2 : DORMANT)) continue;
    matrix.moveDown(row, kept);
    Pool.lower[kept] = Pool.lower[row];
    Pool.upper[kept] = Pool.upper[row];
    Pool.scale[kept] = Pool.scale[row];
    Pool.slot[kept] = slot;
    Pool.age[kept] = Pool.age[row];
    if (slot >= 0) Pool.rowIn[slot] = kept;
    kept++;
  }
  matrix.truncate(kept);
  Pool.numberings++;
  Pool.lower.length =
    Pool.upper.length =
    Pool.scale.length =
    Pool.slot.length =
    Pool.age.length =
    trigger.length =
      kept;
}

/** Returns to the basis of slacks, and to the rows that are always in the LP. */
export function dropBasis(): void {
  forgetBasis();
  retireRows(true);
}

/** Drops every cut, and with them the basis. */
export function forgetCuts(): void {
  dropBasis();
  Pool.matrix.truncate(Pool.firstCut);
  dropCuts();
}
