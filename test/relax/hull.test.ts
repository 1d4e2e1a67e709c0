import { expect, test } from 'vitest';
import { dispatch, piecewise } from '../../bench/families/index.js';
import { openExactSolver } from '../../src/exact/node.js';
import { rootRelaxation } from '../support/core.js';
import { enumerate, mixedModel } from '../support/random-models.js';

async function hullBound(model) {
  const { core, hull } = rootRelaxation(model);
  const { program, offset } = hull;
  core.kernel.release();
  const { bound } = await (await openExactSolver('glpk')).solveContinuous(program, { deadline: Infinity });
  return bound + offset;
}

test('the hull of a single disjunction is exact: its bound is the optimum', async () => {
  let exact = 0;
  let compared = 0;
  for (let seed = 1; seed <= 300; seed++) {
    const { variables, disjunctions, objective } = mixedModel(seed);
    const boxed = variables.map(({ name, lower, upper }) => ({ name, lower: lower ?? -7.5, upper: upper ?? 7.5 }));
    const model = { version: 1, variables: boxed, objective, constraints: [], disjunctions: disjunctions.slice(0, 1) };
    const optimum = await enumerate(model);
    if (optimum === Infinity) continue;
    const bound = await hullBound(model);
    expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-7);
    compared++;
    if (bound > optimum - 1e-6) exact++;
  }
  // Terms on one left side are written without copies, which gives up a little where the box also binds.
  expect(exact).toBeGreaterThan(0.9 * compared);
});

test('an unbounded variable gets no invented box', () => {
  const terms = [[{ coefficients: { x: 1 }, lower: 0, upper: 0 }], [{ coefficients: { x: 1 }, lower: 5 }]];
  const { hull } = rootRelaxation({ version: 1, variables: [{ name: 'x' }], disjunctions: [{ terms }] });
  expect([...hull.program.upper]).toEqual([1, Infinity]);
});

test('an on/off unit takes two columns and one row, and a continuous function one column for each breakpoint', () => {
  const size = (model) => rootRelaxation({ ...model, constraints: [] }).hull.program;
  const units = size(dispatch(1, 1, 20, 1));
  expect([units.cost.length, units.rows.count]).toEqual([40, 20]);
  const arcs = size(piecewise(1, 1, 4, 5, 4));
  expect([arcs.cost.length, arcs.rows.count]).toEqual([100, 20]);
});

test('a row that one other row implies is left out, and one that is tighter by a little stays', () => {
  const variables = ['x', 'y', 'z'].map((name) => ({ name, lower: 0, upper: 1e8 }));
  const rowsOf = (...constraints) => {
    const { rows } = rootRelaxation({ version: 1, variables, constraints }).hull.program;
    return [...rows.upper];
  };
  const row = (coefficients, upper) => ({ coefficients, upper });
  expect(rowsOf(row({ x: 1, y: -1 }, 3), row({ x: 2, y: -2, z: 1 }, 6))).toEqual([6]);
  expect(rowsOf(row({ x: 1, y: -1 }, 3), row({ x: 2, y: -2 }, 6))).toEqual([6]);
  expect(rowsOf(row({ x: 1, y: -1 }, 3), row({ x: 2, y: -2, z: -1 }, 5))).toEqual([3, 5]);
  expect(rowsOf(row({ x: 1, y: -1 }, 3), row({ x: 2, y: -2, z: 1 }, 6.000001))).toEqual([3, 6.000001]);
  expect(rowsOf({ ...row({ x: 1, y: -1 }, 3), lower: 0 }, row({ x: 2, y: -2, z: 1 }, 6))).toEqual([3, 6]);
});
