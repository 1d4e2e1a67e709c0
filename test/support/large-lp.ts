import { expect } from 'vitest';
import { boundsHold, rowHolds } from '../../src/djc/tolerance.js';
import { openExactSolver } from '../../src/exact/node.js';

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
