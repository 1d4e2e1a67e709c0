// Mixes the knapsacks along a path of rows into one cut (Günlük and Pochet 2001), as in lot sizing.
// Step k says `σ + Σ a·w ≥ needₖ`, and needs rise. So σ covers each rise unless an integer of that step or an earlier
// one is above 0: `σ + Σ (need − the need before w's first step)·w ≥ need`.
import { F64s, List, Meter, greater, lesser, list, unset, vec } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { Columns } from '../relaxation/columns';
import { Knapsack, addDistance } from './knapsack';
import { SAFETY, proposeCut } from './selection';
import { Space } from './space';

/** A cut must be violated by this share of the need. */
const LEAST_VIOLATION: f64 = 1e-3;

let sides = unset<List<i32>>();
/** By side: its largest weight in any step, and the need before its first; −∞ for one that is not whole. */
let weight = unset<F64s>();
let needBefore = unset<F64s>();
let need: f64 = 0;
let lastViolation: f64 = 0;

export function createMixing(): void {
  sides = list<i32>();
  weight = vec<f64>(2 * (Columns.count + Lp.mostRows));
  needBefore = vec<f64>(2 * (Columns.count + Lp.mostRows));
}

function note(side: i32, own: f64, before: f64): void {
  if (!(own > 0)) return;
  if (weight[side] === 0) {
    sides.push(side);
    needBefore[side] = before;
  }
  weight[side] = greater(weight[side], own);
}

/** An integer with a small weight does better as a part of σ. */
function coefficientOf(side: i32): f64 {
  return lesser(weight[side], need - needBefore[side]);
}

/** Takes in the knapsack as the next step, and proposes the cut so far. False if that is violated no more than the last. */
export function addStep(): bool {
  const own = -Knapsack.limit - SAFETY * Knapsack.magnitude;
  if (!(own > need)) return false;
  const isFirst = need === 0;
  for (let k = 0; k < Knapsack.count; k++) note(Knapsack.side[k], -Knapsack.weight[k], need);
  for (let k = 0; k < Knapsack.slacks; k++) note(Knapsack.slackSide[k], Knapsack.slackWeight[k], -Infinity);
  need = own;
  let violation = need;
  for (let k = 0; k < sides.length; k++) violation -= coefficientOf(sides[k]) * Space.distance[sides[k]];
  Meter.work += 4 * (Knapsack.count + Knapsack.slacks + sides.length);
  if (!(violation > lastViolation)) return false;
  lastViolation = violation;
  if (isFirst || violation < LEAST_VIOLATION * need) return true;
  let limit = -need;
  for (let k = 0; k < sides.length; k++) limit += addDistance(sides[k], -coefficientOf(sides[k]));
  proposeCut(limit);
  return true;
}

export function beginMixing(): void {
  while (sides.length > 0) weight[sides.pop()] = 0;
  need = 0;
  lastViolation = -Infinity;
}
