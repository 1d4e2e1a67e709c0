import { type GpuOptions, StallError, createGpuEngine, crossoverOnce } from '../../gpu/index.js';
import type { Engine } from '../../relax/engine.js';
import type { OpenGpu } from './platform.js';
import { simdEngine } from './simd.js';

/** `FoundGpu.open` for a WebGPU adapter. Without a `store`, timings last as long as the engine. */
export async function openGpu(
  adapter: GPUAdapter,
  name: string,
  store: NonNullable<GpuOptions['store']> = (_key, _valid, measure) => measure(),
): Promise<OpenGpu> {
  try {
    const engine = await createGpuEngine(adapter, { store });
    return { engine, crossover: async (threads) => crossoverOnce(engine, await simdEngine(), threads, store) };
  } catch (error) {
    if (!(error instanceof StallError)) throw error;
    // A stall is met in the same way whenever it comes.
    const solve = (): Promise<never> => Promise.reject(error);
    const engine: Engine = { device: 'gpu', adapter: name, capacity: 1, solve, close: () => {} };
    return { engine, crossover: solve };
  }
}
