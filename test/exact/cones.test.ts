import { describe, expect, test } from 'vitest';
import { CONE_TYPES, coneHolds, coneViolation } from '../../src/djc/cones.js';
import { activity } from '../../src/djc/rows.js';
import { initialCuts, separatingCuts } from '../../src/exact/cuts/index.js';
import { FREE, NO_LIMIT, SOLVERS, TO_OPTIMALITY, dice, dot, plantedConic, program, times, unit } from './support.js';

const variable = (j) => [unit(j)];
const constant = (value) => [[], value];
const variables = (count, from = 0) => times(count, (k) => variable(from + k));
const free = (cost, cone, rows = []) => ({ cost, box: cost.map(() => FREE), cones: [cone].flat(), rows });
const budget = (prices, total) => [[-Infinity, prices, total]];

/** Each is a program and its optimum. */
const CLOSED_FORMS = {
  'a linear objective on a disc': [free([3, 4], { type: 'quadratic', entries: [constant(2), ...variables(2)] }), -10],
  'a linear objective on a ball in 40 dimensions': [
    free(
      times(40, (j) => j + 1),
      { type: 'quadratic', entries: [constant(1), ...variables(40)] },
    ),
    -Math.sqrt((40 * 41 * 81) / 6),
  ],
  'a least sum of squares': [
    free([1, 0, 0, 0], { type: 'rotatedQuadratic', entries: [variable(0), constant(0.5), ...variables(3, 1)] }, [
      [7, [0, 1, 2, 3], 7],
    ]),
    3.5,
  ],
  'a parabola with a distant minimum': [
    free([1, -2e4], { type: 'rotatedQuadratic', entries: [variable(0), constant(0.5), variable(1)] }),
    -1e8,
  ],
  'a hyperbola': [free([1, 4], { type: 'rotatedQuadratic', entries: [...variables(2), constant(Math.SQRT2)] }), 4],
  'eˣ − 3x': [
    free([1, -3], { type: 'exponential', entries: [variable(0), constant(1), variable(1)] }),
    3 - 3 * Math.log(3),
  ],
  'e¹⁵': [free([1], { type: 'exponential', entries: [variable(0), constant(1), constant(15)] }), Math.exp(15)],
  'the greatest entropy': [
    free(
      [0, 0, 0, -1, -1, -1],
      times(3, (j) => ({ type: 'exponential', entries: [constant(1), variable(j), variable(3 + j)] })),
      [[1, [1, 1, 1], 1]],
    ),
    -Math.log(3),
  ],
  // x ≥ 2·exp(y/−2 − 1) is least, with y added, at y = −2.
  'a dual exponential cone': [free([1, 1], { type: 'dualExponential', entries: [...variables(2), constant(-2)] }), 0],
  'a Cobb–Douglas utility': [
    free([0, 0, -1], { type: 'power', weights: [1, 4], entries: variables(3) }, budget([1, 2], 10)),
    -(2 ** 0.2 * 4 ** 0.8),
  ],
  'a power cone with three factors and a norm': [
    free([0, 0, 0, -3, -4], { type: 'power', weights: [1, 2, 3], entries: variables(5) }, budget([1, 1, 1], 6)),
    -5 * 2 ** (1 / 3) * 3 ** 0.5,
  ],
  'a dual power cone': [
    free([0, 0, -1], { type: 'dualPower', weights: [0.3, 0.7], entries: variables(3) }, budget([1, 1], 5)),
    -5,
  ],
  'the largest box': [
    free([0, 0, 0, 0, -1], { type: 'geometricMean', entries: variables(5) }, budget([1, 2, 4, 2], 8)),
    -1,
  ],
  'a dual geometric mean': [
    free([0, 0, 0, 1], { type: 'dualGeometricMean', entries: variables(4) }, budget([1, 1, 1], 6)),
    -6,
  ],
  'a cone pinned to its face': [
    { ...free([0, 0, -1], { type: 'rotatedQuadratic', entries: variables(3) }), box: [[0, 0], FREE, FREE] },
    0,
  ],
};

describe.each(SOLVERS)('$name on cones', (solver) => {
  const solve = (model, request = {}) => solver.solveContinuous(program(model), { ...NO_LIMIT, ...request });

  test.each(Object.entries(CLOSED_FORMS))('solves %s', async (_, [model, optimum]) => {
    const lp = program(model);
    const session = solver.open(lp);
    const results = [await solve(model), await solver.solveMixed(lp, new Uint8Array(lp.cost.length), TO_OPTIMALITY)];
    if (model.box.every((range) => range === FREE)) results.push(await session.solve(lp, NO_LIMIT));
    session.close();
    for (const { status, x, bound } of results) {
      expect([status, lp.cones.every((cone) => coneHolds(cone, x))]).toEqual(['optimal', true]);
      expect(Math.abs(dot(model.cost, x) - optimum)).toBeLessThan(2e-6 * (1 + Math.abs(optimum)));
      expect(bound).toBeLessThanOrEqual(optimum + 1e-10 * (1 + Math.abs(optimum)));
    }
  });

  test.each([0, 3])('finds planted optima over every type of cone, scaled by up to 1e±%i', async (spread) => {
    for (let seed = 0; seed < 40; seed++) {
      const { model, optimum } = plantedConic(seed, CONE_TYPES, spread);
      const { status, x, bound } = await solve(model);
      expect(bound).toBeLessThanOrEqual(optimum + 1e-7 * (1 + Math.abs(optimum)));
      // With free variables the optimal set is often unbounded, and no finite set of tangents proves a bound.
      if (status === 'numerics' && model.box[0] === FREE) continue;
      expect([seed, status]).toEqual([seed, 'optimal']);
      expect(Math.abs(dot(model.cost, x) - optimum)).toBeLessThan(1e-4 * (1 + Math.abs(optimum)));
    }
  });

  const disc = { type: 'quadratic', entries: [constant(1), ...variables(2)] };

  test.each([
    ['a line that misses a disc', free([0, 0], disc, [[5.001, [3, 4], Infinity]])],
    ['constants outside a cone', free([1], { type: 'quadratic', entries: [1, 0.6, 0.801].map(constant) })],
    ['0·y ≥ 1', free([1], { type: 'rotatedQuadratic', entries: [constant(0), variable(0), constant(1)] })],
    ['eˣ ≤ 0', free([0], { type: 'exponential', entries: [constant(0), constant(1), variable(0)] })],
  ])('finds %s infeasible', async (_, model) => {
    expect((await solve(model)).status).toBe('infeasible');
  });

  test('finds a program unbounded along a ray inside its cone', async () => {
    expect((await solve(free([4.9, 3, 4], { type: 'quadratic', entries: variables(3) }))).status).toBe('unbounded');
  });

  test('finds a program bounded although its first outer approximation is not', async () => {
    const { status, bound } = await solve(free([5.001, 3, 4], { type: 'quadratic', entries: variables(3) }));
    expect(status).toBe('optimal');
    expect(bound).toBeCloseTo(0, 6);
  });

  test.each([
    [
      'x under a parabola',
      free([0, -1], { type: 'rotatedQuadratic', entries: [variable(0), constant(0.5), variable(1)] }),
    ],
    ['log x', free([0, -1], { type: 'exponential', entries: [variable(0), constant(1), variable(1)] })],
  ])('claims no optimum for %s, which grows without limit along no ray', async (_, model) => {
    expect(await solve(model)).toMatchObject({ status: 'numerics', bound: -Infinity });
  });

  test('ends at a cutoff with a valid bound', async () => {
    const [model, optimum] = CLOSED_FORMS['a linear objective on a ball in 40 dimensions'];
    const { status, bound } = await solve(model, { cutoff: optimum - 1 });
    expect([status, bound >= optimum - 1, bound <= optimum]).toEqual(['cutoff', true, true]);
  });

  test('a nearby point saves pivots', async () => {
    const model = free([5, 12], disc);
    const cutoff = -13.001;
    const pivots = async (request) => {
      const session = solver.open(program(model));
      const { iterations } = await session.solve(program(model), { ...NO_LIMIT, cutoff, ...request });
      session.close();
      return iterations;
    };
    const cold = await pivots({});
    expect(await pivots({ near: Float64Array.of(-5 / 13, -12 / 13) })).toBeLessThan(cold);
  });

  test('wild estimates do no harm', async () => {
    for (const [model, optimum] of Object.values(CLOSED_FORMS).slice(2)) {
      const wild = (length) => Float64Array.from({ length }, (_, k) => [NaN, -1e30, 1e-30, 1e30, 3][(k + length) % 5]);
      const { status, bound } = await solve(model, { near: wild(model.cost.length) });
      expect(status).toBe('optimal');
      expect(Math.abs(bound - optimum)).toBeLessThan(2e-6 * (1 + Math.abs(optimum)));
    }
  });
});

test.each(CONE_TYPES)('cuts of a %s cone keep every point inside it and remove the one outside', (type) => {
  const size = /xponential/.test(type) ? 3 : 4;
  const weights = /ower/.test(type) ? [1, 3] : undefined;
  const [cone] = program(
    free(
      times(size, () => 0),
      { type, weights, entries: variables(size) },
    ),
  ).cones;
  const roll = dice(size);
  const points = times(600, () => times(size, () => roll(-4, 9) * 3 ** roll(-2, 2)));
  const inside = points.filter((x) => coneViolation(cone, x) === 0);
  const outside = points.filter((x) => !coneHolds(cone, x));
  const meets = (rows, x) => times(rows.count, (i) => activity(rows, i, x) >= rows.lower[i] - 1e-9).every(Boolean);
  expect(Math.min(inside.length, outside.length)).toBeGreaterThan(20);
  const first = initialCuts(cone);
  expect(inside.filter((x) => !meets(first, x))).toEqual([]);
  for (const point of outside) {
    const cuts = separatingCuts(cone, point);
    expect([point, meets(cuts, point), inside.every((x) => meets(cuts, x))]).toEqual([point, false, true]);
  }
});
