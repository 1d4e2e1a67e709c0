// Exact rational enumeration as the judge of the search and of presolve.
import { expect } from 'vitest';
import { enumerate } from '../../bench/oracle/enumerate.js';
import { judge } from '../../bench/oracle/judge.js';
import { approximate } from '../../bench/oracle/rational.js';
import { solveJson } from './solving.js';

/** Presolve rounds, as when it divides by 3, and exact arithmetic forgives nothing. */
const ROOM = 2 ** -30;
const FAR = 2 ** 20;

const sides = (lower, upper) => ({
  ...(lower > -Infinity && { lower: lower - ROOM }),
  ...(upper < Infinity && { upper: upper + ROOM }),
});
const range = (from, to) => Array.from({ length: to - from }, (_, k) => from + k);

/** A linear `Minimisation` as a JSON model, with room for rounding. */
function jsonOf({ lower, upper, integer, cost, offset, constraints, disjunctions }) {
  const { termStart, conditionStart, conditions } = disjunctions;
  const row = (rows, i) => ({
    coefficients: Object.fromEntries(
      range(rows.start[i], rows.start[i + 1]).map((e) => [`x${rows.index[e]}`, rows.value[e]]),
    ),
    ...sides(rows.lower[i], rows.upper[i]),
  });
  return {
    version: 1,
    sense: 'minimize',
    variables: Array.from(cost, (_, j) => ({ name: `x${j}`, ...sides(lower[j], upper[j]), integer: integer[j] === 1 })),
    objective: { coefficients: Object.fromEntries(Array.from(cost, (c, j) => [`x${j}`, c])), constant: offset },
    constraints: range(0, constraints.count).map((i) => row(constraints, i)),
    disjunctions: range(0, disjunctions.count).map((d) => ({
      terms: range(termStart[d], termStart[d + 1]).map((t) =>
        range(conditionStart[t], conditionStart[t + 1]).map((i) => row(conditions, i)),
      ),
    })),
  };
}

/** The least value of a `Minimisation`, which is ±Infinity if it is infeasible or unbounded, and a point that has it. */
export function optimumOf(model) {
  const json = jsonOf(model);
  const { status, value } = enumerate(json);
  if (status !== 'optimal') return { value: status === 'infeasible' ? Infinity : -Infinity };
  // The best points may reach to infinity, and only a box makes one of them a vertex.
  const boxed = ({ lower, upper, ...rest }) => ({
    ...rest,
    lower: lower ?? (upper ?? 0) - FAR,
    upper: upper ?? (lower ?? 0) + FAR,
  });
  const { point } = enumerate({ ...json, variables: json.variables.map(boxed) });
  return { value: approximate(value), x: Float64Array.from(point, approximate) };
}

/** Expects a proof that exact arithmetic bears out. */
export async function expectProof(model, options = {}, truth = enumerate(model)) {
  const result = await solveJson(model, { nodeLimit: 1e5, ...options });
  expect([judge(model, truth, result, options), result.stop], model.name).toEqual([undefined, 'proved']);
  return result;
}
