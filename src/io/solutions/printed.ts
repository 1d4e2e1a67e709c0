import { ownCounts } from '../../djc/origins.js';
import type { Problem } from '../../djc/problem.js';
import { activity, type Rows } from '../../djc/rows.js';
import { toleranceOf } from '../../djc/tolerance.js';
import { CONSTANT_NAME } from '../flat/stand-ins.js';
import type { SolutionFile } from './entries.js';

/**
 * What to check when another solver wrote the point. Its zeros are filled in and its integers made whole. Each bound and row
 * that rounding to the printed digits can account for missing is relaxed to meet the point; all else stays as it is.
 */
export function allowForPrinting(problem: Problem, file: SolutionFile): [Problem, SolutionFile] {
  const { printing } = file;
  if (!printing || !file.values) return [problem, file];
  const values = new Map(Object.entries(file.values));
  const own = problem.variableNames.slice(0, ownCounts(problem).variables);
  const names = new Set(own);
  for (const [name, value] of values)
    if (CONSTANT_NAME.test(name) && value === 1 && !names.has(name)) values.delete(name);

  const x = new Float64Array(problem.variableNames.length);
  const error = new Float64Array(x.length);
  own.forEach((name, j) => {
    const value = values.get(name) ?? (printing.omitsZeros ? 0 : undefined);
    if (value === undefined) return;
    const isWhole = problem.integer[j] === 1 && Math.abs(value - Math.round(value)) <= toleranceOf(problem);
    const halfDigit = 5 * 10 ** (Math.floor(Math.log10(Math.abs(value))) - printing.digits);
    x[j] = isWhole ? Math.round(value) : value;
    error[j] = isWhole && halfDigit < 1 ? 0 : halfDigit;
    values.set(name, x[j]);
  });

  const { disjunctions, cost, offset } = problem;
  const relaxed: Problem = {
    ...problem,
    ...relax(problem, x, error),
    constraints: relaxRows(problem.constraints, x, error),
    disjunctions: { ...disjunctions, conditions: relaxRows(disjunctions.conditions, x, error) },
  };
  const computed = cost.reduce((sum, c, j) => sum + c * x[j], offset);
  const room = cost.reduce((sum, c, j) => sum + Math.abs(c) * error[j], Math.abs(computed) * 10 ** -printing.digits);
  const objective = Math.abs((file.objective ?? NaN) - computed) <= room ? undefined : file.objective;
  return [relaxed, { ...file, objective, values: Object.fromEntries(values) }];
}

type Sides = Pick<Rows, 'lower' | 'upper'>;

function relax({ lower, upper }: Sides, values: Float64Array, errors: Float64Array): Sides {
  const isNear = (side: number, k: number): boolean => Math.abs(values[k] - side) <= errors[k];
  return {
    lower: lower.map((side, k) => (values[k] < side && isNear(side, k) ? side - errors[k] : side)),
    upper: upper.map((side, k) => (values[k] > side && isNear(side, k) ? side + errors[k] : side)),
  };
}

function relaxRows(rows: Rows, x: Float64Array, error: Float64Array): Rows {
  const sizes = { ...rows, value: rows.value.map(Math.abs) };
  const values = rows.lower.map((_, i) => activity(rows, i, x));
  const errors = rows.lower.map((_, i) => activity(sizes, i, error));
  return { ...rows, ...relax(rows, values, errors) };
}
