import { describe, expect, test } from 'vitest';
import { dice, dot, times } from '../exact/support.js';
import { DEVICES, expectOptimum, solveJson } from '../support/solving.js';

const of = (name, constant = 0) => ({ coefficients: { [name]: 1 }, constant });
const just = (constant) => ({ coefficients: {}, constant });

/** Minimises t over a cone in t and x, where x ≤ 1 or x ≥ 4, with `slope·x` added. */
function model(cone, slope = 0) {
  return {
    version: 1,
    variables: [
      { name: 't', lower: -100, upper: 100 },
      { name: 'x', lower: 0, upper: 10 },
    ],
    objective: { coefficients: { t: 1, x: slope } },
    disjunctions: [{ terms: [[{ coefficients: { x: 1 }, upper: 1 }], [{ coefficients: { x: 1 }, lower: 4 }]] }],
    cones: [cone],
  };
}

const minusT = { coefficients: { t: -1 } };
const CASES = [
  ['t ≥ ‖(x − 3, 1)‖', model({ type: 'quadratic', rows: [of('t'), of('x', -3), just(1)] }), Math.SQRT2],
  ['t ≥ (x − 2)²', model({ type: 'rotatedQuadratic', rows: [of('t'), just(0.5), of('x', -2)] }), 1],
  ['t ≥ exp(x − 3)', model({ type: 'exponential', rows: [of('t'), just(1), of('x', -3)] }, -1), Math.E - 4],
  ['t ≥ |x − 2|³', model({ type: 'power', weights: [1, 2], rows: [of('t'), just(1), of('x', -2)] }), 1],
  ['−t ≤ √(3x)', model({ type: 'geometricMean', rows: [of('x'), just(3), minusT] }, 0.5), 2 - Math.sqrt(12)],
];

describe.each(DEVICES)('on %s', (device) => {
  test.each(CASES)('a disjunction beside %s has its closed-form optimum', async (_, json, optimum) => {
    expectOptimum(await solveJson(json, { device }), optimum);
  });

  test('the best whole point in a ball is the one that enumeration finds', async () => {
    const names = ['x', 'y', 'z'];
    const points = times(9 ** 3, (k) => times(3, (j) => (Math.floor(k / 9 ** j) % 9) - 4));
    for (let seed = 0; seed < 12; seed++) {
      const roll = dice(seed);
      const centre = times(3, () => roll(-10, 10) / 10);
      const radius = roll(2, 30) / 10 + 0.005;
      const cost = times(3, () => roll(-90, 90) / 7);
      const inside = points.filter((x) => Math.hypot(...x.map((value, j) => value - centre[j])) <= radius);
      const json = {
        version: 1,
        variables: names.map((name) => ({ name, integer: true })),
        objective: { coefficients: Object.fromEntries(names.map((name, j) => [name, cost[j]])) },
        cones: [{ type: 'quadratic', rows: [just(radius), ...names.map((name, j) => of(name, -centre[j]))] }],
      };
      expectOptimum(await solveJson(json, { device }), Math.min(...inside.map((x) => dot(cost, x))));
    }
  });

  test('lot sizes whose cost is infinite at 0 are solved', async () => {
    // Minimise Σ nᵢ + dᵢ/nᵢ with Σ nᵢ ≤ 6.
    const json = {
      version: 1,
      variables: times(6, (j) => ({ name: `${'nt'[j & 1]}${j >> 1}`, lower: 0, integer: j % 2 === 0 })),
      objective: { coefficients: { n0: 1, n1: 1, n2: 1, t0: 2, t1: 9, t2: 20 } },
      constraints: [{ coefficients: { n0: 1, n1: 1, n2: 1 }, upper: 6 }],
      cones: times(3, (j) => ({ type: 'rotatedQuadratic', rows: [of(`n${j}`), of(`t${j}`), just(Math.SQRT2)] })),
    };
    expect(await solveJson(json, { device })).toMatchObject({ status: 'optimal', values: { n0: 1, n1: 2, n2: 3 } });
  });
});

test('quadratic cones are bounded by the first-order engine itself', async () => {
  const { stats } = await solveJson(CASES[0][1], { device: 'cpu' });
  expect(stats.firstOrderBounds).toBeGreaterThan(stats.exactBounds);
});
