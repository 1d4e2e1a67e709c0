import { type SolveOptions, relativeGap } from '../djc/options.js';
import { linearParts, withoutSource } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import type { Alternative, Result } from '../djc/result.js';
import { type Engines, search } from '../search/search.js';
import { findAlternatives } from './alternatives.js';
import { Budget } from './budget.js';
import { findConflict } from './conflict.js';
import { findDuals } from './duals.js';
import { solveInOrder } from './priorities.js';
import { refine } from './refine.js';
import { type Solution, describeSolution, direction, readSolution } from './solution.js';

const LEFT_OUT: string = 'duals and further solutions are left out for numerical reasons';

/** `search`, followed by what `explain`, `duals` and `solutions` ask for, all within one time limit. */
export function solveAndAnalyse(given: Problem, engines: Engines, options: SolveOptions = {}): Promise<Result> {
  const tolerance = options.feasibilityTolerance;
  const problem = tolerance === undefined ? given : { ...given, tolerance };
  if (problem.priorities) return solveInOrder(problem, options, (one, each) => solveAndAnalyse(one, engines, each));
  if (problem.written) return analyse(problem, new Budget(engines, withOwnStart(problem, options)), options);
  const plain = !options.explain && !options.duals && !options.solutions;
  return plain ? search(problem, engines, options) : analyse(problem, new Budget(engines, options), options);
}

/** A result given as a start may hold `_quadratic_objective`, but the auxiliary of that name has another centre and scale. */
function withOwnStart(problem: Problem, options: SolveOptions): SolveOptions {
  if (!options.start) return options;
  const auxiliaries = new Set(problem.variableNames.slice(linearParts(problem).variableNames.length));
  return {
    ...options,
    start: Object.fromEntries(Object.entries(options.start).filter(([name]) => !auxiliaries.has(name))),
  };
}

async function analyse(problem: Problem, budget: Budget, options: SolveOptions): Promise<Result> {
  // Duals and further solutions start from the auxiliaries' values, which only the lowered form reports.
  const needsPoint = options.duals || options.solutions;
  let result = await budget.first(needsPoint ? withoutSource(problem) : problem);
  const solution = needsPoint ? readSolution(problem, result) : undefined;
  if (solution) result = await analyseSolution(problem, budget, options, result, solution);
  else if (needsPoint && result.values) {
    budget.warnings.add(LEFT_OUT);
    result = await budget.further(problem);
  } else if (options.solutions) result.solutions = [];
  if (problem.written) {
    const { duals, solutions } = result;
    result = await refine(problem, budget, options, result);
    if ((duals && !result.duals) || (solutions && !result.solutions)) budget.warnings.add(LEFT_OUT);
  }
  if (options.explain && result.status === 'infeasible') {
    result.conflict = await findConflict(problem, budget, result.stats.seconds);
  }
  return budget.finish(result);
}

async function analyseSolution(
  problem: Problem,
  budget: Budget,
  options: SolveOptions,
  result: Result,
  first: Solution,
): Promise<Result> {
  const count = options.solutions ?? 1;
  let solutions = [first];
  if (result.status === 'optimal') solutions = await findAlternatives(problem, budget, first, count);
  else if (count > 1) budget.warnings.add('further solutions are sought only after an optimal one');

  const extras: Partial<Result> = {};
  if (options.duals) {
    const sensitivity = await findDuals(problem, budget, solutions[0]);
    if ('rates' in sensitivity) {
      solutions[0] = sensitivity.solution;
      Object.assign(extras, sensitivity.rates);
    } else budget.warnings.add(`duals are left out: ${sensitivity.obstacle}`);
  }
  if (options.solutions) extras.solutions = solutions.map((solution) => describeSolution(problem, solution));
  return { ...withPoint(problem, result, describeSolution(problem, solutions[0])), ...extras };
}

/** The result with another point that is at least as good, up to rounding. */
function withPoint(problem: Problem, result: Result, point: Alternative): Result {
  const { objective } = point;
  if (result.bound === null) return { ...result, ...point };
  const bound = direction(problem) * (result.bound - objective) > 0 ? objective : result.bound;
  return {
    ...result,
    ...point,
    bound,
    gap: relativeGap(objective, bound),
  };
}
