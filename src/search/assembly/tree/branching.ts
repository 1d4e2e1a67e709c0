// Reliability branching (Achterberg, Koch and Martin 2005): pseudo-costs, tried out where they are still unknown.
import { Dual, Outcome, isDueForRebuild, rebuild, solve } from '../../../simplex/assembly/dual';
import { F64s, List, Meter, greater, lesser, list, sortBy, unset, vec } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { Activity } from '../core/activity';
import { branch } from '../core/decisions';
import { Domain } from '../core/domain';
import { Model } from '../core/model';
import { backtrack } from '../core/propagate';
import { TRIAL_SNAPSHOT, returnToSnapshot, takeSnapshot } from '../relaxation/bases';
import { Bound, closes, readColumns, scaledCutoff } from '../relaxation/bound';
import { Columns, sendBox } from '../relaxation/columns';
import { activateViolated } from '../relaxation/pool';
import { Children, Splits, listChildren } from './splits';

/** A pseudo-cost is trusted after this many observations. */
const RELIABLE: f64 = 1;
/** Trials end after this many splits in a row that are no better than the best. */
const LOOKAHEAD: i32 = 4;

let total = unset<F64s>();
let count = unset<F64s>();
let overallTotal: f64 = 0;
let overallCount: f64 = 0;
let order = unset<List<i32>>();
let merit = unset<List<f64>>();
let bestGains = unset<List<f64>>();
let solution = unset<F64s>();

export function createBranching(): void {
  const keys = Model.termStart[Model.disjunctions] + 2 * Model.variables;
  total = vec<f64>(keys);
  count = vec<f64>(keys);
  overallTotal = overallCount = 0;
  order = list<i32>();
  merit = list<f64>();
  bestGains = list<f64>();
  solution = vec<f64>(Columns.count);
}

/** Records what a child added to the objective. */
export function observe(key: i32, distance: f64, gain: f64): void {
  if (!(gain < Infinity)) return;
  const rate = greater(gain, 0) / distance;
  total[key] += rate;
  count[key] += 1;
  overallTotal += rate;
  overallCount++;
}

/** Fills in the children's gains from pseudo-costs, and returns whether all of those are reliable. */
export function estimateChildren(): bool {
  const typical = overallCount > 0 ? overallTotal / overallCount : Columns.objectiveScale;
  let reliable = true;
  for (let k = 0; k < Children.key.length; k++) {
    const key = Children.key[k];
    Children.gain[k] = Children.distance[k] * (count[key] > 0 ? total[key] / count[key] : typical);
    if (count[key] < RELIABLE) reliable = false;
  }
  return reliable;
}

/** The product of the two least gains, raised for a choice that has been in many conflicts. */
function score(choice: i32): f64 {
  const least = 1e-6 * Columns.objectiveScale;
  const room = Model.cutoff - Bound.objective;
  let first: f64 = Infinity;
  let second: f64 = Infinity;
  for (let k = 0; k < Children.gain.length; k++) {
    const gain = greater(lesser(Children.gain[k], room), least * (1 + Children.distance[k]));
    second = lesser(second, greater(first, gain));
    first = lesser(first, gain);
  }
  return first * second * (1 + Activity.of[choice] / Activity.bump);
}

/** What a few pivots show a child to add; Infinity if it is closed. */
function tryChild(k: i32, pivots: i32): f64 {
  const before = Lp.objective;
  if (!branch(Children.side[k], Children.value[k])) return Infinity;
  sendBox();
  let outcome = Outcome.Optimal;
  for (let round = 0; round < 3 && outcome === Outcome.Optimal; round++) {
    if (Columns.hasLoose) {
      if (round > 0) readColumns();
      else for (let j = Columns.keptCount; j < Columns.count; j++) if (Columns.lower[j] === 1) Columns.x[j] = 1;
      if (activateViolated(false, false) === 0 && round > 0) break;
    }
    outcome = solve(scaledCutoff(), pivots, Infinity);
    if (!Columns.hasLoose) break;
  }
  let gain = outcome === Outcome.Failed ? 0 : (Lp.objective - before) * Columns.objectiveScale;
  if ((outcome === Outcome.Cutoff || outcome === Outcome.Infeasible) && closes(outcome)) gain = Infinity;
  returnToSnapshot(TRIAL_SNAPSHOT, 0);
  Columns.x.copy(solution, Columns.count);
  return gain;
}

/** Tries every child. Returns how many are left, or −1 if the node itself has been closed. */
function trySplit(pivots: i32): i32 {
  const level = Domain.level;
  let left = 0;
  for (let k = 0; k < Children.side.length; k++) {
    const gain = (Children.gain[k] = tryChild(k, pivots));
    if (Domain.level < level || Domain.refuted) return -1;
    backtrack(level);
    observe(Children.key[k], Children.distance[k], lesser(gain, Model.cutoff - Bound.objective));
    left += <i32>(gain < Infinity);
  }
  return left;
}

/**
 * Leaves the best split in `Children`, and returns how many children it has, which is 0 if the node has been closed.
 * Trials of so many pivots are made until the meter reaches `until`.
 */
export function chooseSplit(pivots: i32, until: f64): i32 {
  const choices = Splits.choices;
  let best = -1;
  let bestScore: f64 = -1;
  order.length = merit.length = bestGains.length = 0;
  const trying = Meter.work < until && !Dual.stale && !Dual.precise && choices.length > 1;
  for (let k = 0; k < choices.length; k++) {
    listChildren(choices[k]);
    const reliable = estimateChildren();
    merit.push(-score(choices[k]));
    if (trying && !reliable) order.push(k);
    else if (!(-merit[k] <= bestScore)) {
      bestScore = -merit[k];
      best = k;
    }
  }
  Meter.work += 40 * choices.length;
  if (order.length > 0) {
    sortBy(order.data, order.length, merit.data);
    solution.copy(Columns.x, Columns.count);
    if (isDueForRebuild()) rebuild();
    takeSnapshot(TRIAL_SNAPSHOT);
    Dual.onTrial = true;
    let left = 2;
    for (
      let k = 0, misses = 0;
      k < order.length && misses < LOOKAHEAD && left > 1 && (k === 0 || Meter.work < until);
      k++
    ) {
      listChildren(choices[order[k]]);
      left = trySplit(pivots);
      const own = left < 2 ? Infinity : score(choices[order[k]]);
      misses++;
      if (own <= bestScore) continue;
      misses = bestGains.length = 0;
      bestScore = own;
      best = order[k];
      for (let child = 0; child < Children.gain.length; child++) bestGains.push(Children.gain[child]);
    }
    Dual.onTrial = false;
    if (left <= 0) return 0;
  }
  const children = listChildren(choices[best]);
  estimateChildren();
  for (let k = 0; k < bestGains.length; k++) {
    Children.gain[k] = bestGains[k];
    Children.key[k] = -1;
  }
  return children;
}
