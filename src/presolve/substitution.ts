import { int32s, uint8s } from '../djc/pool.js';
import { narrow } from './bounds.js';
import { usedOutsideRows } from './edit.js';
import type { Edit } from './edit.js';

/** Dividing by a pivot that is this small beside the rest of its equation would magnify errors past the tolerance. */
const SMALLEST_PIVOT: number = 1e-2;
/** Larger constants would be rounded by more than is safe. */
const LARGEST_CONSTANT: number = 1e6;

/** Whether solving an equation for entry `e` keeps its digits, and keeps an integer whole. */
function isPivot(edit: Edit, row: number, e: number): boolean {
  const { start, index, value, lower } = edit.constraints;
  const { integer } = edit.model;
  const pivot = value[e];
  if (Math.abs(lower[row] / pivot) > LARGEST_CONSTANT) return false;
  if (integer[index[e]] && !Number.isInteger(lower[row] / pivot)) return false;
  for (let k = start[row]; k < start[row + 1]; k++) {
    const ratio = Math.abs(value[k] / pivot);
    if (ratio * SMALLEST_PIVOT > 1 || (start[row + 1] - start[row] === 2 && ratio < SMALLEST_PIVOT ** 2)) return false;
    if (integer[index[e]] && !(integer[index[k]] && Number.isInteger(ratio))) return false;
  }
  return true;
}

/** Solves an equation for one variable, whose bounds then limit the rest. */
function substitute(edit: Edit, row: number, e: number): void {
  const { constraints } = edit;
  const { start, index, value } = constraints;
  const [j, pivot, side] = [index[e], value[e], constraints.lower[row]];
  const others: number[] = [];
  for (let k = start[row]; k < start[row + 1]; k++) if (k !== e) others.push(k);
  edit.definitions.set(j, {
    index: others.map((k) => index[k]),
    value: others.map((k) => -value[k] / pivot),
    constant: side / pivot,
  });
  const low = side - pivot * (pivot > 0 ? edit.upper : edit.lower)[j];
  const high = side - pivot * (pivot > 0 ? edit.lower : edit.upper)[j];
  if (others.length === 1) {
    narrow(edit, index[others[0]], value[others[0]], low, high, edit.tolerance * Math.min(1, Math.abs(pivot)));
    edit.drop(constraints, row);
  } else {
    value[e] = 0;
    constraints.lower[row] = low;
    constraints.upper[row] = high;
    edit.changed = true;
  }
}

/** Removes one variable of each equation in two, and any variable that is only the slack of an equation. */
export function substituteVariables(edit: Edit): void {
  const { constraints, model } = edit;
  const { start, index } = constraints;
  const uses = int32s(edit.lower.length);
  const outside = usedOutsideRows(model, true);
  const inCone = usedOutsideRows(model, false);
  /** 1 for a variable that a definition names, 2 for one that is defined. */
  const taken = uint8s(uses.length);
  for (let e = 0; e < index.length; e++) uses[index[e]]++;
  for (let i = 0; i < constraints.count; i++) {
    const length = start[i + 1] - start[i];
    if (constraints.lower[i] !== constraints.upper[i] || length < 2) continue;
    let best = -1;
    let least = Infinity;
    for (let e = start[i]; e < start[i + 1] && least >= 0; e++) {
      const j = index[e];
      if (taken[j] === 2) least = -1;
      // A slack with a cost would spread that cost over the row, where propagation sees less of it.
      const isSlack = uses[j] === 1 && !outside[j] && model.cost[j] === 0;
      const price = uses[j] + 100 * outside[j] + 1000 * model.integer[j];
      if (taken[j] || inCone[j] || price >= least || !(isSlack || length === 2) || !isPivot(edit, i, e)) continue;
      best = e;
      least = price;
    }
    if (best < 0 || least < 0) continue;
    for (let e = start[i]; e < start[i + 1]; e++) taken[index[e]] = e === best ? 2 : 1;
    substitute(edit, i, best);
  }
}
