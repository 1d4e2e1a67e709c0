// Drops each row that the box implies, by itself or with one other row. The hull of a term often repeats a constraint,
// and a row of a term implies the bounds of its copies.
import { F64s, I32s, accumulate, greater, lesser, unset, vec } from '../../../simplex/assembly/memory';
import { Model, Rows } from '../core/model';

/** A row is compared with those of its rarest column, unless they are more than this. */
const MOST_COMPARED: i32 = 24;
/** Nor is it compared with a row that has this many entries more. */
const MOST_EXTRA: i32 = 8;
/** A row may be missed by this share of the tolerance, and of its own range, and still count as implied. */
const TOLERANCE_SHARE: f64 = 1e-2;
const RANGE_SHARE: f64 = 1e-9;
/** An entry that has cancelled to this share of its size is 0. */
const CANCELLED: f64 = 1e-15;

let rows = unset<Rows>();
let lower = unset<F64s>();
let upper = unset<F64s>();
/** Each column's entries in the rows, and each entry's row. */
let columnStart = unset<I32s>();
let entries = unset<I32s>();
let rowOf = unset<I32s>();
/** By column; all 0 between uses. */
let dense = unset<F64s>();

function indexColumns(columns: i32): void {
  const size = rows.start[rows.count];
  columnStart = vec<i32>(columns + 1);
  entries = vec<i32>(size);
  rowOf = vec<i32>(size);
  for (let e = 0; e < size; e++) columnStart[rows.index[e]]++;
  accumulate(columnStart, columns);
  for (let i = 0; i < rows.count; i++) {
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
      entries[--columnStart[rows.index[e]]] = e;
      rowOf[e] = i;
    }
  }
}

function lengthOf(row: i32): i32 {
  return rows.start[row + 1] - rows.start[row];
}

function mostOfEntry(j: i32, value: f64): f64 {
  return value > 0 ? value * upper[j] : value < 0 ? value * lower[j] : 0;
}

/** The greatest value of `sign·row` over the box. */
function mostOf(row: i32, sign: f64): f64 {
  let most: f64 = 0;
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) most += mostOfEntry(rows.index[e], sign * rows.value[e]);
  return most;
}

/** The most that `sign·row` can be where the other row holds, judged by taking `factor` times that one from it. */
function mostBeside(row: i32, sign: f64, other: i32, factor: f64): f64 {
  let most = factor * (factor > 0 ? rows.upper[other] : rows.lower[other]);
  if (most === Infinity) return most;
  for (let e = rows.start[other]; e < rows.start[other + 1]; e++) dense[rows.index[e]] = factor * rows.value[e];
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    const left = sign * rows.value[e] - dense[rows.index[e]];
    if (abs(left) > CANCELLED * abs(rows.value[e])) most += mostOfEntry(rows.index[e], left);
    dense[rows.index[e]] = 0;
  }
  for (let e = rows.start[other]; e < rows.start[other + 1]; e++) {
    most += mostOfEntry(rows.index[e], -dense[rows.index[e]]);
    dense[rows.index[e]] = 0;
  }
  return most;
}

/** The entry of a row whose column is in the fewest rows. */
function rarestEntry(row: i32): i32 {
  let best = -1;
  for (let e = rows.start[row], fewest = MOST_COMPARED + 1; e < rows.start[row + 1]; e++) {
    const count = columnStart[rows.index[e] + 1] - columnStart[rows.index[e]];
    if (count >= fewest) continue;
    best = e;
    fewest = count;
  }
  return best;
}

/** Whether `sign·row ≤ limit` follows from the box and at most one other row. */
function isImplied(row: i32, sign: f64, limit: f64): bool {
  if (limit === Infinity || mostOf(row, sign) <= limit) return true;
  const own = rarestEntry(row);
  if (own < 0) return false;
  for (let at = columnStart[rows.index[own]]; at < columnStart[rows.index[own] + 1]; at++) {
    const other = rowOf[entries[at]];
    if (other === row || lengthOf(other) > lengthOf(row) + MOST_EXTRA) continue;
    if (mostBeside(row, sign, other, (sign * rows.value[own]) / rows.value[entries[at]]) <= limit) return true;
  }
  return false;
}

function allowanceOf(row: i32): f64 {
  let largest: f64 = 0;
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) largest = greater(largest, abs(rows.value[e]));
  const range = mostOf(row, 1) + mostOf(row, -1);
  return lesser(TOLERANCE_SHARE * Model.tolerance * lesser(1, largest), RANGE_SHARE * range);
}

function removeFreeRows(): void {
  let count = 0;
  for (let i = 0, from = 0, to = 0; i < rows.count; i++) {
    const end = rows.start[i + 1];
    if (rows.lower[i] > -Infinity || rows.upper[i] < Infinity) {
      for (; from < end; from++, to++) {
        rows.index[to] = rows.index[from];
        rows.value[to] = rows.value[from];
      }
      rows.lower[count] = rows.lower[i];
      rows.upper[count] = rows.upper[i];
      rows.start[++count] = to;
    }
    from = end;
  }
  rows.count = count;
}

/** Of two rows that imply each other, the later one stays. */
export function dropImpliedRows(given: Rows, columns: i32, columnLower: F64s, columnUpper: F64s): void {
  rows = given;
  lower = columnLower;
  upper = columnUpper;
  dense = vec<f64>(columns);
  indexColumns(columns);
  for (let i = 0; i < rows.count; i++) {
    const allowance = allowanceOf(i);
    if (!isImplied(i, 1, rows.upper[i] + allowance) || !isImplied(i, -1, allowance - rows.lower[i])) continue;
    rows.lower[i] = -Infinity;
    rows.upper[i] = Infinity;
  }
  removeFreeRows();
}
