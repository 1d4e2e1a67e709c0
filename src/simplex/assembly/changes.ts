// Changes to the LP and its basis between solves. Scaled space.
import { Dual, LARGEST_TABLEAU, SHIFTABLE, restingValue, showBounds, wrongness } from './dual';
import { factor } from './factor';
import { Inverse, finishUpdate } from './inverse';
import { U8s } from './memory';
import { applyMoves, moveTo } from './pivot';
import { Lp, indexColumns, listSuspects, valueOf } from './state';
import { Tableau, appendRow, dropPlaces } from './tableau';

export function setBounds(variable: i32, lower: f64, upper: f64): void {
  Lp.givenLower[variable] = lower;
  Lp.givenUpper[variable] = upper;
  if (Dual.firstPhase) Dual.stale = true;
  if (Dual.stale) return;
  showBounds(variable);
  const place = Lp.place[variable];
  if (place >= 0) Lp.setLevel(place, Lp.level[place]);
  else {
    moveTo(variable, restingValue(variable));
    if (wrongness(variable) > SHIFTABLE) Dual.stale = true;
  }
}

/** Ends a row whose entries have been pushed on `Lp.byRow`. Its slack is basic, so the duals stay feasible. */
export function finishRow(lower: f64, upper: f64): void {
  const rows = Lp.byRow;
  const row = Lp.rows;
  const slack = Lp.columns + row;
  if (Dual.firstPhase) Dual.stale = true;
  if (Tableau.isUsed && <f64>(row + 1) * <f64>Tableau.stride > LARGEST_TABLEAU) dropInverse();
  if (!Dual.stale) applyMoves();
  rows.finish();
  Lp.rows++;
  Lp.givenLower[slack] = -upper;
  Lp.givenUpper[slack] = -lower;
  Lp.cost[slack] = Lp.reduced[slack] = 0;
  Lp.move[slack] = 0;
  Lp.weight[slack] = 1;
  Lp.basic[row] = slack;
  Lp.place[slack] = Inverse.placeOfRow[row] = Inverse.rowAt[row] = row;
  Lp.suspected[row] = 0;
  Lp.suspects.reserve(Lp.mostRows + 1);
  for (let e = rows.start[row]; Dual.indexed && e < rows.start[row + 1]; e++)
    Lp.byColumn.push(rows.index[e], row, rows.value[e]);
  if (!Dual.factored) return;
  let level: f64 = 0;
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    const j = rows.index[e];
    if (Lp.place[j] >= 0 && !Tableau.isUsed) Inverse.updates.push(Lp.place[j], rows.value[e]);
    level -= rows.value[e] * valueOf(j);
  }
  if (Tableau.isUsed) appendRow(row);
  else finishUpdate(row, 0);
  showBounds(slack);
  Lp.setLevel(row, level);
}

/** Removes the marked rows, whose slacks must be basic. The others keep their order. */
export function removeRows(marked: U8s): void {
  const columns = Lp.columns;
  const count = Lp.rows;
  const renamed = Dual.renamed;
  let kept = 0;
  if (!Tableau.isUsed) Dual.stale = true;
  if (!Dual.stale) applyMoves();
  for (let i = 0; i < count; i++) {
    renamed[i] = marked[i] ? -1 : kept;
    // A slack whose cost has been shifted takes part in the reduced costs.
    if (marked[i] && Lp.cost[columns + i] !== 0) Dual.stale = true;
    if (marked[i]) continue;
    const from = columns + i;
    const to = columns + kept;
    Lp.byRow.moveDown(i, kept++);
    Lp.givenLower[to] = Lp.givenLower[from];
    Lp.givenUpper[to] = Lp.givenUpper[from];
    Lp.lower[to] = Lp.lower[from];
    Lp.upper[to] = Lp.upper[from];
    Lp.cost[to] = Lp.cost[from];
    Lp.reduced[to] = Lp.reduced[from];
    Lp.value[to] = Lp.value[from];
    Lp.move[to] = Lp.move[from];
    Lp.place[to] = Lp.place[from];
    Lp.weight[to] = Lp.weight[from];
  }
  Lp.byRow.truncate((Lp.rows = kept));
  Dual.indexed = false;
  if (Tableau.isUsed && Dual.factored) {
    dropPlaces(renamed, count);
    listSuspects();
    return;
  }
  for (let variable = 0, place = 0; variable < columns + kept; variable++) {
    if (Lp.place[variable] >= 0) Lp.basic[(Lp.place[variable] = place++)] = variable;
  }
  dropInverse();
}

export function dropInverse(): void {
  Dual.factored = false;
  Dual.stale = true;
}

/** Returns to the basis of slacks. */
export function forgetBasis(): void {
  Lp.place.fill(-1, Lp.columns);
  for (let i = 0; i < Lp.rows; i++) {
    Lp.basic[i] = Lp.columns + i;
    Lp.place[Lp.columns + i] = i;
    Lp.move[Lp.columns + i] = 0;
    Lp.weight[Lp.columns + i] = 1;
  }
  dropInverse();
}

/** Makes a basis of as many as it can of the variables that have been given a place, however many they are. False as `factor`. */
export function guessBasis(until: f64): bool {
  let count = 0;
  for (let j = 0; j < Lp.columns; j++) {
    if (Lp.place[j] >= 0 && count < Lp.rows) Lp.basic[count++] = j;
    else Lp.place[j] = -1;
  }
  while (count < Lp.rows) Lp.basic[count++] = Lp.columns;
  Lp.weight.fill(1, Lp.columns + Lp.rows);
  indexColumns();
  dropInverse();
  return factor(until);
}
