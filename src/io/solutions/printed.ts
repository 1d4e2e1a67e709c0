import { objectiveValue } from '../../djc/check.js';
import { noProducts } from '../../djc/curves/curve.js';
import { addQuadratic, sensitivity } from '../../djc/curves/evaluate.js';
import { linearOf } from '../../djc/curves/linear.js';
import { curveOf, linearParts, ownCounts, quadraticObjective } from '../../djc/origins.js';
import type { Curve, Problem } from '../../djc/problem.js';
import { activity, type Rows } from '../../djc/rows.js';
import { Sum } from '../../djc/sum.js';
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

  const { written } = problem;
  const linear = linearParts(problem);
  const { disjunctions, cost } = linear;
  const relaxRows = (rows: Rows, curved?: ReadonlyMap<number, number>): Rows =>
    relaxedRows(rows, x, error, (i) => curveOf(problem, curved?.get(i)));
  const bounds = relax(problem, x, error);
  const rows = {
    constraints: relaxRows(linear.constraints, written?.curves.constraints),
    disjunctions: { ...disjunctions, conditions: relaxRows(disjunctions.conditions, written?.curves.conditions) },
  };
  const relaxed: Problem = {
    ...problem,
    ...bounds,
    ...(written ? { written: { ...written, linear: { ...linear, ...rows } } } : rows),
  };
  const computed = objectiveValue(problem, x);
  const costs = { columns: [...cost.keys()], values: [...cost] };
  const room =
    sensitivity(costs, quadraticObjective(problem) ?? noProducts(), x, error) +
    Math.abs(computed) * 10 ** -printing.digits;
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

function relaxedRows(
  rows: Rows,
  x: Float64Array,
  error: Float64Array,
  curveAt: (row: number) => Curve | undefined,
): Rows {
  const sizes = { ...rows, value: rows.value.map(Math.abs) };
  const values = rows.lower.map((_, i) => activity(rows, i, x));
  const errors = rows.lower.map((_, i) => activity(sizes, i, error));
  for (let i = 0; i < rows.count; i++) {
    const curve = curveAt(i);
    if (!curve || 'rows' in curve) continue;
    values[i] = addQuadratic(new Sum().addRow(rows, i, x), curve, x).value;
    errors[i] = sensitivity(linearOf(rows, i), curve, x, error);
  }
  return { ...rows, ...relax(rows, values, errors) };
}
