import { describe, expect, test } from 'vitest';
import {
  FREE,
  MISLEADING_FLOWS,
  SOLVERS,
  asJson,
  dice,
  enumerateSwitches,
  enumeratedIp,
  marketSplit,
  switchedFlows,
  times,
} from '../exact/support.js';
import { DEVICES, expectOptimum, solveJson } from '../support/solving.js';

describe.each(DEVICES)('a plain MILP on %s', (device) => {
  const solve = (model, integer, options) => solveJson(asJson(model, integer), { device, ...options });

  test.each([0, 3])('agrees with enumeration, with rows scaled by up to 1e±%i', async (spread) => {
    for (let seed = 0; seed < 100; seed++) {
      const { model, optimum } = enumeratedIp(seed, spread);
      expectOptimum(await solve(model), optimum);
    }
  });

  test('is right where a large coefficient multiplies a binary', async () => {
    for (const shape of MISLEADING_FLOWS) {
      const { model, integer } = switchedFlows(...shape);
      expectOptimum(await solve(model, integer), await enumerateSwitches(SOLVERS[0], model, integer.length / 2));
    }
  });

  test.each([
    ['fractional bounds', { cost: [1], box: [[0.2, 0.8]] }],
    ['a band between whole numbers', { cost: [0, 0], box: [FREE, FREE], rows: [[0.2, [1, -1], 0.8]] }],
    [
      'that band as two rows',
      {
        cost: [1, 0],
        box: [FREE, FREE],
        rows: [
          [0.2, [1, -1], Infinity],
          [-1.6, [-2, 2], Infinity],
        ],
      },
    ],
    [
      'that band through a slack',
      { cost: [1, 0, 0], box: [FREE, FREE, [0.2, 0.8]], rows: [[0, [1, -1, -1], 0]] },
      [1, 1, 0],
    ],
    ['an odd sum of even terms', { cost: [1, 1], box: [FREE, FREE], rows: [[0.1, [0.2, 0.4], 0.1]] }],
    [
      'a number that is even and odd',
      {
        cost: [1, 0, 0],
        rows: [
          [0, [1, -2, 0], 0],
          [1, [1, 0, -2], 1],
        ],
      },
    ],
    [
      'bounds that chase each other',
      {
        cost: [1, 1],
        rows: [
          [1, [1, -1], Infinity],
          [1, [-1, 1], Infinity],
        ],
      },
    ],
    [
      'a ray but no whole point',
      {
        cost: [0, 0, -1],
        box: [[0, 1], [0, 1], FREE],
        rows: [
          [1, [1, 1], 1],
          [0, [1, -1], 0],
        ],
      },
    ],
  ])('with %s is infeasible', async (_, model, integer) => {
    expect((await solve(model, integer, { timeLimit: 20 })).status).toBe('infeasible');
  });

  test('is unbounded along a ray with whole points', async () => {
    expect((await solve({ cost: [-1, -1], rows: [[1, [3, -2], 1]] })).status).toBe('unbounded');
  });

  test('has its gap measured on the objective with its constant', async () => {
    const roll = dice(5);
    const weights = times(25, () => roll(100, 999));
    const model = {
      cost: weights.map((weight) => -weight - roll(0, 30)),
      box: weights.map(() => [0, 1]),
      rows: [[0, weights, 5000]],
    };
    const { objective } = await solve(model, undefined, { gap: 0 });
    const result = await solveJson(asJson(model, undefined, 1 - objective), { device, gap: 0.1 });
    expect(result).toMatchObject({ status: 'optimal', objective: 1 });
  });

  test('stops after as many nodes as its limit allows', async () => {
    const { model, integer } = marketSplit();
    const { stop, stats } = await solve(model, integer, { nodeLimit: 7 });
    expect([stop, stats.nodes]).toEqual(['nodeLimit', 7]);
  });

  test('lets a timer abort it, and keeps its best point and a valid bound', async () => {
    const { model, integer } = marketSplit();
    const controller = new AbortController();
    const onProgress = ({ objective }) => objective !== null && setTimeout(() => controller.abort(), 0);
    const result = await solve(model, integer, { signal: controller.signal, onProgress });
    expect(result).toMatchObject({ status: 'feasible', stop: 'aborted', bound: 0 });
  });
});
