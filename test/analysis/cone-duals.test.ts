import { expect, test } from 'vitest';
import { coneViolation } from '../../src/djc/cones.js';
import { problemFromJson } from '../../src/djc/json/read.js';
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
