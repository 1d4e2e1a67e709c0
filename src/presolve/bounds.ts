import { Range } from './edit.js';
import type { Edit, Table } from './edit.js';

/** A variable whose range is below this share of its value is fixed: the rest is rounding. */
const FIXED_WIDTH: number = 1e-15;

const range: Range = new Range();

/** Drops the sides of a row that the box implies, and the row if both go. False if the row cannot hold. */
export function trimSides(edit: Edit, table: Table, row: number): boolean {
  const { least, most, largest, leastError, mostError } = range.measure(table, row, edit.lower, edit.upper);
  const allowed = edit.tolerance * Math.min(1, largest || 1);
  const [lower, upper] = [table.lower[row], table.upper[row]];
  if (!(lower - upper <= allowed) || least - leastError > upper + allowed || most + mostError < lower - allowed)
    return false;
  const idle = least === most;
  const lowerIdle =
    idle || lower === -Infinity || least - lower >= Math.min(0, leastError - 1e-3 * allowed) + leastError;
  const upperIdle = idle || upper === Infinity || upper - most >= Math.min(0, mostError - 1e-3 * allowed) + mostError;
  if (lowerIdle && upperIdle) edit.drop(table, row);
  else if (lower > upper) table.lower[row] = table.upper[row] = (lower + upper) / 2;
  else if (lower < upper && lowerIdle) table.lower[row] = -Infinity;
  else if (lower < upper && upperIdle) table.upper[row] = Infinity;
  return true;
}

/** Narrows a variable to `low ≤ a·x ≤ high`, where the sides may be missed by `allowed`. */
export function narrow(edit: Edit, j: number, a: number, low: number, high: number, allowed: number): void {
  let [from, to] = a > 0 ? [low / a, high / a] : [high / a, low / a];
  const room = allowed / Math.abs(a);
  if (edit.model.integer[j]) {
    from = Math.ceil(from - Math.min(0.25, room + 4e-16 * Math.abs(from)));
    to = Math.floor(to + Math.min(0.25, room + 4e-16 * Math.abs(to)));
  } else {
    if (from > edit.upper[j] && from - edit.upper[j] <= room + 4e-16 * Math.abs(from)) from = edit.upper[j];
    if (to < edit.lower[j] && edit.lower[j] - to <= room + 4e-16 * Math.abs(to)) to = edit.lower[j];
  }
  if (from > edit.lower[j]) edit.lower[j] = from + 0;
  if (to < edit.upper[j]) edit.upper[j] = to + 0;
  if (edit.lower[j] > edit.upper[j]) edit.infeasible = true;
}

/** Turns a row with one variable left into bounds. */
function foldSingleton(edit: Edit, row: number): void {
  const { constraints, lower, upper } = edit;
  const { start, index, value } = constraints;
  let free = -1;
  let constant = 0;
  for (let e = start[row]; e < start[row + 1]; e++) {
    if (lower[index[e]] === upper[index[e]]) constant += value[e] * lower[index[e]];
    else if (free >= 0) return;
    else free = e;
  }
  // Large constants are taken out exactly when the model is rebuilt.
  if (free < 0 || Math.abs(constant) > 1e4) return;
  const allowed = edit.tolerance * Math.min(1, range.largest);
  narrow(edit, index[free], value[free], constraints.lower[row] - constant, constraints.upper[row] - constant, allowed);
  edit.drop(constraints, row);
}

/** Removes fixed variables, rows of one variable, and rows that the bounds imply. */
export function reduceBounds(edit: Edit): void {
  const { lower, upper, constraints } = edit;
  for (let j = 0; j < lower.length; j++) {
    if (edit.model.integer[j]) {
      lower[j] = Math.ceil(lower[j]) + 0;
      upper[j] = Math.floor(upper[j]) + 0;
    }
    if (!(lower[j] <= upper[j]) || lower[j] === Infinity || upper[j] === -Infinity) edit.infeasible = true;
    else if (upper[j] - lower[j] <= Math.min(1e-3 * edit.tolerance, FIXED_WIDTH * Math.abs(lower[j])))
      edit.fix(j, lower[j]);
  }
  for (let i = 0; i < constraints.count && !edit.infeasible; i++) {
    if (constraints.dropped[i]) continue;
    if (!trimSides(edit, constraints, i)) edit.infeasible = true;
    else if (!constraints.dropped[i]) foldSingleton(edit, i);
  }
}
