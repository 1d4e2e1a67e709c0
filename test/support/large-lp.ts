import { expect } from 'vitest';
import { Random } from '../../bench/families/random.js';
import { boundsHold, rowHolds } from '../../src/djc/tolerance.js';
import { openExactSolver } from '../../src/exact/node.js';
import { ITERATION } from '../../src/relax/engine.js';
import { clamp } from '../../src/relax/large/linear-program.js';

export const SETTINGS = { gap: 1e-4, absoluteGap: 1e-6, tolerance: 1e-6 };

export async function simplex(lp) {
  return (await openExactSolver('highs')).solveContinuous({ ...lp, cones: [] }, { deadline: Infinity });
}

export async function finished(run) {
  while (run.state === 'running') await run.step();
  return run;
}

export function expectSolved(run, lp, optimum, gap) {
  const { state, point, objective, bound } = run;
  expect(state).toBe('solved');
  expect(lp.rows.lower.every((_, i) => rowHolds(lp.rows, i, point))).toBe(true);
  expect(point.every((value, j) => boundsHold(value, lp.lower[j], lp.upper[j]))).toBe(true);
  expect(bound).toBeLessThanOrEqual(optimum + 1e-8 * (1 + Math.abs(optimum)));
  expect(objective - bound).toBeLessThanOrEqual(Math.max(1e-6, gap * Math.abs(objective)));
}

/** A seeded lane with a shift. Its start is a mean, and may lie outside the box. */
export function shiftedLane(sample, maxIterations, sinceRestart = 0) {
  const { lp } = sample;
  const random = new Random(1);
  const noise = (length) => Float32Array.from({ length }, () => random.real(-0.3, 0.3));
  const [n, m] = [lp.columns.count, lp.rows.count];
  const shift = { cost: lp.cost, rowLower: lp.rowLower, rowUpper: lp.rowUpper, slackDual: noise(m), sinceRestart };
  return sample.lane({ start: { x: noise(n), y: noise(m), weight: 0.7 }, shift, maxIterations });
}

/** Holds a result against the iteration with a shift as a plain loop in f64. */
export function expectShifted(lp, { lower, upper, start, shift }, result) {
  const product = ({ start: from, index, value }, i, vector) => {
    let sum = 0;
    for (let e = from[i]; e < from[i + 1]; e++) sum += value[e] * vector[index[e]];
    return sum;
  };
  const [tau, sigma] = [ITERATION.step / start.weight, ITERATION.step * start.weight];
  let [x, y] = [Float64Array.from(start.x), Float64Array.from(start.y)];
  let [xNext, yNext] = [x, y];
  for (let k = shift.sinceRestart + 1; k <= shift.sinceRestart + result.iterations; k++) {
    xNext = x.map((value, j) => clamp(value + tau * (product(lp.columns, j, y) - shift.cost[j]), lower[j], upper[j]));
    const reflected = x.map((value, j) => 2 * xNext[j] - value);
    yNext = y.map((dual, i) => {
      const at = (side) => dual + sigma * (side - product(lp.rows, i, reflected));
      return clamp(shift.slackDual[i], at(shift.rowLower[i]), at(shift.rowUpper[i]));
    });
    x = reflected.map((value) => (value * k) / (k + 1));
    y = y.map((dual, i) => ((2 * yNext[i] - dual) * k) / (k + 1));
  }
  const expected = [...xNext, ...yNext, ...x, ...y];
  const found = [...result.x, ...result.y, ...result.mean];
  expect(found).toHaveLength(expected.length);
  const off = found.reduce(
    (most, value, k) => Math.max(most, Math.abs(value - expected[k]) / (1 + Math.abs(value))),
    0,
  );
  expect(off).toBeLessThan(1e-3);
}
