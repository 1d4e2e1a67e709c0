import { HullboundError } from '../../djc/errors.js';
import type { Device } from '../../djc/options.js';
import type { Problem } from '../../djc/problem.js';
import { type Engine, EngineError } from '../../relax/engine.js';
import { entriesOf, messageOf } from '../job.js';
import type { Platform } from './platform.js';

/** The device that was asked for cannot be had. */
export class DeviceError extends HullboundError {
  override name: string = 'DeviceError';
}

/** About how many nodes the search of one model has to bound at a time. */
export const LANES_PER_SEARCH: number = 8;
/** A hull has about this many nonzeros for each entry of its model. */
const HULL_GROWTH: number = 3;
/** Of the hulls of a batch, whose device is chosen before its models have been read. */
const TYPICAL_NONZEROS: number = 2000;
/** Below this many lanes × nonzeros an iteration takes SIMD microseconds, and no GPU is worth opening. */
const LEAST_GPU_LOAD: number = 100_000;

/** A GPU engine, and for each number of SIMD threads the lanes × nonzeros from which it beats them. */
interface OpenGpu {
  readonly engine: Engine;
  readonly software: boolean;
  readonly crossovers: Map<number, Promise<number>>;
}

let simd: Promise<Engine> | undefined;

/** This thread's SIMD engine. */
export function simdEngine(): Promise<Engine> {
  return (simd ??= import('../../cpu/engine.js').then(({ createSimdEngine }) => createSimdEngine()));
}

/** A platform's engines, each opened when first needed and kept for later calls. */
export class Engines {
  readonly platform: Platform;
  private any: Promise<OpenGpu> | undefined;
  private hardware: Promise<OpenGpu | undefined> | undefined;

  constructor(platform: Platform) {
    this.platform = platform;
  }

  /** The GPU engine if `device` calls for it, for one problem or else for a batch. */
  async gpu(device: Device = 'auto', problem?: Problem): Promise<Engine | undefined> {
    if (device === 'gpu') return (await this.openAny()).engine;
    if (device !== 'auto') return undefined;
    const load = problem && LANES_PER_SEARCH * HULL_GROWTH * entriesOf(problem);
    if (load !== undefined && load < LEAST_GPU_LOAD) return undefined;
    const gpu = await (this.hardware ??= this.openHardware());
    if (!gpu) return undefined;
    const crossover = await crossoverOf(gpu, problem ? 1 : this.platform.cores);
    return (load ?? gpu.engine.capacity * TYPICAL_NONZEROS) >= crossover ? gpu.engine : undefined;
  }

  private openAny(): Promise<OpenGpu> {
    this.any ??= this.open(true).catch((error: unknown) => {
      this.any = undefined;
      throw error;
    });
    return this.any;
  }

  /** A GPU that is there but does not work only makes `auto` take the CPU; `gpu` gives the reason. */
  private async openHardware(): Promise<OpenGpu | undefined> {
    try {
      const gpu = await (this.any ?? this.open(false));
      if (gpu.software) return undefined;
      this.any ??= Promise.resolve(gpu);
      return gpu;
    } catch (error) {
      if (error instanceof DeviceError) return undefined;
      throw error;
    }
  }

  private async open(software: boolean): Promise<OpenGpu> {
    const { found, notes } = await this.platform.findGpu(software);
    if (!found || (found.software && !software)) {
      throw new DeviceError(['there is no WebGPU adapter; the devices cpu and auto need none', ...notes].join('\n'));
    }
    const { createGpuEngine } = await import('../../gpu/index.js');
    const engine = await createGpuEngine(found.adapter as GPUAdapter).catch((error: unknown) => {
      throw new DeviceError(`the adapter ${found.name} cannot be used: ${messageOf(error)}`, { cause: error });
    });
    return { engine: this.watched(engine), software: found.software, crossovers: new Map() };
  }

  /** An engine that has failed is closed and forgotten, so the next call opens a new device. */
  private watched(engine: Engine): Engine {
    let failure: EngineError | undefined;
    const solve: Engine['solve'] = async (lp, lanes, interrupted) => {
      try {
        if (failure) throw failure;
        return await engine.solve(lp, lanes, interrupted);
      } catch (error) {
        if (error instanceof EngineError && !failure) {
          failure = error;
          this.any = this.hardware = undefined;
          engine.close();
        }
        throw error;
      }
    };
    return { device: engine.device, adapter: engine.adapter, capacity: engine.capacity, solve, close: () => {} };
  }
}

function crossoverOf({ engine, crossovers }: OpenGpu, threads: number): Promise<number> {
  async function measure(): Promise<number> {
    const { measureCrossover } = await import('../../gpu/index.js');
    try {
      return (await measureCrossover(engine, await simdEngine(), threads)).nonzeros;
    } catch (error) {
      if (error instanceof EngineError) return Infinity;
      throw error;
    }
  }
  if (!crossovers.has(threads)) crossovers.set(threads, measure());
  return crossovers.get(threads)!;
}
