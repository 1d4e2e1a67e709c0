import { describe, expect, test } from 'vitest';
import { activity } from '../../src/djc/rows.js';
import { pointHolds } from '../../src/exact/verify.js';
import { FREE, NO_LIMIT, POSITIVE, SOLVERS, dice, dot, plantedLp, program, times } from './support.js';

describe.each(SOLVERS)('$name on linear programs', (solver) => {
  const solve = (model, request = {}) => solver.solveContinuous(program(model), { ...NO_LIMIT, ...request });

  test.each([
    ['a small bound in a row', { cost: [1], box: [[0, 10]], rows: [[0.0005, [1], Infinity]] }, 0.0005],
    ['a tiny row', { cost: [1, 2], rows: [[1e-8, [1e-9, 1e-9], Infinity]] }, 10],
    ['a huge row', { cost: [1, 2], rows: [[3e12, [1e12, 1e12], Infinity]] }, 3],
    ['tiny costs', { cost: [-1e-10, -2e-10], rows: [[-Infinity, [1, 1], 1e10]] }, -2],
    ['no columns', { cost: [], rows: [[-1, [], 1]] }, 0],
    ['no rows', { cost: [1, -1, 0], box: [[2, 3], [2, 3], FREE] }, -1],
    ['a free column that ends negative', { cost: [1, 0], box: [FREE, [0, 7]], rows: [[0, [1, 1], 0]] }, -7],
    ['1e30 written for infinity', { cost: [1, 1], box: times(2, () => [-1e30, 1e30]), rows: [[3, [3, 3], 1e30]] }, 1],
    ['an optimum at a far bound', { cost: [-1, 0], box: [FREE, [0, 4e9]], rows: [[0, [1, -2], 0]] }, -8e9],
  ])('solves a program with %s', async (_, model, optimum) => {
    const { status, x, bound } = await solve(model);
    expect(status).toBe('optimal');
    expect(dot(model.cost, x)).toBeCloseTo(optimum, 9);
    expect(Math.abs(bound - optimum)).toBeLessThan(1e-8 * (1 + Math.abs(optimum)));
  });

  test.each([
    ['crossed bounds', { cost: [1], box: [[2, 1]] }],
    ['a crossed row', { cost: [1, 1], rows: [[2, [1, 1], 1]] }],
    ['a lower bound of infinity', { cost: [1], box: [[Infinity, Infinity]] }],
    ['an empty row that fails', { cost: [1], rows: [[1, [0], 2]] }],
    [
      'a ray but no point',
      {
        cost: [0, 0, -1],
        box: [FREE, FREE, POSITIVE],
        rows: [
          [1, [1, -1], Infinity],
          [1, [-1, 1], Infinity],
        ],
      },
    ],
  ])('finds a program with %s infeasible', async (_, model) => {
    expect(await solve(model)).toMatchObject({ status: 'infeasible', bound: Infinity });
  });

  test('gives a feasible point with an unbounded program', async () => {
    const model = { cost: [-1, 0], rows: [[1, [1, -1], 2]] };
    const { status, x, bound } = await solve(model);
    expect([status, bound, pointHolds(program(model), x)]).toEqual(['unbounded', -Infinity, true]);
  });

  test('gives duals to rows that presolve turned into bounds', async () => {
    // 2x = 4 fixes x, which makes x + y ≥ 5 a bound on y. The last row is slack.
    const rows = [
      [4, [2, 0], 4],
      [5, [1, 1], Infinity],
      [-Infinity, [1, 1], 9],
    ];
    const { y } = await solve({ cost: [1, 3], box: [FREE, FREE], rows });
    expect([...y]).toEqual([-1, 3, 0]);
  });

  test.each([0, 3, 6])('finds planted optima, with rows and columns scaled by up to 1e±%i', async (spread) => {
    for (let seed = 0; seed < 100; seed++) {
      const { model, optimum } = plantedLp(seed, spread);
      const { status, x, bound } = await solve(model);
      expect([seed, status, pointHolds(program(model), x)]).toEqual([seed, 'optimal', true]);
      expect(bound).toBeCloseTo(optimum, 4);
      expect(bound).toBeLessThanOrEqual(optimum + 1e-9);
      const beyond = await solve({ ...model, rows: [...model.rows, [-Infinity, model.cost, optimum - 0.5]] });
      expect([seed, beyond.status]).toEqual([seed, 'infeasible']);
    }
  });

  test('finds the planted optima of programs large enough for the presolve of the engine', async () => {
    for (let seed = 0; seed < 10; seed++) {
      const { model, optimum } = plantedLp(seed, 3, 400);
      const { status, bound } = await solve(model);
      expect([seed, status]).toEqual([seed, 'optimal']);
      expect(Math.abs(bound - optimum)).toBeLessThan(1e-6 * (1 + Math.abs(optimum)));
    }
  });

  test('a session agrees with fresh solves over changing boxes', async () => {
    const statuses = new Set();
    let pivots = 0;
    for (let seed = 0; seed < 25; seed++) {
      const roll = dice(seed);
      const lp = program(plantedLp(seed, 0).model);
      const session = solver.open(lp);
      for (let step = 0; step < 8; step++) {
        const box = {
          lower: lp.lower.map((side) => (roll(0, 7) ? side : [-Infinity, roll(-12, 2)][roll(0, 1)])),
          upper: lp.upper.map((side) => (roll(0, 7) ? side : roll(-2, 12))),
        };
        const fresh = await solver.solveContinuous({ ...lp, ...box }, NO_LIMIT);
        const warm = await session.solve(box, NO_LIMIT);
        expect(warm.status).toBe(fresh.status);
        expect(warm.bound).toBeCloseTo(fresh.bound, 5);
        statuses.add(warm.status);
        pivots += warm.iterations;
      }
      session.close();
    }
    expect(statuses).toEqual(new Set(['optimal', 'infeasible', 'unbounded']));
    expect(pivots).toBeGreaterThan(50);
  });

  const roll = dice(1);
  const dense = {
    cost: times(60, () => roll(1, 9)),
    rows: times(60, () => [100, times(60, () => roll(0, 9)), Infinity]),
  };

  test('a session needs no pivot to solve the same box again', async () => {
    const lp = program(dense);
    const session = solver.open(lp);
    const first = await session.solve(lp, NO_LIMIT);
    const second = await session.solve(lp, NO_LIMIT);
    session.close();
    expect([first.iterations > 0, second.iterations]).toEqual([true, 0]);
    expect(activity(lp.rows, 0, second.x)).toBeGreaterThan(100 - 1e-6);
  });

  test('ends at a cutoff with a valid bound that reaches it', async () => {
    const optimum = (await solve(dense)).bound;
    const { bound } = await solve(dense, { cutoff: optimum / 2 });
    expect(bound).toBeGreaterThanOrEqual(optimum / 2);
    expect(bound).toBeLessThanOrEqual(optimum + 1e-9);
  });

  test.each([
    ['a deadline', { deadline: 0 }],
    ['a signal', { signal: AbortSignal.abort() }],
  ])('stops at %s with a valid bound', async (_, limits) => {
    const { status, bound } = await solve(dense, limits);
    expect(status).toBe('stopped');
    expect(bound).toBeLessThan((await solve(dense)).bound);
  });
});
