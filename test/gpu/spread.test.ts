import { MessageChannel } from 'node:worker_threads';
import { afterAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { linearFamilies } from '../../bench/families/linear.js';
import { GpuLink, ModelEngine } from '../../src/batch/engines/link.js';
import { requestOffer, serveOffer } from '../../src/batch/node/engine-proxy.js';
import { createSimdEngine } from '../../src/cpu/engine.js';
import { openGpuEngine } from '../../src/gpu/node.js';
import { EngineError } from '../../src/relax/engine.js';
import { LargeLp } from '../../src/relax/large/large-lp.js';
import { SETTINGS, expectShifted, expectSolved, finished, shiftedLane, simplex } from '../support/large-lp.js';
import { TUNING, exactly, expectReference, makeLp } from './support.js';

const simd = await createSimdEngine();
const gpu = await openGpuEngine({ tuning: TUNING });
beforeEach(() => void (gpu.tuning = TUNING));
afterAll(() => gpu.close());

const small = makeLp(1, { columns: 150, rows: 130, dense: true, open: 0.2 });

describe.each([
  ['SIMD', simd],
  ['WGSL', gpu],
])('a lane with a shift, in %s,', (_, engine) => {
  test.each(
    Object.entries({
      'nothing at all': { columns: 0, rows: 0 },
      'one column and no rows': { columns: 1, rows: 0 },
      'empty columns': { columns: 41, rows: 5 },
      'infinite bounds': { columns: 61, rows: 50, open: 0.4 },
      'a long row and a long column': { columns: 150, rows: 130, dense: true },
      'a row of more entries than llvmpipe would loop over': { columns: 70_000, rows: 40, dense: true },
    }),
  )('makes the iterates of the scalar reference with %s', async (_name, recipe) => {
    const sample = makeLp(3, recipe);
    const lane = shiftedLane(sample, 12, 5);
    const [result] = await engine.solve(sample.lp, [lane]);
    expect(result).toMatchObject({ iterations: 12, stop: 'iterations' });
    expectShifted(sample.lp, lane, result);
  });

  test('goes on from its mean as if it had not stopped', async () => {
    const [whole] = await engine.solve(small.lp, [shiftedLane(small, 30)]);
    const [{ mean, weight }] = await engine.solve(small.lp, [shiftedLane(small, 10)]);
    const start = { x: mean.subarray(0, 150), y: mean.subarray(150), weight };
    const [rest] = await engine.solve(small.lp, [{ ...shiftedLane(small, 20, 10), start }]);
    expect({ ...rest, iterations: 30 }).toEqual(whole);
  });

  test('stops when interrupted, at a true iterate', async () => {
    const lane = shiftedLane(small, Infinity);
    const [result] = await engine.solve(small.lp, [lane], () => true);
    const [same] = await engine.solve(small.lp, [{ ...lane, maxIterations: result.iterations }]);
    expect(result).toEqual(same);
  });

  test('shares the engine with other such lanes and with nodes', async () => {
    const samples = [1, 2, 3, 4, 5, 6].map((seed) => makeLp(seed, { columns: 30 * seed, rows: 40 }));
    const lanes = samples.map((sample) => shiftedLane(sample, 20));
    const nodes = small.lanes(5, exactly(16));
    const [wave, ...results] = await Promise.all([
      engine.solve(small.lp, nodes),
      ...samples.map(({ lp }, k) => engine.solve(lp, [lanes[k]])),
    ]);
    expectReference(small.lp, nodes, wave);
    for (const [k, { lp }] of samples.entries()) expectShifted(lp, lanes[k], results[k][0]);
  });
});

test('a small budget splits a lane over submissions and changes no bit, and its matrix goes up once', async () => {
  const sample = makeLp(7, { columns: 150, rows: 130 });
  const counted = async () => {
    const { submissions, bytesUp } = gpu.counters;
    const results = await gpu.solve(sample.lp, [shiftedLane(sample, 9)]);
    return { results, submissions: gpu.counters.submissions - submissions, bytes: gpu.counters.bytesUp - bytesUp };
  };
  const whole = await counted();
  gpu.tuning = { ...TUNING, budget: 5000 };
  const split = await counted();
  expect([whole.submissions, split.submissions, split.results]).toEqual([1, 9, whole.results]);
  expect(whole.bytes - split.bytes).toBeGreaterThan(16 * sample.lp.rows.index.length);
});

test('with little memory, matrices are dropped and sent again, and one that cannot fit is refused', async () => {
  const tight = await openGpuEngine({ tuning: TUNING, bufferBytes: 16 << 10 });
  onTestFinished(() => tight.close());
  await expect(tight.solve(small.lp, [shiftedLane(small, 4)])).rejects.toThrow(
    /out of memory: an LP of .* 150 columns/,
  );
  const samples = [1, 2, 3, 4, 5].map((seed) => makeLp(seed, { columns: 40, rows: 30 }));
  for (const sample of [...samples, ...samples]) {
    const lane = shiftedLane(sample, 4);
    expectShifted(sample.lp, lane, (await tight.solve(sample.lp, [lane]))[0]);
  }
  const running = tight.solve(samples[0].lp, [shiftedLane(samples[0], Infinity)]);
  await new Promise(setImmediate);
  tight.gpuDevice.destroy();
  await expect(running).rejects.toThrow(EngineError);
});

describe('a large LP', () => {
  test.each(Object.keys(linearFamilies))('of the kind %s is solved in WGSL far beyond f32', async (name) => {
    const lp = linearFamilies[name](1, 0.004);
    const run = await finished(new LargeLp(lp, gpu, { ...SETTINGS, gap: 1e-9 }));
    expectSolved(run, lp, (await simplex(lp)).bound, 1e-9);
  });

  const lp = linearFamilies.transport(1, 0.02);
  const linked = async (request) => {
    const link = new GpuLink({ device: 'gpu', adapter: undefined, waves: 'all', rivals: 1 }, request);
    await link.start();
    return new ModelEngine(link, simd);
  };

  test('takes the same steps through the proxy that threads use, and the GPU is credited', async () => {
    const { port1, port2 } = new MessageChannel();
    onTestFinished(() => port1.close());
    serveOffer(async () => ({ engine: gpu, crossover: 0 }), port1);
    const engine = await linked(() => requestOffer(port2));
    const direct = await finished(new LargeLp(lp, gpu, SETTINGS));
    const start = performance.now();
    const remote = await finished(new LargeLp(lp, engine, SETTINGS));
    expect(remote.engineSeconds).toBeGreaterThan(0);
    expect(remote.engineSeconds).toBeLessThan((performance.now() - start) / 1000);
    expect([remote.state, remote.iterations, remote.point]).toEqual(['solved', direct.iterations, direct.point]);
    expect(engine.credited.device).toBe('gpu');
  });

  test('is finished on the CPU if the device is lost on the way', async () => {
    const doomed = await openGpuEngine({ tuning: TUNING });
    const engine = await linked(async () => ({ engine: doomed, crossover: 0 }));
    const run = new LargeLp(lp, engine, SETTINGS);
    await run.step(() => run.iterations > 0);
    expect([run.state, engine.credited.device]).toEqual(['running', 'gpu']);
    doomed.gpuDevice.destroy();
    expectSolved(await finished(run), lp, (await simplex(lp)).bound, SETTINGS.gap);
    expect([engine.credited.device, engine.warning]).toEqual(['cpu', expect.stringMatching(/GPU.*failed.*CPU/)]);
  });
});
