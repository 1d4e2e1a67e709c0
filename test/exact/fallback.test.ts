import { describe, expect, test } from 'vitest';
import { pointHolds } from '../../src/exact/verify.js';
import {
  MISLEADING_FLOWS,
  SOLVERS,
  TO_OPTIMALITY,
  dice,
  dot,
  enumerateSwitches,
  enumeratedIp,
  marketSplit,
  program,
  switchedFlows,
  times,
} from './support.js';

describe.each(SOLVERS)("$name's own MILP solver", (solver) => {
  const solve = (model, integer = model.cost.map(() => 1), more = {}) =>
    solver.solveMixed(program(model), Uint8Array.from(integer), { ...TO_OPTIMALITY, ...more });

  test('agrees with enumeration', async () => {
    for (let seed = 0; seed < 100; seed++) {
      const { model, optimum } = enumeratedIp(seed, 0);
      const { status, x, bound } = await solve(model);
      expect([seed, status]).toEqual([seed, optimum < Infinity ? 'optimal' : 'infeasible']);
      expect(bound).toBeCloseTo(optimum, 5);
      expect(x ? dot(model.cost, x) : Infinity).toBeCloseTo(optimum, 6);
      expect(x?.every(Number.isInteger) ?? true).toBe(true);
    }
  });

  test('is not asked where a large coefficient multiplies a binary, or is right', async () => {
    const statuses = new Set();
    for (const shape of MISLEADING_FLOWS) {
      const { model, integer } = switchedFlows(...shape);
      const optimum = await enumerateSwitches(SOLVERS[0], model, integer.length / 2);
      const { status, bound } = await solve(model, integer);
      statuses.add(status);
      expect(bound, `${shape}`).toBeLessThanOrEqual(optimum + 1e-6 * (1 + Math.abs(optimum)));
    }
    expect([...statuses]).toEqual(expect.arrayContaining(['optimal', 'numerics']));
  });

  test('measures the gap on the objective with its offset', async () => {
    const roll = dice(5);
    const weights = times(25, () => roll(100, 999));
    const model = {
      cost: weights.map((weight) => -weight - roll(0, 30)),
      box: weights.map(() => [0, 1]),
      rows: [[0, weights, 5000]],
    };
    const optimum = (await solve(model)).bound;
    const { status, x, bound } = await solve(model, undefined, { gap: 0.1, offset: 1 - optimum });
    expect([status, dot(model.cost, x)]).toEqual(['optimal', optimum]);
    expect(bound).toBeGreaterThanOrEqual(optimum - 0.1);
  });

  test('returns its best point and a valid bound when the signal fires during the search', async () => {
    const { model, integer } = marketSplit();
    let looks = 0;
    const signal = {
      get aborted() {
        return looks++ > 1000;
      },
    };
    const { status, x, bound } = await solve(model, integer, { signal });
    expect([status, pointHolds(program(model), x)]).toEqual(['stopped', true]);
    expect(bound).toBeGreaterThan(-1e-6);
    expect(bound).toBeLessThan(dot(model.cost, x));
  });

  test('stops at a deadline', async () => {
    const { model, integer } = marketSplit();
    expect((await solve(model, integer, { deadline: performance.now() + 50 })).status).toBe('stopped');
  });
});
