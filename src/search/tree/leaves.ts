import { float64s } from '../../djc/pool.js';
import type { ExactResult } from '../../exact/solver.js';
import { chosenTerms, rowsWithTerms } from '../../relax/formulation.js';
import type { Program } from '../../relax/program.js';
import { type Relaxation, STINT } from '../bounding/relaxation.js';
import type { Core } from '../core/core.js';
import { Place } from '../kernel.js';

/** What the kernel's `roundPoint` returns. */
const DONE: number = 1;
const PAUSED: number = 2;
/** Conflicts that the rounding of a point may meet. */
const ROUNDING_CONFLICTS: number = 10;
/** Work for each entry of a program that the exact engine solves. */
const EXACT_WORK: number = 3000;

/** The model with the terms that are chosen. Continuous variables keep their own bounds, so that the answer is a vertex. */
export function programHere({ model, formulation, bounds }: Core): Program {
  const [lower, upper] = [float64s(model.lower), float64s(model.upper)];
  for (let j = 0; j < lower.length; j++) {
    if (!model.integer[j]) continue;
    lower[j] = Math.max(lower[j], bounds[2 * j]);
    upper[j] = Math.min(upper[j], 0 - bounds[2 * j + 1]);
  }
  return {
    lower,
    upper,
    cost: model.cost,
    rows: rowsWithTerms(model, chosenTerms(formulation, bounds)),
    cones: model.cones,
  };
}

/** Offers what the exact engine has found, and returns its bound. */
export async function takeExact(core: Core, { status, x, bound }: ExactResult, foundBy: string): Promise<number> {
  core.calls.addWork(1e5 + EXACT_WORK * core.size);
  // A point that fails the model's own check shows no feasibility.
  const isFeasible = x && (core.offer(x, foundBy) || (await core.goal.mend(x, foundBy)));
  if (isFeasible && status === 'unbounded') core.goal.markUnbounded();
  core.follow();
  return bound + core.model.offset;
}

/**
 * Finds the best point of a node where every term and integer is chosen, with ever more care until it passes the check,
 * and with `toClose` until its bound reaches the cutoff. Returns that bound; undefined if a conflict has closed the node.
 */
export async function solveLeaf(
  relaxation: Relaxation,
  foundBy: string,
  toClose: boolean,
): Promise<number | undefined> {
  const { core } = relaxation;
  const { run } = core;
  let bound = -Infinity;
  for (const precise of [false, true]) {
    const verdict = await relaxation.solve(precise);
    if (verdict === 'closed') return undefined;
    bound = Math.max(bound, relaxation.bound);
    if (verdict === 'stopped') return bound;
    if (verdict !== 'open') break;
    if (core.offer(core.point, foundBy) && (bound >= core.cutoff || !toClose)) return bound;
  }
  run.stats.confirmations++;
  const request = { ...run.limits, near: core.point };
  const result = await run.timed('exact', () => run.engines.exact.solveContinuous(programHere(core), request));
  return Math.max(bound, await takeExact(core, result, foundBy));
}

/** Chooses every term and integer near the relaxation's solution, and offers the best point there. The decisions stay. */
export async function complete(
  relaxation: Relaxation,
  foundBy: string,
  conflicts: number = ROUNDING_CONFLICTS,
): Promise<void> {
  const { core } = relaxation;
  const { calls, run } = core;
  calls.beginRounding(conflicts);
  let rounded: number;
  do rounded = calls.roundPoint(calls.addressOf(Place.point), core.work + STINT);
  while (rounded === PAUSED && (await run.breathe()));
  if (rounded === DONE) await solveLeaf(relaxation, foundBy, false);
}
