import { EngineError } from '../relax/engine.js';
import { describeAdapter } from './adapter.js';
import type { Tuning } from './batch.js';
import { GpuEngine } from './engine.js';
import { firstLine } from './errors.js';
import { type TimingStore, tuneOnce } from './timings.js';
import { candidateShapes, untuned } from './tuning.js';

export interface GpuOptions {
  /** Caps each of the engine's large allocations. Default: what the adapter can bind, up to 512 MiB. */
  readonly bufferBytes?: number;
  /** Used in place of a timing. */
  readonly tuning?: Tuning;
  /** Where the result of a timing is looked for and kept. Default: nowhere. */
  readonly store?: TimingStore;
}

/** Holds an LP of some 20 million nonzeros, and leaves room for others on a shared GPU. */
const LARGEST_BUFFER: number = 512 << 20;

async function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { limits } = adapter;
  const bufferBytes = Math.min(LARGEST_BUFFER, limits.maxStorageBufferBindingSize, limits.maxBufferSize);
  const requiredLimits = {
    maxBufferSize: bufferBytes,
    maxStorageBufferBindingSize: bufferBytes,
    maxTextureDimension2D: limits.maxTextureDimension2D,
    maxComputeWorkgroupStorageSize: limits.maxComputeWorkgroupStorageSize,
    maxComputeInvocationsPerWorkgroup: limits.maxComputeInvocationsPerWorkgroup,
    maxComputeWorkgroupSizeX: limits.maxComputeWorkgroupSizeX,
  };
  try {
    return await adapter.requestDevice({ label: 'hullbound', requiredLimits });
  } catch (error) {
    throw new EngineError(`the GPU adapter gave no device: ${firstLine(error)}`, { cause: error });
  }
}

/** Makes the WGSL engine on an adapter, which gives only one, and tunes it. Rejects with `EngineError`. */
export async function createGpuEngine(adapter: GPUAdapter, options: GpuOptions = {}): Promise<GpuEngine> {
  const facts = describeAdapter(adapter);
  const device = await requestDevice(adapter);
  const bufferBytes = Math.min(options.bufferBytes ?? Infinity, device.limits.maxStorageBufferBindingSize);
  const engine = new GpuEngine(device, facts, options.tuning ?? untuned(candidateShapes(facts)[0]), bufferBytes);
  if (!options.tuning) await tuneOnce(engine, options.store ?? ((_key, _valid, measure) => measure()));
  return engine;
}
