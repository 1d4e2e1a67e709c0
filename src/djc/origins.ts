import type { Quadratic } from './curves/curve.js';
import type { Origin } from './logic/formula.js';
import type { Curve, Problem } from './problem.js';
import type { Rows } from './rows.js';

export interface Counts {
  readonly variables: number;
  readonly constraints: number;
  readonly disjunctions: number;
  readonly cones: number;
}

/** Rows, with the number of the curve in each that has one. */
export interface CurvedRows {
  readonly rows: Rows;
  readonly curved: ReadonlyMap<number, number> | undefined;
}

/** The problem whose costs and rows are the linear parts of the model as it was written. */
export function linearParts(problem: Problem): Problem {
  return problem.written?.linear ?? problem;
}

export function curveOf({ written }: Problem, id: number | undefined): Curve | undefined {
  return id === undefined ? undefined : written?.curves.all[id];
}

/** What the objective adds to its linear part, as it was written. */
export function quadraticObjective(problem: Problem): Quadratic | undefined {
  return curveOf(problem, problem.written?.curves.objective) as Quadratic | undefined;
}

/** The constraints as they were written. The model's own come first. */
export function givenConstraints(problem: Problem): CurvedRows {
  return { rows: linearParts(problem).constraints, curved: problem.written?.curves.constraints };
}

/** The rows to which the conditions of the model's terms and rules refer. */
export function givenConditions(problem: Problem): CurvedRows {
  const { logic, written } = problem;
  if (logic) return { rows: logic.conditions, curved: logic.curved };
  return { rows: linearParts(problem).disjunctions.conditions, curved: written?.curves.conditions };
}

/** How many of each are the model's own. They come first; the rest were made by lowering its logic and curves. */
export function ownCounts(problem: Problem): Counts {
  const { variableNames, constraints, disjunctions, cones, logic } = linearParts(problem);
  return {
    variables: variableNames.length - (logic?.origins.variables.length ?? 0),
    constraints: constraints.count - (logic?.origins.constraints.length ?? 0),
    disjunctions: logic?.disjunctions.length ?? disjunctions.count,
    cones: cones.length,
  };
}

/** The item of the model that a variable, constraint or disjunction of the problem is, or was made for. */
export function originOf(problem: Problem, kind: 'variable' | 'constraint' | 'disjunction', index: number): Origin {
  const names = linearParts(problem)[`${kind}Names`];
  if (problem.written && kind !== 'constraint' && index >= names.length) {
    return problem.written.origins[`${kind}s`][index - names.length];
  }
  const own = ownCounts(problem)[`${kind}s`];
  if (problem.logic && index >= own) return problem.logic.origins[`${kind}s`][index - own];
  return { kind, index, name: names[index], definition: false };
}

/** For term `term` of the model's own disjunction `disjunction`, both as in the problem: its number as given. */
export function givenTerm(problem: Problem, disjunction: number, term: number): number {
  return problem.logic?.origins.terms[problem.disjunctions.termStart[disjunction] + term] ?? term;
}

/** The lowered form as a model in its own right. Start from this to derive a problem with other rows or variables. */
export function withoutSource(problem: Problem): Problem {
  return { ...problem, logic: undefined, written: undefined, parameters: undefined };
}
