import { expect } from 'vitest';
import { solveAndAnalyse } from '../../../src/analysis/index.js';
import { createSimdEngine } from '../../../src/cpu/engine.js';
import { checkResult } from '../../../src/djc/check.js';
import { problemFromJson } from '../../../src/djc/json/read.js';
import { openExactSolver } from '../../../src/exact/node.js';

const [simd, exact] = await Promise.all([createSimdEngine(), openExactSolver('glpk')]);

export const problemOf = (model) => problemFromJson({ version: 1, ...model });

/** Solves a problem and checks the point that comes back. */
export async function solveChecked(problem, options = {}) {
  const firstOrder = options.device === 'cpu' ? simd : undefined;
  const result = await solveAndAnalyse(problem, { firstOrder, exact }, { timeLimit: 20, ...options });
  if (result.values) expect(checkResult(problem, result).violations).toEqual([]);
  return result;
}

export function expectNear(result, optimum, label = '') {
  expect([label, result.status]).toEqual([label, 'optimal']);
  expect(Math.abs(result.objective - optimum), label).toBeLessThanOrEqual(1.1e-4 * Math.abs(optimum) + 2e-5);
}

export const free = (...names) => names.map((name) => ({ name }));
export const binary = (name) => ({ name, lower: 0, upper: 1, integer: true });

export const disc = ([a, b], radius, name?) => ({
  cone: {
    name,
    type: 'quadratic',
    rows: [{ constant: radius }, { coefficients: { x: 1 }, constant: -a }, { coefficients: { y: 1 }, constant: -b }],
  },
});

/** The same disc, multiplied out. */
export const quadraticDisc = ([a, b], radius) => ({
  coefficients: { x: -2 * a, y: -2 * b },
  quadratic: [
    ['x', 'x', 1],
    ['y', 'y', 1],
  ],
  upper: radius ** 2 - a ** 2 - b ** 2,
});
