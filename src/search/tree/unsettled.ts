// Nodes whose terms are all chosen, and whose relaxation has no solution to branch on.
import { float64s } from '../../djc/pool.js';
import { NO_DISJUNCTIONS } from '../../djc/minimisation.js';
import type { Core } from '../core/core.js';
import { Incumbent } from '../goal.js';
import type { Task } from '../task.js';
import { programHere, takeExact } from './leaves.js';

/** The data are rational, so some multiple of a ray is whole, and any one solution makes the model unbounded. */
async function seekAnyPoint(core: Core, task: Task): Promise<number> {
  const { lower, upper, rows, cones } = programHere(core);
  const { integer } = core.model;
  const cost = float64s(integer.length);
  const model = { lower, upper, integer, cost, offset: 0, constraints: rows, disjunctions: NO_DISJUNCTIONS, cones };
  const goal = new Incumbent((x) => (core.offer(x, 'the tree') ? 0 : Infinity), { gap: 0, absoluteGap: 1 });
  const { bound, work } = await task.solve({ ...task, model, goal, effort: task.effort - core.work, watch: undefined });
  core.calls.addWork(work);
  if (goal.point) core.goal.markUnbounded();
  core.follow();
  return bound === Infinity ? Infinity : -Infinity;
}

/** Leaves the node's integers to the exact engine's own MILP solver. Returns a bound on it. */
export async function settleExactly(core: Core, task: Task): Promise<number> {
  const { run, model, goal } = core;
  const { exact } = run.engines;
  const program = programHere(core);
  const relaxed = await run.timed('exact', () => exact.solveContinuous(program, run.limits));
  if (relaxed.status === 'unbounded') return seekAnyPoint(core, task);
  const bound = await takeExact(core, relaxed, 'the tree');
  if (bound >= core.cutoff || run.interrupted()) return bound;
  run.stats.fallbacks++;
  const gap = goal.point ? goal.allowance / (1e-300 + Math.abs(goal.value)) : 0;
  const request = { ...run.limits, gap: Math.min(gap, run.options.gap ?? 0), offset: model.offset };
  const result = await run.timed('exact', () => exact.solveMixed(program, model.integer, request));
  return Math.max(bound, await takeExact(core, result, `${exact.name}'s MILP solver`));
}
