import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { keepOnDisk } from '../../src/gpu/dawn/cache.js';
import { chooseAdapter, listRoutes } from '../../src/gpu/dawn/listing.js';
import { Kernels } from '../../src/gpu/kernels.js';
import { packMatrix } from '../../src/gpu/matrix.js';
import { findAdapter, openGpuEngine } from '../../src/gpu/node.js';
import { plan } from '../../src/gpu/plan.js';
import { scratch } from '../batch/support.js';
import { TUNING } from './support.js';
import { sampleLp } from '../../src/gpu/sample.js';

afterEach(() => vi.unstubAllEnvs());

test('a tuning is timed once for an adapter, and again if its file is damaged', async () => {
  const cache = scratch();
  vi.stubEnv('XDG_CACHE_HOME', cache);
  async function open() {
    const engine = await openGpuEngine({ store: keepOnDisk });
    engine.close();
    return { tuning: engine.tuning, timed: engine.counters.lanes > 1 };
  }
  const first = await open();
  expect([first.timed, await open()]).toEqual([true, { ...first, timed: false }]);
  const folder = join(cache, 'hullbound', 'timings');
  writeFileSync(join(folder, readdirSync(folder)[0]), '{"shape":{"threads":7},"tiles":4,"budget":1}');
  expect((await open()).timed).toBe(true);
});

test('timings are kept by key, are made by one caller at a time, and need no cache that can be written', async () => {
  let count = 0;
  const measure = () => new Promise((resolve) => setTimeout(resolve, 20, ++count));
  const get = (key) => keepOnDisk(key, Number.isFinite, measure);
  vi.stubEnv('XDG_CACHE_HOME', scratch());
  expect(await Promise.all([get('driver 1'), get('driver 1'), get('driver 2')])).toEqual([1, 1, 2]);
  vi.stubEnv('XDG_CACHE_HOME', join(scratch({ file: '' }), 'file'));
  expect(await get('driver 1')).toBe(3);
});

test("llvmpipe's cap on loops picks the kernel on llvmpipe alone", async () => {
  const device = await (await findAdapter({ software: true })).found.adapter.requestDevice();
  const task = { matrix: { ...packMatrix(sampleLp()), roundPasses: 100_000 }, fresh: true };
  function kernelsOn(name, software) {
    // Only the choice is of interest, so nothing is compiled.
    const kernels = Object.assign(new Kernels(device, { name, software }), { tile: () => 'tile', grid: () => 'grid' });
    return plan(kernels, [task], { rounds: 64, shape: TUNING.shape })[1].map(({ pipeline }) => pipeline);
  }
  expect(new Set(kernelsOn('llvmpipe', true))).toEqual(new Set(['grid']));
  expect(kernelsOn('nvidia-geforce-rtx-4090', false)).toEqual(['tile']);
  device.destroy();
});

test('the second of two like GPUs is listed, and is never passed off as the first', async () => {
  const info = (device) => ({ vendor: '', architecture: '', device, description: '', isFallbackAdapter: false });
  const names = async () => ['RTX 4090', 'RTX 4090', 'Arc A770'];
  const { adapters } = await listRoutes([{ name: 'Vulkan', names, request: async (name) => ({ info: info(name) }) }]);
  expect(adapters.map(({ selectable }) => selectable)).toEqual([true, false, true]);
  expect(['rtx-4090', 'arc', 2].map((choice) => adapters.indexOf(chooseAdapter(adapters, choice)))).toEqual([0, 2, 2]);
  expect(chooseAdapter(adapters, 1)).toMatch(/name of an earlier one.*--gpus device=N/);
  expect(chooseAdapter(adapters, 3)).toMatch(/no WebGPU adapter 3; there are:\n {2}0: RTX 4090/);
});
