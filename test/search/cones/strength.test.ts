import { expect, test, vi } from 'vitest';
import { problemFromJson } from '../../../src/djc/json/read.js';
import { minimisationOf } from '../../../src/djc/minimisation.js';
import { evaluate } from '../../../src/exact/cuts/expression.js';
import { ALL, Presolved } from '../../../src/presolve/presolve.js';
import { Relaxation } from '../../../src/search/bounding/relaxation.js';
import { Gram } from '../../../src/search/cones/diagonal.js';
import { dice, times } from '../../exact/support.js';
import { DEVICES, expectOptimum, solveJson } from '../../support/solving.js';
import { TYPES, conesInTerms, disguised, portfolio } from './models.js';

/** Only the relaxation bounds the root. */
const AT_ROOT = { nodeLimit: 1, disable: ['learning', 'cuts', 'probing', 'strongBranching', 'neighbourhoods'] };
const WITHOUT = { ...AT_ROOT, disable: [...AT_ROOT.disable, 'perspective'] };

test.each(DEVICES)('on %s the perspective alone proves that 3 of 12 like units should run', async (device) => {
  // Each costs 4 + x² when it is on, so 2 is its best load, and a demand of 6 costs 24.
  const units = times(12, (j) => ({ x: `x${j}`, t: `t${j}`, y: `y${j}` }));
  const model = {
    version: 1,
    variables: units.flatMap(({ x, t, y }) => [
      { name: x, lower: 0, upper: 6 },
      { name: t, lower: 0 },
      { name: y, lower: 0, upper: 1, integer: true },
    ]),
    objective: {
      coefficients: Object.fromEntries(
        units.flatMap(({ t, y }) => [
          [t, 1],
          [y, 4],
        ]),
      ),
    },
    constraints: [
      { coefficients: Object.fromEntries(units.map(({ x }) => [x, 1])), lower: 6 },
      ...units.map(({ x, y }) => ({ coefficients: { [x]: 1, [y]: -6 }, upper: 0 })),
    ],
    cones: units.map(({ x, t }) => ({
      type: 'rotatedQuadratic',
      rows: [{ coefficients: { [t]: 1 } }, { constant: 0.5 }, { coefficients: { [x]: 1 } }],
    })),
  };
  expect((await solveJson(model, { ...AT_ROOT, device })).bound).toBeGreaterThan(23.5);
  expect((await solveJson(model, { ...WITHOUT, device })).bound).toBeLessThan(12);
  expectOptimum(await solveJson(model, { device }), 24);
});

test.each(['norm', 'square', 'limit'])(
  'a diagonal closes half of the root gap of portfolios with a %s',
  async (risk) => {
    let [plain, split, moved] = [0, 0, 0];
    for (let seed = 0; seed < 6; seed++) {
      const model = portfolio(seed, risk, 12, 0.2);
      const { objective } = await solveJson(model, { disable: ['perspective'] });
      expectOptimum(await solveJson(model), objective);
      plain += objective - (await solveJson(model, WITHOUT)).bound;
      split += objective - (await solveJson(model, AT_ROOT)).bound;
      moved += objective - (await solveJson(disguised(model, seed), AT_ROOT)).bound;
    }
    expect(Math.max(split, moved)).toBeLessThan(plain / 2);
  },
);

test('a diagonal and its remainder add up to the sum of squares, and never to more', () => {
  for (let seed = 0; seed < 20; seed++) {
    const roll = dice(seed);
    const index = times(roll(2, 9), (j) => j);
    const rows = times(index.length + 2, () => ({
      index,
      value: index.map(() => roll(-99, 99) / 7),
      constant: roll(-9, 9),
    }));
    const gram = new Gram(rows, index, roll(1, index.length));
    const diagonal = gram.diagonal(index.map(() => roll(0, 3)));
    const remainder = gram.remainder(diagonal);
    const x = index.map(() => roll(-50, 50) / 10);
    const squares = (all) => all.reduce((sum, row) => sum + evaluate(row, x) ** 2, 0);
    const parts = diagonal.reduce((sum, d, j) => sum + d * x[j] ** 2, squares(remainder.rows) + remainder.rest);
    expect(Math.min(...diagonal)).toBeGreaterThan(0);
    expect(parts).toBeLessThanOrEqual(squares(rows));
    expect(parts).toBeGreaterThan((1 - 1e-9) * squares(rows));
  }
});

test('a limit on the risk that is written as a bounded variable is presolved into the cone', () => {
  const model = portfolio(1, 'limit');
  const [head] = model.cones[0].rows;
  model.variables.push({ name: 'risk', upper: head.constant });
  model.cones[0].rows[0] = { coefficients: { risk: 1 } };
  const presolved = new Presolved(minimisationOf(problemFromJson(model)), 1e-7);
  Array.from(presolved.reduce(ALL));
  const { start, constant } = presolved.model.cones[0].rows;
  expect([start[1], constant[0]]).toEqual([0, head.constant]);
});

test('the root bound of many small on/off squares in one sum is near their optimum', async () => {
  // Each of 40 customers is best served in halves by 2 of 5 sites: 2·20 + 40·(2·¼·2) = 80.
  const [sites, customers] = [times(5, (i) => `y${i}`), times(40, (j) => times(5, (i) => `x${i}_${j}`))];
  const ones = (names, value) => Object.fromEntries(names.map((name) => [name, value]));
  const model = {
    version: 1,
    variables: [
      ...sites.map((name) => ({ name, lower: 0, upper: 1, integer: true })),
      ...customers.flat().map((name) => ({ name, lower: 0 })),
    ],
    objective: { coefficients: ones(sites, 20), quadratic: customers.flat().map((x) => [x, x, 2]) },
    constraints: customers.flatMap((shares) => [
      { coefficients: ones(shares, 1), lower: 1, upper: 1 },
      ...shares.map((x, i) => ({ coefficients: { [x]: 1, [sites[i]]: -1 }, upper: 0 })),
    ]),
  };
  expect((await solveJson(model, AT_ROOT)).bound).toBeGreaterThan(79.8);
  expectOptimum(await solveJson(model), 80);
});

test('noise in a reduced cost gives no free variable a far bound', async () => {
  const { solve } = Relaxation.prototype;
  let farthest = 0;
  const spy = vi.spyOn(Relaxation.prototype, 'solve').mockImplementation(function (precise) {
    farthest = Math.max(farthest, ...this.core.root.filter(Number.isFinite).map(Math.abs));
    return solve.call(this, precise);
  });
  for (const seed of [2, 8, 20, 100]) await solveJson(conesInTerms(seed, TYPES[seed % 8], true));
  spy.mockRestore();
  expect(farthest).toBeGreaterThan(0);
  expect(farthest).toBeLessThan(1e10);
});
