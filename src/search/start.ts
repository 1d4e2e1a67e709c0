import { OptionError, quote } from '../djc/errors.js';
import type { Minimisation } from '../djc/minimisation.js';
import type { Problem } from '../djc/problem.js';

/** The user's starting values by variable, moved into their bounds; NaN where none is given. */
export function startingPoint(problem: Problem, start: Readonly<Record<string, number>>): Float64Array {
  const numbers = new Map(problem.variableNames.map((name, j) => [name, j]));
  const point = new Float64Array(numbers.size).fill(NaN);
  for (const [name, value] of Object.entries(start)) {
    const j = numbers.get(name);
    if (j === undefined) throw new OptionError(`start: the model has no variable ${quote(name)}`);
    const within = Math.min(Math.max(value, problem.lower[j]), problem.upper[j]);
    point[j] = problem.integer[j] ? Math.round(within) + 0 : within;
  }
  return point;
}

/** The model with the given values fixed, whose solutions complete a partial start. */
export function withValuesFixed(model: Minimisation, point: Float64Array): Minimisation {
  const fix = (bound: number, j: number): number => (Number.isNaN(point[j]) ? bound : point[j]);
  return { ...model, lower: model.lower.map(fix), upper: model.upper.map(fix) };
}
