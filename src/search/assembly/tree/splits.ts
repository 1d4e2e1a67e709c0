// The ways to divide a node so that its LP's solution is cut off.
import { List, Meter, greater, list, unset } from '../../../simplex/assembly/memory';
import { Domain, chosenTerm, isAllowed, isFixed, setValue } from '../core/domain';
import { INTEGER, Model } from '../core/model';
import { Point, closestTerm, violationOf } from '../core/point';
import { Columns, LOOSE } from '../relaxation/columns';

/** The least weight that a split claims for either child: with unbounded copies, a term can matter at λ = 0. */
const LEAST_WEIGHT: f64 = 1e-3;

export class Splits {
  /** The choices that the point misses. */
  static choices: List<i32> = unset<List<i32>>();
}

/** The children of one split. `side` and `value` are as `branch` takes them. */
export class Children {
  static side: List<i32> = unset<List<i32>>();
  static value: List<f64> = unset<List<f64>>();
  /** Its entry among the pseudo-costs, and how far it moves the point. */
  static key: List<i32> = unset<List<i32>>();
  static distance: List<f64> = unset<List<f64>>();
  /** What it is expected to add to the objective; Infinity if it has been closed. */
  static gain: List<f64> = unset<List<f64>>();
}

export function createSplits(): void {
  Splits.choices = list<i32>();
  Children.side = list<i32>();
  Children.value = list<f64>();
  Children.key = list<i32>();
  Children.distance = list<f64>();
  Children.gain = list<f64>();
}

/** Lists the open disjunctions and integers that `Point.values` misses by more than a tolerance. Whole λ are not asked for. */
export function findSplits(tolerance: f64): i32 {
  const choices = Splits.choices;
  choices.length = 0;
  for (let d = 0; d < Model.disjunctions; d++) {
    if (chosenTerm(d) < 0 && closestTerm(d, Point.values, tolerance) >= 0 && !(Point.violation <= tolerance))
      choices.push(d);
  }
  for (let j = 0; j < Model.variables; j++) {
    if (Model.whole[j] !== INTEGER || isFixed(j)) continue;
    const value = Point.values[j];
    const inside = tolerance < 0 || (value > Domain.bounds[2 * j] && value < -Domain.bounds[2 * j + 1]);
    if (inside && !(abs(value - nearest(value)) <= tolerance)) choices.push(Model.disjunctions + j);
  }
  Meter.work += 5 * Model.disjunctions + 2 * Model.variables;
  return choices.length;
}

function addChild(side: i32, value: f64, key: i32, distance: f64): void {
  Children.side.push(side);
  Children.value.push(value);
  Children.key.push(key);
  Children.distance.push(distance);
  Children.gain.push(0);
}

export function weightOf(term: i32): f64 {
  return greater(Columns.weight.lower[term] + Columns.weight.dot(term, Columns.x), 0);
}

/** Cuts the terms in two at the mean of their positions under λ, so that n ordered terms take log n levels. */
function splitAsSet(first: i32, end: i32): void {
  let allowed: f64 = 0;
  let total: f64 = 0;
  let mean: f64 = 0;
  for (let t = first; t < end; t++) {
    if (!isAllowed(t)) continue;
    const weight = weightOf(t) + LEAST_WEIGHT / <f64>(end - first);
    total += weight;
    mean += weight * allowed++;
  }
  // Propagation may have stopped before it chose the last term left.
  for (let t = first; t < end && allowed === 1; t++)
    if (isAllowed(t)) addChild(Model.termSide[t], setValue(Model.termSide[t]), t, 1);
  if (allowed < 2) return;
  let middle = first;
  let early: f64 = 0;
  for (let left = min(floor(mean / total), allowed - 2); left >= 0; middle++) {
    if (!isAllowed(middle)) continue;
    early += weightOf(middle) + LEAST_WEIGHT / <f64>(end - first);
    left--;
  }
  addChild(~middle, <f64>(end - middle), first, greater(1 - early / total, LEAST_WEIGHT));
  addChild(~first, <f64>(middle - first), first + 1, greater(early / total, LEAST_WEIGHT));
  Meter.work += 12 * (end - first);
}

export function listChildren(choice: i32): i32 {
  Children.side.length = Children.value.length = Children.key.length = 0;
  Children.distance.length = Children.gain.length = 0;
  if (choice >= Model.disjunctions) {
    const j = choice - Model.disjunctions;
    const key = Model.termStart[Model.disjunctions] + 2 * j;
    const below = min(max(floor(Point.values[j]), Domain.bounds[2 * j]), -Domain.bounds[2 * j + 1] - 1);
    addChild(2 * j + 1, 0 - below, key, greater(Point.values[j] - below, LEAST_WEIGHT));
    addChild(2 * j, below + 1, key + 1, greater(below + 1 - Point.values[j], LEAST_WEIGHT));
  } else if (Columns.form[Model.termStart[choice]] === LOOSE) {
    // The LP sees such a term only once it is chosen, so each gets a child.
    for (let t = Model.termStart[choice]; t < Model.termStart[choice + 1]; t++) {
      const side = Model.termSide[t];
      if (isAllowed(t)) addChild(side, setValue(side), t, greater(violationOf(t, Point.values), 1e-6));
    }
  } else splitAsSet(Model.termStart[choice], Model.termStart[choice + 1]);
  return Children.side.length;
}
