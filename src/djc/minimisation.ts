import { coneHolds } from './cones.js';
import type { Disjunctions, Problem } from './problem.js';
import { RowsBuilder, activity } from './rows.js';
import { boundsHold, rowHolds } from './tolerance.js';

/** The numbers of a problem, without its names and its source, as a minimisation. */
export type Minimisation = Pick<
  Problem,
  'lower' | 'upper' | 'integer' | 'cost' | 'offset' | 'constraints' | 'disjunctions' | 'cones'
>;

/** −1 if the problem maximises. */
export function signOf(problem: Problem): number {
  return problem.sense === 'maximize' ? -1 : 1;
}

export function minimisationOf(problem: Problem): Minimisation {
  const { lower, upper, integer, constraints, disjunctions, cones } = problem;
  const sign = signOf(problem);
  const cost = sign > 0 ? problem.cost : problem.cost.map((c) => 0 - c);
  return { lower, upper, integer, cost, offset: sign * problem.offset, constraints, disjunctions, cones };
}

/** The entries of all rows, conditions and cones, and one for each variable. */
export function sizeOf({ cost, constraints, disjunctions, cones }: Minimisation): number {
  let size = cost.length + constraints.index.length + disjunctions.conditions.index.length;
  for (const cone of cones) size += cone.rows.index.length;
  return size;
}

/** `cost·x + offset`. */
export function valueAt({ cost, offset }: Minimisation, x: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < cost.length; j++) sum += cost[j] * x[j];
  return sum + offset;
}

export const NO_DISJUNCTIONS: Disjunctions = {
  count: 0,
  termStart: Int32Array.of(0),
  conditionStart: Int32Array.of(0),
  conditions: new RowsBuilder().build(),
};

/** How far a point is from meeting a term: its worst condition's violation. */
export function termViolation({ conditionStart, conditions }: Disjunctions, term: number, x: Float64Array): number {
  let worst = 0;
  for (let i = conditionStart[term]; i < conditionStart[term + 1]; i++) {
    const value = activity(conditions, i, x);
    worst = Math.max(worst, conditions.lower[i] - value, value - conditions.upper[i]);
  }
  return worst;
}

/** The first term of a disjunction that a point comes closest to; −1 if it has none. */
export function closestTerm(disjunctions: Disjunctions, d: number, x: Float64Array): number {
  let best = -1;
  for (let t = disjunctions.termStart[d], least = Infinity; t < disjunctions.termStart[d + 1] && least > 0; t++) {
    const violation = termViolation(disjunctions, t, x);
    if (best >= 0 && !(violation < least)) continue;
    best = t;
    least = violation;
  }
  return best;
}

/** Whether a point meets a model within a tolerance. Its integers must be whole. */
export function meets(model: Minimisation, x: Float64Array, tolerance: number): boolean {
  const { lower, upper, integer, constraints, disjunctions, cones } = model;
  const { conditionStart, conditions } = disjunctions;
  if (!x.every((value, j) => boundsHold(value, lower[j], upper[j], tolerance, integer[j] === 1))) return false;
  for (let i = 0; i < constraints.count; i++) if (!rowHolds(constraints, i, x, tolerance, integer)) return false;
  for (let d = 0; d < disjunctions.count; d++) {
    const term = closestTerm(disjunctions, d, x);
    if (term < 0) return false;
    for (let i = conditionStart[term]; i < conditionStart[term + 1]; i++)
      if (!rowHolds(conditions, i, x, tolerance, integer)) return false;
  }
  return cones.every((cone) => coneHolds(cone, x, tolerance));
}
