import { readFileSync, readdirSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { flow } from '../../bench/families/flow.js';
import { control, dispatch, piecewise } from '../../bench/families/index.js';
import type { GpuEngine } from '../../src/gpu/index.js';
import { openGpuEngine } from '../../src/gpu/node.js';
import { TYPES, conesInTerms, enumerated, onOffUnits, portfolio } from '../search/cones/models.js';
import { enumerate, mixedModel } from '../support/random-models.js';
import { expectOptimum, solveJson } from '../support/solving.js';

let engine: GpuEngine;
beforeAll(async () => void (engine = await openGpuEngine()));
afterAll(() => engine.close());

const onGpu = (model) => solveJson(model, { device: 'gpu' }, engine);
const TRAPS = new URL('../fixtures/traps/', import.meta.url);

test.each(readdirSync(TRAPS).filter((name) => name.endsWith('.json')))(
  '%s is solved as enumeration solves it',
  async (name) => {
    const model = JSON.parse(readFileSync(new URL(name, TRAPS), 'utf8'));
    // Plain branching never ends on a band between whole numbers.
    const optimum = name === 'no-integer-in-the-band.json' ? Infinity : await enumerate(model);
    expectOptimum(await onGpu(model), optimum, model.sense);
  },
);

test('random models that share the device are solved as enumeration solves them', async () => {
  const models = Array.from({ length: 40 }, (_, seed) => mixedModel(seed));
  const results = await Promise.all(models.map(onGpu));
  for (const [k, model] of models.entries()) expectOptimum(results[k], await enumerate(model), model.sense);
});

test('cones of every type, in terms and switched, are solved as enumeration solves them', async () => {
  const models = [
    ...TYPES.flatMap((type, seed) => [
      conesInTerms(seed, type, false),
      conesInTerms(seed, type, true),
      onOffUnits(seed, type),
    ]),
    ...['norm', 'square', 'limit'].map((risk, seed) => portfolio(seed, risk)),
  ];
  const results = await Promise.all(models.map(onGpu));
  for (const [k, model] of models.entries()) expectOptimum(results[k], await enumerated(model));
});

test.each(Object.entries({ dispatch, piecewise, control }))(
  'on %s the device alone bounds 80%% of the nodes, and a model gets the same answer alone as in a batch',
  async (_, family) => {
    const models = [1, 2, 3, 4].map((seed) => family(seed, seed));
    const results = await Promise.all(models.map(onGpu));
    for (const [k, model] of models.entries()) {
      const reference = await solveJson(model, { device: 'cpu', gap: 1e-7 });
      expectOptimum(results[k], reference.objective);
      expect(results[k].stats).toMatchObject({ device: 'gpu', adapter: engine.adapter, fallbacks: 0 });
    }
    const total = (name) => results.reduce((sum, { stats }) => sum + stats[name], 0);
    expect(total('firstOrderBounds') / (total('firstOrderBounds') + total('exactBounds'))).toBeGreaterThanOrEqual(0.8);
    const { stats, ...answer } = await onGpu(models[0]);
    expect(results[0]).toMatchObject({ ...answer, stats: { firstOrderIterations: stats.firstOrderIterations } });
  },
);

test('a large LP is spread over the device, and gets the optimum that simplex finds', async () => {
  const model = flow(1, 12, 20);
  const options = { gap: 1e-3, disable: ['presolve'] };
  const [spread, exact] = [
    await solveJson(model, { ...options, device: 'gpu' }, engine),
    await solveJson(model, { device: 'exact' }),
  ];
  expect(spread).toMatchObject({ status: 'optimal', stats: { device: 'gpu', firstOrderBounds: 1, exactBounds: 0 } });
  expect(spread.objective / exact.objective).toBeCloseTo(1, 2);
  expect(spread.bound).toBeLessThanOrEqual(exact.objective);
});
