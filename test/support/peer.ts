import { problemFromJson } from '../../src/djc/json/read.js';
import { toMilp } from '../../src/djc/milp.js';
import { openExactSolver } from '../../src/exact/node.js';

/** The optimum of a bounded minimisation by HiGHS on its big-M form, which shares nothing with the search. */
export async function peerOptimum(model) {
  const { lower, upper, cost, constraints, integer, offset } = toMilp(problemFromJson(model), 'big-m');
  const exact = await openExactSolver('highs');
  const { x } = await exact.solveMixed({ lower, upper, cost, rows: constraints, cones: [] }, integer, {
    deadline: Infinity,
    gap: 1e-7,
    offset,
  });
  return x.reduce((sum, value, j) => sum + cost[j] * value, offset);
}
