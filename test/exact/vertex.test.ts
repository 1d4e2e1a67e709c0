import { expect, test } from 'vitest';
import { openBackend } from '../../src/exact/node.js';
import { VerifiedLp } from '../../src/exact/verified-lp.js';
import { dice, dot, program, times } from './support.js';

const context = { backend: await openBackend('glpk'), halt: () => false, tolerance: 1e-6 };

function solveFrom(model, near) {
  const lp = new VerifiedLp(context, program(model), near && Float64Array.from(near));
  const { status, x } = lp.solve();
  const { iterations } = lp;
  lp.dispose();
  return { status, x, iterations, objective: dot(model.cost, x) };
}

function packing(seed) {
  const roll = dice(seed);
  const real = () => roll(1, 1000) / 100;
  return {
    cost: times(12, () => -real()),
    box: times(12, () => [0, real() / 5]),
    rows: times(9, () => [-Infinity, times(12, real), 20 + real()]),
  };
}

test.each(times(10, (k) => k + 1))('glpk.js confirms the optimal vertex of LP %i with no pivot', (seed) => {
  const model = packing(seed);
  const cold = solveFrom(model);
  const warm = solveFrom(model, cold.x);
  expect(cold.iterations).toBeGreaterThan(0);
  expect([warm.status, warm.iterations]).toEqual(['optimal', 0]);
  expect(warm.objective).toBeCloseTo(cold.objective, 9);
});

test.each(times(10, (k) => k + 1))('a poor vertex of LP %i, or no vertex, still leads to the optimum', (seed) => {
  const model = packing(seed);
  const poor = solveFrom({ ...model, cost: model.cost.toReversed() }).x;
  for (const near of [poor, poor.map((value) => value / 2), poor.map((value) => 3 * value)]) {
    expect(solveFrom(model, near).objective).toBeCloseTo(solveFrom(model).objective, 9);
  }
});

test('a point whose basis is singular still leads to the optimum', () => {
  const rows = [
    [2, [1, 1], Infinity],
    [4, [2, 2], Infinity],
  ];
  expect(solveFrom({ cost: [1, 2], rows }, [1, 1])).toMatchObject({ status: 'optimal', objective: 2 });
});
