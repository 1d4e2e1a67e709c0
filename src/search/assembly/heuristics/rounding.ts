// Fix-and-propagate from a point, going back with what each conflict teaches (Kempke and Koch, arXiv 2503.10344).
import { F64s, Meter } from '../../../simplex/assembly/memory';
import { branch, settle } from '../core/decisions';
import { Domain, chosenTerm, isFixed, setValue } from '../core/domain';
import { INTEGER, Model } from '../core/model';
import { Point, closestTerm } from '../core/point';

/** Each pass takes the choices that the point misses by up to this much, so the surest come first. */
function reachOf(pass: i32): f64 {
  return pass === 0 ? 1e-9 : pass === 1 ? 1e-3 : pass === 2 ? 0.1 : Infinity;
}
const PASSES: i32 = 4;

export enum Rounded {
  Failed,
  Done,
  Paused,
}

let level: i32 = 0;
let conflicts: i32 = 0;
let pass: i32 = 0;
let cursor: i32 = 0;
/** Whether this pass has met no conflict. The last is repeated until it has not. */
let clean: bool = true;

/** Tries the opposite of a decision that has failed, in case no nogood has been kept. */
function decide(side: i32, value: f64): bool {
  const before = Domain.level;
  if (branch(side, value)) return true;
  if (Domain.level === before && settle() && Domain.bounds[side ^ 1] < 1 - value) branch(side ^ 1, 1 - value);
  return false;
}

function fixChoice(choice: i32, x: F64s, reach: f64): bool {
  if (choice < Model.disjunctions) {
    if (chosenTerm(choice) >= 0) return true;
    const term = closestTerm(choice, x, 1e-12);
    if (term < 0) return false;
    return Point.violation > reach || decide(Model.termSide[term], setValue(Model.termSide[term]));
  }
  const j = choice - Model.disjunctions;
  if (Model.whole[j] !== INTEGER || isFixed(j)) return true;
  const value = min(max(nearest(x[j]), Domain.bounds[2 * j]), -Domain.bounds[2 * j + 1]);
  if (abs(value - x[j]) > reach) return true;
  return (
    (Domain.bounds[2 * j] >= value || decide(2 * j, value)) &&
    (Domain.bounds[2 * j + 1] >= -value || decide(2 * j + 1, 0 - value))
  );
}

/** Starts on a point, which may meet so many conflicts. */
export function beginRounding(allowed: i32): void {
  level = Domain.level;
  conflicts = allowed;
  pass = cursor = 0;
}

/** Chooses terms and integers near `x` until the meter reaches `until`. It fails at a conflict that rests on earlier decisions. */
export function roundPoint(x: F64s, until: f64): Rounded {
  const choices = Model.disjunctions + Model.variables;
  for (; pass < PASSES; pass += <i32>(clean || pass + 1 < PASSES)) {
    if (cursor === 0) clean = true;
    for (; cursor < choices; cursor++) {
      if (Meter.work >= until) return Rounded.Paused;
      while (!fixChoice(cursor, x, reachOf(pass))) {
        clean = false;
        do if (--conflicts < 0 || Domain.level < level || Domain.refuted) return Rounded.Failed;
        while (!settle());
      }
    }
    cursor = 0;
  }
  return Rounded.Done;
}
