import type { Problem } from '../../djc/problem.js';
import { rowHolds } from '../../djc/tolerance.js';
import { chosenTerms, isSet } from '../../relax/formulation.js';
import type { Bounds } from '../../relax/formulation.js';
import type { Context } from '../context.js';
import type { Bounder } from './bounder.js';
import { Effort } from './node.js';
import type { TreeNode } from './node.js';
import { closestTerms, fixAll } from './rounding.js';

/** A point that the exact engine has not seen may use only this share of the tolerance, so that it gains nothing from it. */
const UNCONFIRMED_TOLERANCE: number = 0.03;

function holdsClosely({ constraints, disjunctions }: Problem, terms: readonly number[], x: Float64Array): boolean {
  const { conditionStart, conditions } = disjunctions;
  for (let i = 0; i < constraints.count; i++)
    if (!rowHolds(constraints, i, x, 1e-6 * UNCONFIRMED_TOLERANCE)) return false;
  for (const t of terms) {
    for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++)
      if (!rowHolds(conditions, i, x, 1e-6 * UNCONFIRMED_TOLERANCE)) return false;
  }
  return true;
}

/** Turns a relaxed solution that meets every disjunction and integer into an incumbent, if it promises a better one. */
export async function offerLeaf(
  { formulation, incumbent, confirmer, run }: Context,
  bounder: Bounder,
  node: TreeNode,
): Promise<void> {
  const { point, bounds } = node;
  const { integer } = formulation.problem;
  if (!point || node.splits.length > 0 || node.bound >= incumbent.cutoff || run.interrupted()) return;
  if (node.estimate >= incumbent.cutoff && node.effort < Effort.exact) return;
  const terms = closestTerms(formulation, bounds, point, bounder.scales);
  const offer = (x: Float64Array): boolean => {
    const whole = x.map((value, j) => (integer[j] ? Math.round(value) + 0 : value));
    return holdsClosely(formulation.problem, terms, whole) && incumbent.offer(whole, false);
  };
  if (node.effort === Effort.tableau && offer(point)) return;
  if (node.effort < Effort.tableau && bounder.hasTableau) {
    // Most candidates are soon beaten, so the tableau screens them, and the exact engine confirms the last.
    const polished = bounder.polish(fixAll(formulation, bounds, terms, point));
    if (!polished || offer(polished)) return;
  }
  const bound = await confirmer.confirm(terms, point, { near: point, coneDuals: bounder.coneDuals(node) });
  const integersFixed = point.every((_, j) => !integer[j] || bounds[2 * j] + bounds[2 * j + 1] === 0);
  if (integersFixed && terms.every((t) => isSet(bounds, formulation.termSide[t])))
    node.bound = Math.max(node.bound, bound);
}

/** Hands a node whose terms are all chosen to the exact engine. Returns its bound. */
export function finishLeaf({ formulation, confirmer }: Context, bounds: Bounds): Promise<number> {
  const { problem } = formulation;
  // Continuous variables keep the model's own bounds, so that the answer is one of its vertices.
  const lower = problem.lower.map((own, j) => (problem.integer[j] ? Math.max(own, bounds[2 * j]) : own));
  const upper = problem.upper.map((own, j) => (problem.integer[j] ? Math.min(own, 0 - bounds[2 * j + 1]) : own));
  return confirmer.finish(chosenTerms(formulation, bounds), { lower, upper });
}
