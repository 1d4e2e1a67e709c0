import { problemFromJson } from '../../src/djc/json/read.js';
import { toMilp } from '../../src/djc/milp.js';
import { openBackend, openExactSolver } from '../../src/exact/node.js';

/**
 * The best point of a bounded model by HiGHS on its big-M form, which shares nothing with the search, and its objective.
 * With no point the objective is ±Infinity.
 */
export async function peerSolution(model) {
  const problem = problemFromJson(model);
  const { lower, upper, cost, constraints, integer, offset } = toMilp(problem, 'big-m');
  const sign = problem.sense === 'maximize' ? -1 : 1;
  const program = { lower, upper, cost: cost.map((c) => sign * c), rows: constraints, cones: [] };
  const settings = { gap: 1e-7, offset: sign * offset, halt: () => false, deadline: Infinity };
  const answer = (await openBackend('highs')).solveMilp(program, integer, settings);
  if (answer.status === 'infeasible') return { objective: sign * Infinity };
  // A big-M magnifies what HiGHS lets an integer miss by, so the rest is solved again.
  const fix = (side, j) => (integer[j] ? Math.round(answer.x[j]) + 0 : side);
  const fixed = { ...program, lower: lower.map(fix), upper: upper.map(fix) };
  const { x } = await (await openExactSolver('highs')).solveContinuous(fixed, { deadline: Infinity });
  return { objective: x.reduce((sum, value, j) => sum + cost[j] * value, offset), x: x.slice(0, problem.cost.length) };
}

export const peerOptimum = async (model) => (await peerSolution(model)).objective;
