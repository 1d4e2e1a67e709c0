import { isFeasible } from '../djc/check.js';
import { span } from '../djc/draft.js';
import { quote } from '../djc/errors.js';
import { linearParts, ownCounts } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import type { Result } from '../djc/result.js';
import { activity, RowsBuilder } from '../djc/rows.js';
import type { Program } from '../relax/program.js';
import { safeBound } from '../relax/safe-bound.js';
import type { Budget } from './budget.js';
import { type Solution, direction } from './solution.js';

export interface Sensitivity {
  /** The optimum with the same terms and integers, to which the duals belong. */
  readonly solution: Solution;
  readonly rates: Pick<Result, 'duals' | 'reducedCosts' | 'coneDuals'>;
}

const UNSOLVED = { obstacle: 'the model with the terms and integers fixed was not solved' };

/** The duals of the linear or conic program that is left when a solution's terms and integers are fixed. */
export async function findDuals(
  problem: Problem,
  budget: Budget,
  solution: Solution,
): Promise<Sensitivity | { obstacle: string }> {
  const program = fixedProgram(problem, solution);
  const entries = problem.cones.flatMap(({ rows }) =>
    Array.from(rows.constant, (constant, i) => constant + activity(rows, i, solution.x)),
  );
  const answer = await budget.solveConvex(program, joined(solution.x, entries));
  const { status, y } = answer;
  if (status !== 'optimal' || !answer.x || !y) return UNSOLVED;
  const x = answer.x.slice(0, solution.x.length);
  if (!isFeasible(problem, x)) return UNSOLVED;

  // Cones bear only on the columns of their entries, so those of the model have the reduced costs of an LP.
  const reduced = new Float64Array(program.cost.length);
  safeBound(program, program, y, reduced);
  const own = ownCounts(problem);
  // The program minimises, so a maximised objective changes at the opposite rate. Adding 0 turns −0 into 0.
  const rate = (value: number): number => direction(problem) * value + 0;
  // Away from the bound that it presses on, a reduced cost is rounding noise.
  const binds = (j: number): boolean => x[j] === (reduced[j] > 0 ? program.lower[j] : program.upper[j]);
  const names = problem.variableNames.slice(0, own.variables);
  let row = program.rows.count - entries.length;
  const allConeDuals = problem.cones.map(({ rows }) => Array.from(y.subarray(row, (row += rows.count)), rate));
  const coneDuals = allConeDuals.slice(0, own.cones);
  const duals = span(0, own.constraints, (i) => quadraticDual(problem, i, x, allConeDuals) ?? rate(y[i]));
  const apex = duals.findIndex((dual) => !Number.isFinite(dual));
  if (apex >= 0) {
    const name = linearParts(problem).constraintNames[apex];
    return {
      obstacle: `the constraint ${name ? quote(name) : apex} binds at the apex of its cone, where no rate exists`,
    };
  }
  return {
    solution: { x, terms: solution.terms },
    rates: {
      duals,
      reducedCosts: Object.fromEntries(names.map((name, j) => [name, binds(j) ? rate(reduced[j]) : 0])),
      ...(coneDuals.length > 0 && { coneDuals }),
    },
  };
}

/**
 * The dual of a quadratic constraint that became the cone `‖v‖² ≤ h²` or `‖v‖² ≤ 2h₀h₁`. With the multiplier λ on that,
 * the duals of the heads add up to 2λ times their sum. At the apex there is no finite rate.
 */
function quadraticDual(
  { written, cones }: Problem,
  i: number,
  x: Float64Array,
  coneDuals: readonly number[][],
): number | undefined {
  const k = written?.constraintCones.get(i);
  const squares = k === undefined ? undefined : written!.curves.shapes[written!.curves.constraints.get(i)!]?.squares;
  if (k === undefined || !squares) return undefined;
  const { type, rows } = cones[k];
  const overHeads = (value: (head: number) => number): number => value(0) + (type === 'quadratic' ? 0 : value(1));
  const pull = overHeads((head) => coneDuals[k][head]);
  if (pull === 0) return 0;
  return (
    (-squares.sign * pull) / (2 * squares.unit * overHeads((head) => rows.constant[head] + activity(rows, head, x)))
  );
}

/** Each entry of a cone has a free column, and one of the last rows ties it to its expression. That row's dual is the cone's. */
function fixedProgram(problem: Problem, { x, terms }: Solution): Program {
  const { constraints, integer } = problem;
  const { termStart, conditionStart, conditions } = problem.disjunctions;
  const rows = new RowsBuilder();
  for (let i = 0; i < constraints.count; i++) rows.copyRow(constraints, i);
  terms.forEach((term, d) => {
    const t = termStart[d] + term;
    for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++) rows.copyRow(conditions, i);
  });
  let columns = x.length;
  const cones = problem.cones.map((cone) => {
    const entries = new RowsBuilder();
    cone.rows.constant.forEach((constant, i) => {
      rows.addRow(cone.rows, i);
      rows.add(columns, -1);
      rows.finishRow(-constant, -constant);
      entries.add(columns++, 1);
      entries.finishRow(0, 0);
    });
    return { ...cone, rows: entries.buildAffine() };
  });
  // The terms settle the auxiliaries of curves, whose bounds would only take duals that belong to the model's own.
  const written = linearParts(problem).cost.length;
  const sideOf = (side: number, j: number, none: number): number => (j >= written ? none : integer[j] ? x[j] : side);
  const widened = (values: Float64Array, filler: number): Float64Array =>
    joined(
      values,
      span(x.length, columns, () => filler),
    );
  return {
    cost: widened(
      problem.cost.map((cost) => direction(problem) * cost),
      0,
    ),
    lower: widened(
      problem.lower.map((side, j) => sideOf(side, j, -Infinity)),
      -Infinity,
    ),
    upper: widened(
      problem.upper.map((side, j) => sideOf(side, j, Infinity)),
      Infinity,
    ),
    rows: rows.build(),
    cones,
  };
}

function joined(first: Float64Array, rest: readonly number[]): Float64Array {
  const all = new Float64Array(first.length + rest.length);
  all.set(first);
  all.set(rest, first.length);
  return all;
}
