import { readFileSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { DEVICES, expectOptimum, solveJson } from '../support/solving.js';

const folder = new URL('../fixtures/traps/', import.meta.url);
const read = (name) => JSON.parse(readFileSync(new URL(`${name}.json`, folder), 'utf8'));

/** An infinite optimum stands for an infeasible or unbounded model. */
const OPTIMA = {
  'constant-false-condition': 2,
  'every-term-fails': Infinity,
  'flow-through-closed-switch': 10.9,
  'fractional-integer-bounds': Infinity,
  'no-hidden-cap': 4e9,
  'no-integer-in-the-band': Infinity,
  'no-lower-bound': -7,
  'nothing-left-to-branch-on': 3,
  'one-empty-term': 0,
  'ray-of-a-losing-term': 5,
  'relaxation-unbounded-model-not': 0,
  'small-bound-in-a-row': 0.5,
  'tiny-row': 10,
  'truly-unbounded': Infinity,
  'two-disjunctions-free-variables': -35,
};

test('every trap has an answer', () => {
  expect(readdirSync(folder).toSorted()).toEqual(Object.keys(OPTIMA).map((name) => `${name}.json`));
});

const row = (coefficients, lower, upper) => ({ coefficients, lower, upper });
const boxed = (disjunctions, rest = {}) => ({
  version: 1,
  variables: [{ name: 'x', lower: 0, upper: 9 }],
  objective: { coefficients: { x: -1 } },
  disjunctions,
  ...rest,
});

describe.each(DEVICES)('on %s', (device) => {
  test.each(Object.entries(OPTIMA))('%s', async (name, optimum) => {
    const model = read(name);
    expectOptimum(await solveJson(model, { device }), optimum, model.sense);
  });

  test('a term with no conditions is true, and a disjunction with no terms is false', async () => {
    expectOptimum(await solveJson(boxed([{ terms: [[row({ x: 1 }, null, 2)], []] }]), { device }), -9);
    expectOptimum(await solveJson(boxed([{ terms: [[row({ x: 1 }, null, 2)]] }]), { device }), -2);
    expectOptimum(await solveJson(boxed([{ terms: [] }]), { device }), Infinity);
  });

  test('crossed bounds and crossed sides make a model infeasible', async () => {
    expectOptimum(
      await solveJson(boxed([{ terms: [[], []] }], { variables: [{ name: 'x', lower: 2, upper: 1 }] }), { device }),
      Infinity,
    );
    expectOptimum(
      await solveJson(
        boxed([{ terms: [[], []] }], { variables: [{ name: 'x' }], constraints: [row({ x: 1 }, 2, 1)] }),
        { device },
      ),
      Infinity,
    );
  });

  test('a model with no variables has its constant as its optimum', async () => {
    expectOptimum(
      await solveJson({ version: 1, variables: [], objective: { coefficients: {}, constant: 4 } }, { device }),
      4,
    );
  });

  test('a solution that meets several conditions only just is not lost to rounding', async () => {
    const model = {
      version: 1,
      variables: [
        { name: 'x', upper: 4 },
        { name: 'y', lower: -6, upper: 4 },
      ],
      objective: { coefficients: { x: -4, y: 1 }, constant: 6 },
      disjunctions: [
        {
          terms: [
            [row({ x: 10, y: -30 }, null, 0), row({ x: 0.01, y: 0.02 }, 0.02), row({ y: 100 }, -100, 100)],
            [row({ y: 1 }, 5)],
          ],
        },
        {
          terms: [
            [row({ x: 2 }, null, 0), row({ x: 0.1, y: -0.2 }, -0.4)],
            [row({ x: 10, y: 30 }, 0, 0), row({ y: 30 }, 10, 30)],
          ],
        },
      ],
    };
    expectOptimum(await solveJson(model, { device }), 7);
  });

  test.each([5e-4, 7e-5, 3e-6])('the tolerance is not used to get below a small bound of %d', async (least) => {
    const objective = { coefficients: { x: 1 / least } };
    const model = boxed([{ terms: [[row({ x: 1 }, least)], [row({ x: 1 }, 3)]] }], { objective });
    expect((await solveJson(model, { device })).objective).toBeCloseTo(1, 9);
  });

  test('a disjunction of thousands of terms on different variables is solved', async () => {
    const variables = Array.from({ length: 1500 }, (_, j) => ({ name: `x${j}`, lower: 0, upper: 9 }));
    const coefficients = Object.fromEntries(variables.map(({ name }, j) => [name, j === 0 ? 1 : 2 + (j % 7)]));
    const terms = variables.map(({ name }) => [row({ [name]: 1 }, 3)]);
    expectOptimum(
      await solveJson({ version: 1, variables, objective: { coefficients }, disjunctions: [{ terms }] }, { device }),
      3,
    );
  });
});
