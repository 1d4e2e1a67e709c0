// The model as inequalities `Σ coefficient·value(side) ≤ limit` with positive coefficients. One binds once its guard is set.
import { List, greater, lesser, list, unset } from '../../../simplex/assembly/memory';
import { Matrix } from '../../../simplex/assembly/sparse';
import { Domain, Literals, entryAt, entryBefore, setValue } from './domain';
import { Model, Rows } from './model';

/** The first inequality is `cost·x ≤ cutoff`. */
export const OBJECTIVE: i32 = 0;
/** The relative error of one operation, with room to spare. */
export const ROUNDING: f64 = 2.5e-16;
/** No bound is deduced beyond this. Rows that push each other outward would otherwise go on until they overflow. */
export const FARTHEST: f64 = 1e15;

export class Inequalities {
  static matrix: Matrix = unset<Matrix>();
  static limit: List<f64> = unset<List<f64>>();
  static guard: List<i32> = unset<List<i32>>();
  static tolerance: List<f64> = unset<List<f64>>();
  /** A side that is always set. */
  static always: i32 = 0;
}

function add(variable: i32, value: f64): void {
  Inequalities.matrix.push(value > 0 ? 2 * variable : 2 * variable + 1, abs(value));
}

function finish(limit: f64, guard: i32, tolerance: f64): void {
  Inequalities.matrix.finish();
  Inequalities.limit.push(limit);
  Inequalities.guard.push(guard);
  Inequalities.tolerance.push(tolerance);
}

function addRow(rows: Rows, row: i32, guard: i32): void {
  let largest: f64 = 0;
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) largest = greater(largest, abs(rows.value[e]));
  const tolerance = Model.tolerance * lesser(1, largest);
  // Bounds on the variables might never show that the sides cross.
  if (!(rows.lower[row] - rows.upper[row] <= tolerance)) {
    finish(-1, guard, 0);
    return;
  }
  for (let sign: f64 = 1; sign >= -1; sign -= 2) {
    const limit = sign > 0 ? rows.upper[row] : -rows.lower[row];
    if (limit === Infinity) continue;
    for (let e = rows.start[row]; e < rows.start[row + 1]; e++) add(rows.index[e], sign * rows.value[e]);
    finish(limit, guard, tolerance);
  }
}

/** Without `deduces`, only the objective and what keeps terms and switches consistent. */
export function createInequalities(deduces: bool): void {
  Inequalities.matrix = Matrix.empty();
  Inequalities.limit = list<f64>();
  Inequalities.guard = list<i32>();
  Inequalities.tolerance = list<f64>();
  const always = (Inequalities.always = 2 * Model.size + 1);
  for (let j = 0; j < Model.variables; j++) if (Model.cost[j] !== 0) add(j, Model.cost[j]);
  finish(Infinity, always, 0);
  for (let i = 0; deduces && i < Model.constraints.count; i++) addRow(Model.constraints, i, always);
  for (let d = 0; d < Model.disjunctions; d++) {
    const first = Model.termStart[d];
    const end = Model.termStart[d + 1];
    for (let t = first; t < end; t++) {
      for (let i = Model.conditionStart[t]; deduces && i < Model.conditionStart[t + 1]; i++) {
        addRow(Model.conditions, i, Model.termSide[t]);
      }
    }
    // Exactly one term is chosen, which two terms that share a switch see to by themselves.
    for (let sign: f64 = 1; sign >= -1 && end - first !== 2; sign -= 2) {
      for (let t = first; t < end; t++) add(Model.termSide[t] >> 1, sign);
      finish(sign, always, 1e-6);
    }
  }
}

/**
 * Lists bounds from before a place on the trail that make an inequality raise `raised` to `needed`, or fail if `raised`
 * is −1. Whatever room that leaves is used to drop bounds, or to weaken those on whole numbers.
 */
export function explainInequality(row: i32, raised: i32, needed: f64, place: i32, out: Literals): void {
  const matrix = Inequalities.matrix;
  const guard = Inequalities.guard[row];
  const end = matrix.start[row + 1];
  const first = out.length;
  let sum = -Inequalities.limit[row];
  let size = abs(sum);
  let tolerance = Inequalities.tolerance[row];
  for (let e = matrix.start[row]; e < end; e++) {
    const side = matrix.index[e];
    let value: f64;
    if ((side ^ 1) === raised) {
      value = Model.whole[side >> 1] ? 1 - needed : -needed;
      if (!Model.whole[side >> 1]) tolerance = 0;
    } else {
      const at = entryBefore(side, place);
      value = at < 0 ? Domain.root[side] : entryAt(at).value;
      if (value > Domain.root[side]) out.push(e, value);
    }
    sum += matrix.value[e] * value;
    size += abs(matrix.value[e] * value);
  }
  let room = sum - tolerance - 2 * ROUNDING * size * <f64>(end - matrix.start[row] + 2);
  let kept = first;
  for (let k = first; k < out.length; k++) {
    const coefficient = matrix.value[out.side[k]];
    const side = matrix.index[out.side[k]];
    const gain = coefficient * (out.value[k] - Domain.root[side]);
    if (gain < room) room -= gain * (1 + 1e-15);
    else {
      out.side[kept] = out.side[k];
      out.value[kept++] = out.value[k];
    }
  }
  out.truncate(kept);
  for (let k = first; k < kept; k++) {
    const coefficient = matrix.value[out.side[k]];
    const side = (out.side[k] = matrix.index[out.side[k]]);
    if (!(coefficient < room) || !Model.whole[side >> 1]) continue;
    const steps = ceil(room / coefficient) - 1;
    out.value[k] -= steps;
    room -= coefficient * steps * (1 + 1e-15);
  }
  if ((guard ^ 1) !== raised && guard !== Inequalities.always) out.push(guard, setValue(guard));
}
