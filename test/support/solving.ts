import { expect } from 'vitest';
import { createSimdEngine } from '../../src/cpu/engine.js';
import { checkResult } from '../../src/djc/check.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { openExactSolver } from '../../src/exact/node.js';
import { search } from '../../src/search/search.js';

export const simd = await createSimdEngine();
export const DEVICES = ['auto', 'cpu', 'exact'] as const;

/** Solves a JSON model and checks the point that comes back. */
export async function solveJson(model, options = {}, firstOrder = options.device === 'exact' ? undefined : simd) {
  const problem = problemFromJson(model);
  const result = await search(problem, { firstOrder, exact: await openExactSolver('glpk') }, options);
  if (result.values) expect(checkResult(problem, result).violations).toEqual([]);
  return result;
}

/** Expects a proof of `optimum`, which is ±Infinity for a model that is infeasible or unbounded. */
export function expectOptimum(result, optimum, sense = 'minimize') {
  const sign = sense === 'maximize' ? -1 : 1;
  expect(result.status).toBe(
    sign * optimum === Infinity ? 'infeasible' : sign * optimum === -Infinity ? 'unbounded' : 'optimal',
  );
  if (!Number.isFinite(optimum)) return;
  expect(Math.abs(result.objective - optimum)).toBeLessThanOrEqual(1.01e-4 * Math.abs(optimum) + 1e-5);
  expect(sign * (result.bound - optimum)).toBeLessThanOrEqual(1e-7 * Math.abs(optimum) + 1e-6);
}
