// LU factors of the basis: singletons first, then Markowitz's rule with threshold pivoting (Suhl and Suhl 1990).
import { Entries, Inverse, setFactors } from './inverse';
import { F64s, I32s, List, Meter, greater, list, unset, vec } from './memory';
import { Bins } from './sparse';
import { Lp } from './state';

/** A pivot is at least this share of its column's largest entry, and at least the next in size. */
const THRESHOLD: f64 = 0.1;
const LEAST_PIVOT: f64 = 1e-11;
/** The search for a pivot ends after this many of the shortest columns. */
const COLUMNS_SEARCHED: i32 = 3;
/** Room for more entries than this would take hundreds of megabytes, and their elimination seconds. */
const MOST_FILL: i32 = 4000000;

/** What is left to eliminate. Its columns are numbered as in `members`. */
let columns = unset<Bins>();
let rows = unset<Bins>();
let members = unset<List<i32>>();
let placeOfMember = unset<I32s>();
let lower = unset<Entries>();
let upper = unset<Entries>();
let singleRows = unset<List<i32>>();
/** Columns are linked in one list for each length. */
let firstOfLength = unset<I32s>();
let next = unset<I32s>();
let previous = unset<I32s>();
let shortest: i32 = 0;
let multiplier = unset<F64s>();
let stamp = unset<I32s>();
let clock: i32 = 0;
let placed: i32 = 0;

export function createFactor(mostRows: i32): void {
  columns = Bins.of(mostRows);
  rows = Bins.of(mostRows);
  members = list<i32>();
  placeOfMember = vec<i32>(mostRows);
  lower = Entries.empty();
  upper = Entries.empty();
  singleRows = list<i32>();
  firstOfLength = vec<i32>(mostRows + 2);
  next = vec<i32>(mostRows);
  previous = vec<i32>(mostRows);
  multiplier = vec<f64>(mostRows);
  stamp = vec<i32>(mostRows);
}

function link(member: i32): void {
  const length = columns.length[member];
  const first = firstOfLength[length];
  next[member] = first;
  previous[member] = -1;
  if (first >= 0) previous[first] = member;
  firstOfLength[length] = member;
  if (length < shortest) shortest = length;
}

function unlink(member: i32): void {
  if (previous[member] >= 0) next[previous[member]] = next[member];
  else firstOfLength[columns.length[member]] = next[member];
  if (next[member] >= 0) previous[next[member]] = previous[member];
}

function assign(row: i32, variable: i32, pivot: f64): void {
  Inverse.placeOfRow[row] = placed;
  Inverse.rowAt[placed] = row;
  Inverse.diagonal[placed] = 1 / pivot;
  Lp.basic[placed] = variable;
  Lp.place[variable] = placed++;
}

/** Places the basic slacks, and copies the other basic columns over the rows that are left. */
function gather(): void {
  const source = Lp.byColumn;
  members.length = singleRows.length = placed = clock = 0;
  for (let k = 0; k < Lp.rows; k++) if (Lp.basic[k] < Lp.columns) members.push(Lp.basic[k]);
  lower.truncate(0);
  upper.truncate(0);
  columns.reset();
  rows.reset();
  for (let i = 0; i < Lp.rows; i++) {
    rows.length[i] = stamp[i] = 0;
    if (Lp.place[Lp.columns + i] >= 0) assign(i, Lp.columns + i, 1);
    else Inverse.placeOfRow[i] = -1;
  }
  firstOfLength.fill(-1, Lp.rows + 2);
  for (let member = 0; member < members.length; member++) {
    const j = members[member];
    placeOfMember[member] = -1;
    columns.open(member, source.length[j]);
    for (let e = source.start[j], end = e + source.length[j]; e < end; e++) {
      const i = source.index[e];
      if (Inverse.placeOfRow[i] >= 0) upper.push(i, member, source.value[e]);
      else {
        columns.push(member, i, source.value[e]);
        rows.length[i] += 1;
      }
    }
    link(member);
  }
  for (let i = 0; i < Lp.rows; i++) {
    if (Inverse.placeOfRow[i] >= 0) continue;
    if (rows.length[i] === 1) singleRows.push(i);
    rows.open(i, rows.length[i]);
  }
  for (let member = 0; member < members.length; member++) {
    const first = columns.start[member];
    for (let e = first; e < first + columns.length[member]; e++) rows.push(columns.index[e], member, 0);
  }
}

function largestIn(member: i32): f64 {
  let largest: f64 = 0;
  for (let e = columns.start[member], end = e + columns.length[member]; e < end; e++) {
    largest = greater(largest, abs(columns.value[e]));
  }
  return largest;
}

/** Takes a column out of what is left. With a pivot, its entries become a column of L. */
function retire(member: i32, pivot: f64): void {
  for (let e = columns.start[member], end = e + columns.length[member]; e < end; e++) {
    const i = columns.index[e];
    rows.take(i, member);
    if (rows.length[i] === 1) singleRows.push(i);
    if (pivot === 0 || columns.value[e] === 0) continue;
    multiplier[i] = columns.value[e] / pivot;
    lower.push(i, member, multiplier[i]);
  }
}

function eliminate(row: i32, member: i32): void {
  unlink(member);
  const pivot = columns.take(member, row);
  placeOfMember[member] = placed;
  assign(row, members[member], pivot);
  const first = lower.row.length;
  retire(member, pivot);
  const end = lower.row.length;
  for (let k = 0; k < rows.length[row]; k++) {
    const other = rows.index[rows.start[row] + k];
    if (other === member) continue;
    unlink(other);
    const entry = columns.take(other, row);
    if (entry !== 0) upper.push(row, other, entry);
    if (entry !== 0 && end > first) subtract(other, entry, first, end);
    link(other);
  }
  for (let e = first; e < end; e++) multiplier[lower.row[e]] = 0;
}

/** Subtracts `factor` times the newest column of L from a column. */
function subtract(member: i32, factor: f64, first: i32, end: i32): void {
  const index = columns.index.data;
  const value = columns.value.data;
  const now = ++clock;
  for (let e = columns.start[member], last = e + columns.length[member]; e < last; e++) {
    const i = index[e];
    value[e] -= factor * multiplier[i];
    stamp[i] = now;
  }
  for (let e = first; e < end; e++) {
    const i = lower.row[e];
    if (stamp[i] === now) continue;
    columns.push(member, i, -factor * multiplier[i]);
    rows.push(i, member, 0);
  }
  Meter.work += 3 * columns.length[member];
}

/** A row with one entry causes no fill, whatever the size of that entry. */
function eliminateSingleRow(): bool {
  while (singleRows.length > 0) {
    const row = singleRows.pop();
    if (Inverse.placeOfRow[row] >= 0 || rows.length[row] !== 1) continue;
    const member = rows.index[rows.start[row]];
    let at = columns.start[member];
    while (columns.index[at] !== row) at++;
    if (abs(columns.value[at]) < greater(LEAST_PIVOT, 1e-4 * largestIn(member))) continue;
    eliminate(row, member);
    return true;
  }
  return false;
}

/** Eliminates one column, or drops one that depends on the others. */
function step(): void {
  while (firstOfLength[shortest] < 0) shortest++;
  if (shortest > 1 && eliminateSingleRow()) return;
  let bestRow = -1;
  let bestMember = -1;
  let least: f64 = Infinity;
  let searched = 0;
  for (let length = shortest; length <= min(shortest + 2, Lp.rows) && searched < COLUMNS_SEARCHED; length++) {
    for (let member = firstOfLength[length]; member >= 0 && searched < COLUMNS_SEARCHED; member = next[member]) {
      const largest = largestIn(member);
      if (largest < LEAST_PIVOT) {
        unlink(member);
        retire(member, 0);
        Lp.place[members[member]] = -1;
        return;
      }
      for (let e = columns.start[member], end = e + length; e < end; e++) {
        const share = abs(columns.value[e]) / largest;
        const fill = <f64>(length - 1) * <f64>(rows.length[columns.index[e]] - 1) - 0.5 * share;
        if (share < THRESHOLD || fill >= least) continue;
        least = fill;
        bestRow = columns.index[e];
        bestMember = member;
      }
      searched += least < 1 ? COLUMNS_SEARCHED : 1;
    }
  }
  eliminate(bestRow, bestMember);
}

function toPlaces(entries: Entries): void {
  let kept = 0;
  for (let e = 0; e < entries.row.length; e++) {
    const place = placeOfMember[entries.column[e]];
    if (place < 0) continue;
    entries.row[kept] = Inverse.placeOfRow[entries.row[e]];
    entries.column[kept] = place;
    entries.value[kept++] = entries.value[e];
  }
  entries.truncate(kept);
}

/**
 * Factors the basis and renumbers its places. Slacks replace any columns that depend on the others. If the meter reaches
 * `until` or the factors fill in too far, they replace all that are left, and the answer is false.
 */
export function factor(until: f64): bool {
  shortest = 0;
  gather();
  const most = columns.index.length + MOST_FILL;
  let left = members.length;
  for (; left > 0 && Meter.work < until && columns.index.length < most; left--) step();
  for (let member = 0; left > 0 && member < members.length; member++) {
    if (placeOfMember[member] < 0) Lp.place[members[member]] = -1;
  }
  for (let i = 0; placed < Lp.rows; i++) {
    if (Inverse.placeOfRow[i] >= 0) continue;
    assign(i, Lp.columns + i, 1);
    Lp.weight[Lp.columns + i] = 1;
  }
  toPlaces(lower);
  toPlaces(upper);
  setFactors(lower, upper);
  Meter.work += 20 * Lp.rows + 70 * members.length + 25 * (lower.row.length + upper.row.length);
  return left === 0;
}
