// Search by propagation and learning alone. It chooses a term of the most active disjunction that is missed by the
// resting point, which has each variable at the bound that the costs prefer.
import { F64s, I32s, Meter, unset, vec } from '../../../simplex/assembly/memory';
import { Activity } from './activity';
import { Learning, learn } from './analysis';
import { Domain, chosenTerm, entryAt, isAllowed, isFixed, setValue } from './domain';
import { Inequalities, OBJECTIVE } from './inequalities';
import { INTEGER, Model, Rows } from './model';
import { Nogoods, reduceNogoods } from './nogoods';
import { Point, closestTerm } from './point';
import { assume, backtrack, propagate, rootIsBehind, settleRoot } from './propagate';

export enum Reached {
  Limit,
  /** Nothing is left to search. */
  End,
  /** `Point.values` seems to be a solution, and none here is better. */
  Rest,
  /** Every term and integer is chosen, but an LP must find the rest. */
  Leaf,
}

const FIRST_RESTART: f64 = 50;
const RESTART_GROWTH: f64 = 1.1;
const FIRST_NOGOOD_LIMIT: f64 = 2000;
const NOGOOD_LIMIT_GROWTH: f64 = 1.04;
const MOST_NOGOODS: f64 = 5e4;
/** A violation below this share of a condition's range is rounding. */
const MET: f64 = 1e-13;
/** The margins of propagated bounds add up to at most this share of a row's terms. */
const ROUNDING_AT_REST: f64 = 1e-9;

export class Descent {
  static decisions: f64 = 0;
  /** Set when the resting point has failed here, so that everything must be decided. */
  static thorough: bool = false;
  /** How many steps below the best solution it aims. That grows while solutions come easily. */
  static stride: f64 = 0;
}

let restingSide = unset<I32s>();
let resting = unset<F64s>();
/** The choices before this one needed no decision when they were last seen. */
let cursor: i32 = 0;
let restarts: i32 = 0;
let restartInterval: f64 = 0;
let nextRestart: f64 = 0;
let nogoodLimit: f64 = 0;

export function createDescent(): void {
  let pull = 0;
  for (let j = 0; j < Model.variables; j++) pull += <i32>(Model.cost[j] < 0) - <i32>(Model.cost[j] > 0);
  restingSide = vec<i32>(Model.variables);
  resting = vec<f64>(Model.variables);
  for (let j = 0; j < Model.variables; j++) {
    restingSide[j] = 2 * j + <i32>(Model.cost[j] === 0 ? pull > 0 : Model.cost[j] < 0);
  }
  Descent.decisions = Descent.stride = cursor = restarts = 0;
  Descent.thorough = false;
  nextRestart = restartInterval = FIRST_RESTART;
  nogoodLimit = FIRST_NOGOOD_LIMIT;
}

function rest(j: i32): void {
  const side = restingSide[j];
  let value = Domain.bounds[side];
  if (value === -Infinity) value = min(0, -Domain.bounds[side ^ 1]);
  resting[j] = side & 1 ? 0 - value : value;
}

function needsDecision(choice: i32): bool {
  if (choice >= Model.disjunctions) {
    const j = choice - Model.disjunctions;
    return Model.whole[j] === INTEGER && !isFixed(j);
  }
  if (chosenTerm(choice) >= 0) return false;
  const thorough = Descent.thorough || leaning() !== 0;
  return closestTerm(choice, resting, thorough ? 1e300 : MET) >= 0 && (thorough || Point.violation > MET);
}

function nextChoice(): i32 {
  const active = Activity.active.data;
  const activity = Activity.of;
  let best = -1;
  let most: f64 = 0;
  for (let k = 0, count = leaning() === 0 ? Activity.active.length : 0; k < count; k++) {
    const choice = active[k];
    if (activity[choice] <= most || !needsDecision(choice)) continue;
    best = choice;
    most = activity[choice];
    // The list drifts toward descending order, which spares most of the tests.
    active[k] = active[k >> 1];
    active[k >> 1] = choice;
  }
  Meter.work += 2 * Activity.active.length;
  const choices = Model.disjunctions + Model.variables;
  for (let left = choices; best < 0 && left > 0; left--) {
    if (needsDecision(cursor)) best = cursor;
    else if (++cursor === choices) cursor = 0;
    Meter.work += 3;
  }
  return best;
}

/** Without a solution, every other restart takes the choices in the model's order, and leans toward their last
 * terms and highest values, or else the first and lowest.
 */
function leaning(): i32 {
  return Point.hasBest || (restarts & 1) === 0 ? 0 : restarts & 2 ? -1 : 1;
}

/** Stays near the best solution where it can, and otherwise moves the resting point least. */
function decide(choice: i32): void {
  const lean = leaning();
  if (choice < Model.disjunctions) {
    let term = Point.hasBest ? closestTerm(choice, Point.best, 1e-9) : -1;
    if (term < 0 || Point.violation > 1e-9) term = closestTerm(choice, resting, 0);
    if (lean !== 0) {
      term = lean > 0 ? Model.termStart[choice + 1] - 1 : Model.termStart[choice];
      while (!isAllowed(term)) term -= lean;
    }
    assume(Model.termSide[term], setValue(Model.termSide[term]));
    return;
  }
  const j = choice - Model.disjunctions;
  const lower = Domain.bounds[2 * j];
  const upper = -Domain.bounds[2 * j + 1];
  let wanted = Point.hasBest ? nearest(Point.best[j]) : resting[j];
  if (lean !== 0 && upper - lower < 1e6) wanted = lean > 0 ? upper : lower;
  if (wanted > lower) assume(2 * j, min(wanted, upper));
  else assume(2 * j + 1, 0 - lower);
}

/** With an objective of one whole variable, the first decision is to improve it by a stride. */
function aim(): bool {
  const matrix = Inequalities.matrix;
  const side = matrix.index[0];
  if (Descent.stride < 1 || matrix.start[OBJECTIVE + 1] !== 1 || !Model.whole[side >> 1]) return false;
  const stride = floor(min(Descent.stride, (-Domain.bounds[side ^ 1] - Domain.bounds[side]) / 2));
  return stride >= 1 && stride < 1e15 && assume(side ^ 1, Domain.bounds[side ^ 1] + stride);
}

/** Propagation forgives a little, and a point that leans on that would pass for better than the optimum. */
function holdsAtRest(rows: Rows, row: i32): bool {
  let sum: f64 = 0;
  let size: f64 = 0;
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    const term = rows.value[e] * resting[rows.index[e]];
    sum += term;
    size += abs(term);
  }
  const room = min(10 * Model.tolerance, ROUNDING_AT_REST * size) + 1e-15 * size;
  return sum >= rows.lower[row] - room && sum <= rows.upper[row] + room;
}

function restingPointHolds(): bool {
  for (let i = 0; i < Model.constraints.count; i++) if (!holdsAtRest(Model.constraints, i)) return false;
  for (let d = 0; d < Model.disjunctions; d++) {
    const term = closestTerm(d, resting, MET);
    if (term < 0) return false;
    for (let i = Model.conditionStart[term]; i < Model.conditionStart[term + 1]; i++)
      if (!holdsAtRest(Model.conditions, i)) return false;
  }
  return true;
}

/** Drops half the nogoods if there are too many. At the root. */
export function tidyNogoods(): bool {
  if (hasRoomForNogoods()) return true;
  reduceNogoods(<i32>(nogoodLimit / 2));
  nogoodLimit = min(MOST_NOGOODS, NOGOOD_LIMIT_GROWTH * nogoodLimit);
  return settleRoot();
}

export function hasRoomForNogoods(): bool {
  return <f64>Nogoods.all.length < nogoodLimit;
}

/** The least objective that the present bounds allow. */
export function boxBound(): f64 {
  const matrix = Inequalities.matrix;
  let sum = Model.offset;
  let size = abs(sum);
  const end = matrix.start[OBJECTIVE + 1];
  for (let e = 0; e < end; e++) {
    sum += matrix.value[e] * Domain.bounds[matrix.index[e]];
    size += abs(matrix.value[e] * Domain.bounds[matrix.index[e]]);
  }
  Meter.work += 2 * end;
  return end === 0 ? sum : sum - 1.2e-16 * size * <f64>(end + 1);
}

/** Goes on from the present decisions until the meter reaches `until` or this many are made. */
export function descend(until: f64, decisions: f64): Reached {
  const last = Descent.decisions + decisions;
  for (let seen = -1; Meter.work < until && Descent.decisions < last;) {
    if (Domain.refuted) return Reached.End;
    if (Learning.conflicts >= nextRestart || rootIsBehind()) {
      if (Learning.conflicts >= nextRestart) {
        restarts++;
        Descent.stride /= 2;
        nextRestart = Learning.conflicts + (restartInterval *= RESTART_GROWTH);
        // A lean is followed to the end, though each choice may cost a conflict.
        if (leaning() !== 0) nextRestart += 0.5 * Model.disjunctions;
        if (leaning() !== 0) cursor = 0;
      }
      Descent.thorough = false;
      seen = -1;
      if (!settleRoot() || !tidyNogoods()) return Reached.End;
    } else if (!propagate()) {
      learn();
      if (leaning() === 0) backtrack(Learning.assertionLevel);
      if (leaning() !== 0) cursor = 0;
      seen = -1;
      continue;
    }
    if (Domain.level === 0 && aim()) continue;
    if (seen < 0) for (let j = 0; j < Model.variables; j++) rest(j);
    else
      for (; seen < Domain.length; seen++) if (entryAt(seen).side >> 1 < Model.variables) rest(entryAt(seen).side >> 1);
    if (seen < 0) Meter.work += 3 * Model.variables;
    seen = Domain.length;
    const choice = nextChoice();
    if (choice >= 0) {
      Descent.decisions++;
      decide(choice);
    } else if (Descent.thorough) return Reached.Leaf;
    else {
      Descent.thorough = true;
      if (!restingPointHolds()) continue;
      Point.values.copy(resting, Model.variables);
      return Reached.Rest;
    }
  }
  return Domain.refuted ? Reached.End : Reached.Limit;
}
