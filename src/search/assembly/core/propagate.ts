// Runs the propagators to a fixed point, and takes their work back.
import { Meter } from '../../../simplex/assembly/memory';
import { Domain, Kind, entryAt, openLevel, raise } from './domain';
import { Inequalities, OBJECTIVE } from './inequalities';
import { Model } from './model';
import { Nogoods, negate, propagateFresh, propagateNogoods } from './nogoods';
import { isPair, propagatePairs } from './pairs';
import { propagateResources } from './resources';
import { clearSums, propagateSums, refreshSum, unwindSums, wakeSums } from './sums';

/**
 * The propagators that run once the trail is used up, cheapest first. Each raises bounds with reasons, or returns false
 * through `fail`.
 */
function runPropagator(which: i32): bool {
  return which === 0 ? propagateSums() : propagateResources();
}
const PROPAGATORS: i32 = 2;

export class Propagation {
  /** Work for one call. Stopping early loses deductions and nothing else. */
  static budget: f64 = 0;
}

/** False at a conflict, which is then in `Domain.conflict`. */
export function propagate(): bool {
  const since = Domain.head;
  const until = Meter.work + Propagation.budget;
  let holds = propagateFresh();
  for (let which = 0; holds && which < PROPAGATORS;) {
    if (Domain.head < Domain.length) {
      const at = Domain.head++;
      const side = entryAt(at).side;
      const before = entryAt(at).before;
      const value = entryAt(at).value;
      which = 0;
      wakeSums(side, value - before);
      Meter.work += 20;
      // Switches are always followed, so that each disjunction keeps one term.
      if (Meter.work > until && side >> 1 < Model.variables) continue;
      holds = (Domain.latest[side] !== at || propagatePairs(side, since)) && propagateNogoods(side, before, value);
    } else if (Meter.work > until + Propagation.budget) break;
    else holds = runPropagator(which++);
    if (which > 0 && Domain.head < Domain.length) which = 0;
  }
  clearSums();
  if (Domain.level > 0) return holds;
  if (!holds) Domain.refuted = true;
  // The root needs no reasons.
  for (; Domain.length > 0; Domain.length--) Domain.latest[entryAt(Domain.length - 1).side] = -1;
  Domain.head = 0;
  Domain.stored.truncate(0);
  return holds;
}

export function backtrack(level: i32): void {
  if (level >= Domain.level) return;
  const length = Domain.marks[2 * level];
  for (let at = Domain.length - 1; at >= length; at--) {
    const entry = entryAt(at);
    if (at < Domain.head) unwindSums(entry.side, entry.value - entry.before);
    Domain.bounds[entry.side] = entry.before;
    Domain.latest[entry.side] = entry.previous;
  }
  Meter.work += 8 * (Domain.length - length);
  Domain.length = length;
  Domain.head = min(Domain.head, length);
  Domain.stored.truncate(Domain.marks[2 * level + 1]);
  Domain.marks.length = 2 * level;
  Domain.level = level;
}

/** Opens a level with one more bound. False, with no level, if the opposite bound rules it out. */
export function assume(side: i32, value: f64): bool {
  if (value > -Domain.bounds[side ^ 1]) return false;
  openLevel();
  if (value > Domain.bounds[side]) raise(side, value, Kind.Decision);
  return true;
}

/** Raises a bound at the root, to be propagated later. */
export function impose(side: i32, value: f64): void {
  if (value > -Domain.bounds[side ^ 1]) Domain.refuted = true;
  else if (value > Domain.bounds[side]) raise(side, value, Kind.Decision);
}

/** Whether the root has news to take in: a lower cutoff, or learned bounds. */
export function rootIsBehind(): bool {
  return Nogoods.units.length > 0 || objectiveLimit() < Inequalities.limit[OBJECTIVE];
}

function objectiveLimit(): f64 {
  return Model.cutoff - Model.offset + 4e-16 * abs(Model.offset);
}

/** Returns to the root and brings it up to date. False if nothing is left. */
export function settleRoot(): bool {
  backtrack(0);
  const units = Nogoods.units;
  for (let k = 0; k < units.length; k++)
    if (!negate(units.side[k], units.value[k], Kind.Decision)) Domain.refuted = true;
  units.truncate(0);
  if (!Domain.refuted && propagate() && objectiveLimit() < Inequalities.limit[OBJECTIVE]) {
    Inequalities.limit[OBJECTIVE] = objectiveLimit();
    refreshSum(OBJECTIVE);
    propagate();
  }
  return !Domain.refuted;
}

/** Looks at every inequality once more, with slacks from the root's present bounds. */
export function propagateAll(): bool {
  if (!settleRoot()) return false;
  for (let row = 0; row < Inequalities.matrix.count; row++) if (!isPair(row)) refreshSum(row);
  for (let side = 0; side < 2 * Model.size + 2; side++) if (!propagatePairs(side, Domain.length)) Domain.refuted = true;
  return !Domain.refuted && propagate();
}
