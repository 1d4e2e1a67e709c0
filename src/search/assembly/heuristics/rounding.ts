// Fix-and-propagate from a point, going back with what each conflict teaches (Kempke and Koch, arXiv 2503.10344).
import { F64s } from '../../../simplex/assembly/memory';
import { branch, settle } from '../core/decisions';
import { Domain, chosenTerm, isFixed, setValue } from '../core/domain';
import { INTEGER, Model } from '../core/model';
import { Point, closestTerm } from '../core/point';

/** Each pass takes the choices that the point misses by up to this much, so the surest come first. */
function reachOf(pass: i32): f64 {
  return pass === 0 ? 1e-9 : pass === 1 ? 1e-3 : pass === 2 ? 0.1 : Infinity;
}
const PASSES: i32 = 4;

/** Tries the opposite of a decision that has failed, in case no nogood has been kept. */
function decide(side: i32, value: f64): bool {
  const level = Domain.level;
  if (branch(side, value)) return true;
  if (Domain.level === level && settle() && Domain.bounds[side ^ 1] < 1 - value) branch(side ^ 1, 1 - value);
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

/** Chooses every term and integer near `x`. False after more than so many conflicts, or one that rests on earlier decisions. */
export function roundPoint(x: F64s, conflicts: i32): bool {
  const level = Domain.level;
  const choices = Model.disjunctions + Model.variables;
  for (let pass = 0, clean = true; pass < PASSES || !clean; pass++) {
    clean = true;
    for (let choice = 0; choice < choices; choice++) {
      while (!fixChoice(choice, x, reachOf(pass))) {
        clean = false;
        do if (--conflicts < 0 || Domain.level < level || Domain.refuted) return false;
        while (!settle());
      }
    }
  }
  return true;
}
