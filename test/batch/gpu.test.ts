import { describe, expect, test } from 'vitest';
import { dispatch } from '../../bench/families/index.js';
import { devices, solve, solveBatch } from '../../dist/index.js';
import { FAULTS, collect, endless, expectKnown, knownModel, runScript, times, timeless, tiny } from './support.js';

const models = times(24, (seed) => knownModel(seed).model);

test('the GPU gives the same results to one search, to many at once, and to other threads and processes', async () => {
  const device = 'gpu';
  const alone = await collect(solveBatch(models, { device, threads: 1, disable: ['batching'] }));
  expectKnown(alone, models.length);
  const together = await collect(solveBatch(models, { device, threads: 1 }));
  expectKnown(together, models.length);
  expect(together.some(({ stats }) => stats.device === 'gpu' && stats.firstOrderBounds > 0)).toBe(true);
  expect((await collect(solveBatch(models, { device, threads: 2 }))).map(timeless)).toEqual(together.map(timeless));
  // The fifth and sixth thread are in a process of their own.
  expect((await collect(solveBatch(models, { device, threads: 6 }))).map(timeless)).toEqual(together.map(timeless));
  expect(timeless(await solve(models[7], { device })).stats).toEqual(timeless(together[7]).stats);
});

test('the stats of a batch are of each model alone', async () => {
  const settled = { version: 1, variables: [{ name: 'x', lower: 1 }], objective: { coefficients: { x: 1 } } };
  await solve(tiny(), { device: 'gpu' });
  const start = performance.now();
  const results = await collect(solveBatch([settled, ...models], { device: 'gpu', threads: 1 }));
  const seconds = results.reduce((sum, { stats }) => sum + stats.seconds, 0);
  expect(seconds).toBeGreaterThan(0);
  expect(seconds).toBeLessThanOrEqual((performance.now() - start) / 1000);
  for (const { stats } of results) {
    expect(stats.device === 'gpu').toBe(stats.firstOrderIterations > 0);
    expect(Object.values(stats.phases).reduce((sum, phase) => sum + phase)).toBeLessThanOrEqual(stats.seconds + 1e-9);
  }
  expect(results[0].stats.device).not.toBe('gpu');
});

test.each([1, 2])('several searches share the GPU, on each of %i threads', async (threads) => {
  const controller = new AbortController();
  const started = new Set();
  const onProgress = ({ index }) => started.add(index).size > threads && controller.abort();
  const options = { device: 'gpu', threads, signal: controller.signal, onProgress };
  const results = await collect(solveBatch(Array(6).fill(dispatch(1, 1, 20, 8)), options));
  expect(results.filter(({ stop }) => stop === 'aborted').length).toBeGreaterThan(threads);
});

test('models that need all of their time limit do not share it', async () => {
  const order = [];
  const options = { device: 'gpu', threads: 1, timeLimit: 0.3, onProgress: ({ index }) => order.push(index) };
  await collect(solveBatch(Array(3).fill(endless()), options));
  expect(order).toEqual(order.toSorted());
  expect(order.at(-1)).toBe(2);
});

test('a solve goes on after its device is lost and says so, and the next gets a new device', async () => {
  const model = dispatch(1, 1, 8, 2);
  const script = `
    const solve = () => hullbound.solve(${JSON.stringify(model)}, { device: 'gpu' });
    await hullbound.solve(${JSON.stringify(tiny())}, { device: 'gpu' });
    globalThis.loseDevice();
    console.log(JSON.stringify([await solve(), await solve()]));`;
  const [lost, next] = await runScript(script, {
    nodeFlags: ['--require', FAULTS],
    env: { FAULT_LOSE_DEVICE: 'never' },
  });
  const { objective } = await solve(model, { device: 'exact' });
  expect(lost).toMatchObject({
    status: 'optimal',
    stats: { device: 'cpu' },
    warnings: [expect.stringMatching(/GPU.*CPU/)],
  });
  expect(next).toMatchObject({ status: 'optimal', stats: { device: 'gpu' } });
  expect(next.warnings).toBeUndefined();
  for (const result of [lost, next]) expect(result.objective / objective).toBeCloseTo(1, 3);
});

describe('the choice of device', () => {
  test('auto leaves a software adapter alone, even one that is open', async () => {
    await solve(tiny(), { device: 'gpu' });
    const { gpu, auto } = await devices();
    expect(gpu.software && auto === 'gpu').toBe(false);
    const [result] = await collect(solveBatch([dispatch(1, 1, 8, 2)], { threads: 1 }));
    expect(result.stats.device).toBe(auto);
  });

  test('with no adapter, gpu is an error and auto solves', async () => {
    const script = `
      const model = ${JSON.stringify(tiny())};
      const refusal = (error) => error instanceof hullbound.DeviceError && error.message;
      console.log(JSON.stringify([
        await hullbound.solve(model, { device: 'gpu' }).catch(refusal),
        await hullbound.solveBatch([model], { device: 'gpu', threads: 2 }).next().catch(refusal),
        (await hullbound.solveBatch([model]).next()).value.objective,
      ]));`;
    const refused = expect.stringContaining('there is no WebGPU adapter');
    expect(await runScript(script, { env: { HULLBOUND_ADAPTER: 'none' } })).toEqual([refused, refused, 5]);
  });
});
