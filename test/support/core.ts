// The parts of the search, put together by hand around one model with no presolve.
import { isFeasible, objectiveValue } from '../../src/djc/check.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { minimisationOf, signOf } from '../../src/djc/minimisation.js';
import { openExactSolver } from '../../src/exact/node.js';
import { Relaxation } from '../../src/search/bounding/relaxation.js';
import { Core } from '../../src/search/core/core.js';
import { probeRoot } from '../../src/search/core/probing.js';
import { Incumbent } from '../../src/search/goal.js';
import { Run } from '../../src/search/run.js';

const exact = await openExactSolver('glpk');

export function coreOf(json, options = {}, firstOrder = undefined) {
  const problem = problemFromJson(json);
  const evaluate = (x) => (isFeasible(problem, x) ? signOf(problem) * objectiveValue(problem, x) : Infinity);
  const goal = new Incumbent(evaluate, { gap: options.gap ?? 1e-4, absoluteGap: 1e-6 });
  return new Core(minimisationOf(problem), goal, new Run({ firstOrder, exact }, options, 1e-6));
}

/** The hull of a feasible model after probing, without cuts. */
export function rootRelaxation(json, options = {}) {
  const core = coreOf(json, options);
  return probeRoot(core) ? new Relaxation(core) : undefined;
}
