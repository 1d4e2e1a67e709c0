import { describe, expect, test } from 'vitest';
import { HullboundError } from '../../src/djc/errors.js';
import { createExactSolver } from '../../src/exact/create.js';
import { createGlpkBackend } from '../../src/exact/glpk/backend.js';
import { openBackend } from '../../src/exact/node.js';
import { NO_LIMIT, TO_OPTIMALITY, dot, enumeratedIp, plantedLp, program } from './support.js';

const glpk = await openBackend('glpk');
const SETTINGS = { method: 'dual', tolerance: 1e-9, cutoff: Infinity, iterations: 100, halt: () => false };
const SMALL = program({
  cost: [2, 3],
  rows: [
    [4, [1, 1], Infinity],
    [-Infinity, [1, -1], 2],
  ],
});

test('a binary other than that of glpk.js 5.0.0 is refused by name', async () => {
  const refusal = createGlpkBackend(new Uint8Array(8));
  await expect(refusal).rejects.toThrow(HullboundError);
  await expect(refusal).rejects.toThrow('glpk.js@5.0.0');
});

test('GLPK gives its point, duals and pivot count, and a dual ray once a bound makes it infeasible', () => {
  const simplex = glpk.load(SMALL);
  expect(simplex.run(SETTINGS)).toBe('optimal');
  expect(simplex.read()).toEqual({ x: Float64Array.of(3, 1), y: Float64Array.of(2.5, -0.5) });
  expect(simplex.iterations).toBe(2);
  simplex.setBounds(1, 0, 0.5);
  expect(simplex.run(SETTINGS)).toBe('infeasible');
  expect(simplex.dualRay()).toEqual(Float64Array.of(0.5, -0.5));
  simplex.dispose();
});

test('an abort inside GLPK harms neither later solves nor an open session', async () => {
  const solver = createExactSolver(glpk);
  const session = solver.open(SMALL);
  await session.solve(SMALL, NO_LIMIT);
  const columnTwice = { ...SMALL, rows: { ...SMALL.rows, index: Int32Array.of(0, 0, 0, 1) } };
  expect(glpk.load(columnTwice).run(SETTINGS)).toBe('failed');
  expect((await solver.solveContinuous(SMALL, NO_LIMIT)).x).toEqual(Float64Array.of(3, 1));
  expect((await session.solve(SMALL, NO_LIMIT)).x).toEqual(Float64Array.of(3, 1));
  session.close();
});

describe('an engine that lies', () => {
  const lying = (lie) => createExactSolver({ ...glpk, load: (lp) => Object.assign(glpk.load(lp), lie(lp)) });
  const garbage = (lp) => ({ x: lp.cost.map((_, j) => Math.sin(j)), y: lp.rows.lower.map((_, i) => Math.cos(i)) });

  test.each([
    ['that it is infeasible', (lp) => ({ run: () => 'infeasible', dualRay: () => garbage(lp).y })],
    ['that it is unbounded', () => ({ run: () => 'unbounded' })],
    ['that its first basis is optimal', () => ({ run: () => 'optimal' })],
    ['with garbage', (lp) => ({ read: () => garbage(lp) })],
  ])('about an LP, %s, gets no false claim through', async (_, lie) => {
    const statuses = [];
    for (let seed = 0; seed < 40; seed++) {
      // The small ones are then solved in fractions, and the others cannot be.
      const { model, optimum } = plantedLp(seed, 0, 40);
      const { status, x, bound } = await lying(lie).solveContinuous(program(model), NO_LIMIT);
      statuses.push(status);
      expect(['optimal', 'numerics']).toContain(status);
      expect(bound).toBeLessThanOrEqual(optimum + 1e-9);
      if (status === 'optimal') expect(dot(model.cost, x)).toBeCloseTo(optimum, 5);
    }
    expect(statuses).toContain('numerics');
  });

  test.each([
    ['that is not feasible', (lp) => ({ x: lp.cost.map(() => 1e3), bound: -1e9 })],
    ['that is better than its bound', (...call) => ({ ...glpk.solveMilp(...call), bound: 1e3 })],
  ])('with a MILP point %s gets no false claim through', async (_, lie) => {
    const solver = createExactSolver({ ...glpk, solveMilp: (...call) => ({ ...lie(...call), status: 'optimal' }) });
    const statuses = [];
    for (let seed = 0; seed < 40; seed++) {
      const { model, optimum } = enumeratedIp(seed, 0);
      const integer = Uint8Array.from(model.cost, () => 1);
      const { status, bound } = await solver.solveMixed(program(model), integer, TO_OPTIMALITY);
      statuses.push(status);
      expect(bound).toBeLessThanOrEqual(optimum + 1e-9);
    }
    expect(statuses).toContain('numerics');
  });
});
