import { expect, test } from 'vitest';
import { commonStep, lacksWholePoint } from '../../src/presolve/lattice.js';
import { FREE, dice, dot, program, times } from '../exact/support.js';

test('equations built around a whole point are never said to lack one, and are once a parity is broken', () => {
  for (let seed = 0; seed < 200; seed++) {
    const roll = dice(seed);
    const x = times(roll(2, 6), () => roll(-20, 20));
    const lhs = times(roll(1, 5), () => x.map(() => roll(-6, 6)));
    const rows = lhs.map((a) => [dot(a, x), a, dot(a, x)]);
    const lacks = (all) => {
      const lp = program({ cost: x, box: x.map(() => FREE), rows: all });
      return lacksWholePoint(lp.rows, lp, new Uint8Array(x.length).fill(1));
    };
    const twin = lhs[0].map((value, j) => value + 2 * (j + 7));
    expect([seed, lacks(rows), lacks([...rows, [dot(twin, x) + 1, twin, dot(twin, x) + 1]])]).toEqual([
      seed,
      false,
      true,
    ]);
  }
});

test.each([
  [[6, -10, 0, 14], 2],
  [[0.3, 0.5], 0.1],
  [[1, Math.SQRT2], 0],
  [[1, 1e-12], 0],
  [[0], 0],
])('the common step of %j is %d', (values, step) => {
  expect(commonStep(Float64Array.from(values))).toBeCloseTo(step, 14);
});
