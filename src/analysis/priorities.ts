import { objectiveValue } from '../djc/check.js';
import { withLinearParts } from '../djc/curves/lower.js';
import { type Objective, objectiveLabel, objectivesOf, worstAllowed } from '../djc/objectives.js';
import type { SolveOptions } from '../djc/options.js';
import { linearParts, ownCounts } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import type { ObjectiveResult, Progress, Result } from '../djc/result.js';
import { RowsBuilder } from '../djc/rows.js';
import { addWork, noWork } from '../djc/work.js';

/** Solves a problem that has one objective. */
type Solve = (problem: Problem, options: SolveOptions) => Promise<Result>;

/**
 * One search for each objective in turn, from the point of the one before, with a row that holds each earlier objective
 * within its loss. They share the limits. The first that is not proved optimal is the last to run.
 */
export async function solveInOrder(problem: Problem, options: SolveOptions, solve: Solve): Promise<Result> {
  const objectives = objectivesOf(linearParts(problem));
  const started = performance.now();
  const seconds = (): number => (performance.now() - started) / 1000;
  const work = noWork();
  const warnings = new Set<string>();
  const searches: Result[] = [];

  function optionsAt(level: number): SolveOptions {
    const { timeLimit, nodeLimit, onProgress, explain, duals, solutions } = options;
    const isLast = level === objectives.length - 1;
    const { nodes } = work;
    const report = (progress: Progress): void =>
      onProgress?.({ ...progress, seconds: seconds(), nodes: nodes + progress.nodes, level });
    const note = `To ${objectives[level].sense}: ${objectiveLabel(objectives[level], level)}`;
    report({ seconds: 0, nodes: 0, openNodes: 0, objective: null, bound: null, gap: null, note });
    return {
      ...options,
      timeLimit: timeLimit && Math.max(0, timeLimit - seconds()),
      nodeLimit: nodeLimit && Math.max(0, nodeLimit - nodes),
      start: searches.at(-1)?.values ?? options.start,
      explain: explain && level === 0,
      duals: duals && isLast,
      solutions: isLast ? solutions : undefined,
      onProgress: onProgress && report,
    };
  }

  let held: Problem = { ...linearParts(problem), priorities: undefined, parameters: undefined };
  for (const [level, objective] of objectives.entries()) {
    const { sense, cost, offset } = objective;
    const result = await solve(withLinearParts(problem, { ...held, sense, cost, offset }), optionsAt(level));
    searches.push(result);
    addWork(work, result.stats);
    for (const warning of result.warnings ?? []) warnings.add(warning);
    if (result.status !== 'optimal' || level === objectives.length - 1) break;
    held = holding(held, objective, worstAllowed(problem, objective, result.objective!));
  }

  const result = conclude(problem, objectives, searches);
  if (result.values && searches.length < objectives.length) {
    const level = searches.length - 1;
    warnings.add(`the solve stopped at ${objectiveLabel(objectives[level], level)}; later ones are not optimised`);
  }
  if (options.solutions) result.solutions ??= [];
  const stats = { ...result.stats, ...work, seconds: seconds() };
  return { ...result, stats, ...(warnings.size > 0 && { warnings: [...warnings] }) };
}

/** The problem with one more row, after all others, which keeps an objective from getting worse than `worst`. */
function holding(problem: Problem, { name, sense, cost, offset }: Objective, worst: number): Problem {
  const { constraints, logic } = problem;
  const rows = new RowsBuilder();
  for (let i = 0; i < constraints.count; i++) rows.copyRow(constraints, i);
  cost.forEach((value, j) => rows.add(j, value));
  const side = worst - offset;
  rows.finishRow(sense === 'maximize' ? side : -Infinity, sense === 'minimize' ? side : Infinity);
  const origin = { kind: 'constraint', index: -1, name, definition: true } as const;
  return {
    ...problem,
    constraints: rows.build(),
    constraintNames: [...problem.constraintNames, name],
    logic: logic && { ...logic, origins: { ...logic.origins, constraints: [...logic.origins.constraints, origin] } },
  };
}

/** The result of the whole. Its `objective`, `bound` and `gap` are of the last objective, wherever the searches ended. */
function conclude(problem: Problem, objectives: readonly Objective[], searches: readonly Result[]): Result {
  let result = searches.at(-1)!;
  const before = searches.at(-2);
  if (before && !result.values && result.status !== 'unbounded') {
    // The point before meets every row, so a claim that there is none can only come from rounding.
    const stopped = result.status === 'unknown';
    const [stop, bound] = stopped ? [result.stop, result.bound] : (['numerics', null] as const);
    result = { ...before, status: 'feasible', stop, bound, gap: null };
  }
  const { values, duals } = result;
  const own = ownCounts(problem);
  const x = values && problem.variableNames.map((name, j) => (j < own.variables ? values[name] : 0));
  const report = objectives.map((objective, level): ObjectiveResult => ({
    name: objective.name ?? null,
    value: x && objectiveValue({ ...linearParts(problem), ...objective }, x) + 0,
    best: searches[level]?.objective ?? null,
    bound: searches[level]?.bound ?? null,
  }));
  return {
    ...result,
    objective: report.at(-1)!.value,
    ...(searches.length < objectives.length && { bound: null, gap: null }),
    ...(duals && { duals: duals.slice(0, own.constraints) }),
    objectives: report,
  };
}
