import { expect, test } from 'vitest';
import { coneViolation } from '../../src/djc/cones.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { DJC, Domain, Expr, Model, parseModel, solve as solveModel } from '../../src/index.js';
import { dice, times } from '../exact/support.js';
import { atLeast, atMost, solve } from './support.js';

const close = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));

const DUAL_OF = {
  quadratic: 'quadratic',
  rotatedQuadratic: 'rotatedQuadratic',
  exponential: 'dualExponential',
  dualExponential: 'exponential',
  power: 'dualPower',
  dualPower: 'power',
  geometricMean: 'dualGeometricMean',
  dualGeometricMean: 'geometricMean',
};
const INSIDE = { quadratic: [3, 1, 1], exponential: [3, 1, 0], dualExponential: [3, 0, -1] };

/** Boxed variables, two rows and two cones, all of which hold strictly at 0. */
function conicModel(type, seed) {
  const roll = dice(seed);
  const names = ['a', 'b', 'c', 'd'];
  const coefficients = () => Object.fromEntries(names.map((name) => [name, roll(-9, 9) / 4]));
  const cone = () => ({
    type,
    weights: /power/i.test(type) ? [1, 2] : undefined,
    rows: (INSIDE[type] ?? [2, 2, 1]).map((constant) => ({ coefficients: roll(0, 3) ? coefficients() : {}, constant })),
  });
  return {
    sense: seed % 2 ? 'maximize' : 'minimize',
    variables: names.map((name) => ({ name, lower: -roll(1, 4), upper: roll(1, 4) })),
    objective: { coefficients: coefficients() },
    constraints: times(2, () => ({ coefficients: coefficients(), lower: -roll(1, 5), upper: roll(1, 5) })),
    cones: times(2, cone),
  };
}

test.each(Object.keys(DUAL_OF))(
  'duals with %s cones are feasible for the dual problem, and close the gap',
  async (type) => {
    let pressed = 0;
    for (let seed = 0; seed < 6; seed++) {
      const model = conicModel(type, seed);
      const { objective, duals, reducedCosts, coneDuals, warnings } = await solve(model, { duals: true, gap: 1e-6 });
      expect(warnings).toBeUndefined();
      const sign = model.sense === 'minimize' ? 1 : -1;
      const worth = (dual, { lower, upper }) => dual * (sign * dual > 0 ? lower : upper);
      const rows = [...model.constraints, ...model.cones.flatMap((cone) => cone.rows)];
      const all = [...duals, ...coneDuals.flat()];
      let value = rows.reduce((sum, row, i) => sum + (i < 2 ? worth(all[i], row) : -all[i] * row.constant), 0);
      for (const variable of model.variables) {
        const { name } = variable;
        const priced = rows.reduce((sum, row, i) => sum + all[i] * (row.coefficients[name] ?? 0), reducedCosts[name]);
        expect(priced).toBeCloseTo(model.objective.coefficients[name], 6);
        value += worth(reducedCosts[name], variable);
      }
      expect(value).toBeCloseTo(objective, 4);
      coneDuals.forEach((dual, k) => {
        const cone = {
          ...model.cones[k],
          type: DUAL_OF[type],
          rows: dual.map((entry) => ({ constant: sign * entry })),
        };
        const [read] = problemFromJson({ version: 1, variables: [], cones: [cone] }).cones;
        expect(coneViolation(read, [])).toBeLessThan(1e-6);
        if (dual.some((entry) => entry !== 0)) pressed++;
      });
    }
    expect(pressed).toBeGreaterThan(3);
  },
);

const norm = { type: 'quadratic', rows: ['t', 'x', 'y'].map((name) => ({ coefficients: { [name]: 1 } })) };

test('the duals are those of the chosen term, with the integers fixed', async () => {
  const result = await solve(
    {
      variables: [{ name: 't' }, { name: 'x' }, { name: 'y' }, { name: 'n', lower: 0, upper: 1, integer: true }],
      objective: { coefficients: { t: 10, n: 1 } },
      constraints: [atLeast({ x: 1, n: 1 }, 4)],
      disjunctions: [{ terms: [[atMost({ y: 1 }, -9)], [atLeast({ y: 1 }, 4)]] }],
      cones: [norm],
    },
    { duals: true, gap: 1e-6 },
  );
  expect([result.objective, ...result.duals, result.reducedCosts.n]).toEqual(close([51, 6, -5], 1));
  expect(result.coneDuals).toEqual([close([10, -6, -8], 1)]);
});

test('a cone that a binary has closed, and so has no inside, still has duals', async () => {
  const result = await solve(
    {
      variables: [
        { name: 't' },
        { name: 'on', lower: 0, upper: 1, integer: true },
        { name: 'x', lower: 0 },
        { name: 'y', lower: 0 },
      ],
      objective: { coefficients: { t: 1, on: 100, y: 2 } },
      constraints: [atLeast({ x: 1, y: 1 }, 3)],
      cones: [{ type: 'rotatedQuadratic', rows: ['t', 'on', 'x'].map((name) => ({ coefficients: { [name]: 1 } })) }],
    },
    { duals: true, gap: 1e-6 },
  );
  expect([result.objective, ...result.duals]).toEqual(close([6, 2]));
});

const lp = (text) => parseModel(`${text.replaceAll('|', '\n')}\nEnd\n`, { format: 'lp' });

test.each([
  ['a ball', 'Maximize| 3 x + 4 y|Subject To| q: [ x ^ 2 + y ^ 2 ] <= 25', [0.5]],
  ['a tiny ball, as a ≥ row', 'Minimize| - 3 x - 4 y|Subject To| q: [ - 0.01 x ^ 2 - 0.01 y ^ 2 ] >= -0.25', [50]],
  ['a parabola', 'Minimize| y - 6 x|Subject To| idle: [ x ^ 2 ] <= 900| q: - y + [ x ^ 2 ] <= 2', [0, -1]],
  ['a cone', 'Minimize| y|Subject To| q: [ x ^ 2 - y ^ 2 ] <= -16| c: x >= 3', [-0.1, 0.6]],
  ['a rotated cone', 'Minimize| y + z|Subject To| q: [ x ^ 2 - y * z ] <= 0| c: x >= 2', [-0.5, 2]],
  [
    'a quadratic objective',
    'Minimize| [ 2 x ^ 2 + 2 y ^ 2 ] / 2|Subject To| c: x + y >= 4| q: [ x ^ 2 ] <= 1',
    [6, -2],
  ],
])('%s has the duals that calculus gives', async (_, text, expected) => {
  const { status, duals, coneDuals, warnings } = await solveModel(await lp(text), { duals: true });
  expect([status, coneDuals, warnings]).toEqual(['optimal', undefined, undefined]);
  expected.forEach((dual, i) => expect(Math.abs(duals[i] - dual)).toBeLessThanOrEqual(2e-3 * Math.abs(dual)));
});

test('a quadratic row at the tip of its cone is said to have no finite dual', async () => {
  const { duals, warnings } = await solveModel(await lp('Maximize| x - 2 y|Subject To| q: [ x ^ 2 - y ^ 2 ] <= 0'), {
    duals: true,
  });
  expect([duals, warnings]).toEqual([undefined, [expect.stringContaining('"q" binds at the apex')]]);
});

test('a bound keeps its reduced cost behind a product and behind a cone in a term', async () => {
  const model = new Model();
  const [x, r] = ['x', 'r'].map((name) => model.variable(name, Domain.inRange(0, 5)));
  const [on, y] = [model.variable('on', Domain.binary()), model.variable('y')];
  model.disjunction(y.eq(0), DJC.term(Expr.vstack(r, y), Domain.inQCone()));
  model.objective('maximize', x.times(on).times(3).plus(y.times(2)));
  const { objective, coneDuals } = await model.solve({ duals: true });
  expect([objective, ...x.dual(), ...r.dual(), coneDuals]).toEqual([...close([25, 3, 2]), undefined]);
});

test('with duals, the point and the status of a quadratic model are as good as without', async () => {
  const model = await lp(
    'Minimize| - 20000 x + [ 2 x ^ 2 + 2 y ^ 2 ] / 2 + 100000000|Subject To| c: x - y <= 9998| q: [ x ^ 2 + y ^ 2 ] <= 99970000',
  );
  const [plain, result] = [await solveModel(model), await solveModel(model, { duals: true })];
  expect([result.status, result.objective]).toEqual([plain.status, expect.closeTo(plain.objective, 3)]);
  expect(result.duals).toHaveLength(2);
});
