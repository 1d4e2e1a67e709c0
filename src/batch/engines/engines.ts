import { HullboundError } from '../../djc/errors.js';
import { type Engine, EngineError } from '../../relax/engine.js';
import { messageOf } from '../job.js';
import type { GpuPlan, Offer } from './plan.js';
import type { FoundGpu, OpenGpu, Platform } from './platform.js';

/** The device that was asked for cannot be had. */
export class DeviceError extends HullboundError {
  override name: string = 'DeviceError';
}

function kept<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

/** The GPUs of a process. Each is looked for, opened and timed when first needed, and kept for later calls. */
export class Engines {
  readonly platform: Platform;
  /** Where warnings go, each once. */
  onWarning: (message: string) => void;
  /** Whether what Dawn and the drivers write to standard error is to be dropped, where the platform can. */
  quiet: boolean = false;
  private readonly searches: Map<string, Promise<FoundGpu | undefined>> = new Map();
  /** By the adapter's name. */
  private readonly opened: Map<string, Promise<OpenGpu>> = new Map();
  private readonly told: Set<string> = new Set();

  constructor(platform: Platform) {
    this.platform = platform;
    this.onWarning = platform.warn;
  }

  warn(message: string): void {
    if (this.told.size < this.told.add(message).size) this.onWarning(message);
  }

  /**
   * Whether there is a GPU for the plan. Nothing is opened or timed, unless `auto` is about to give the GPU all waves.
   * Rejects with a `DeviceError` if the user asked for one that is not there.
   */
  async prepare(plan: GpuPlan): Promise<boolean> {
    const timed = plan.device === 'auto' && plan.waves === 'all';
    return (await (timed ? this.offer(plan) : this.find(plan))) !== undefined;
  }

  /** The GPU for the plan, opened. Under `auto`, undefined if there is none that works and ever beats the CPU. */
  async offer(plan: GpuPlan): Promise<Offer | undefined> {
    const found = await this.find(plan);
    if (!found) return undefined;
    try {
      const gpu = await kept(this.opened, found.name, async () => this.watched(await found.open()));
      const crossover = plan.device === 'auto' ? await gpu.crossover(plan.rivals) : 0;
      return crossover < Infinity ? { engine: gpu.engine, crossover } : undefined;
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      const fault = `the adapter ${found.name} cannot be used: ${messageOf(error)}`;
      if (plan.device === 'auto') return void this.warn(`${fault}; solving on the CPU`);
      this.forget(found.name);
      throw new DeviceError(fault, { cause: error });
    }
  }

  private find({ device, adapter }: GpuPlan): Promise<FoundGpu | undefined> {
    const key = JSON.stringify([device, adapter]);
    return kept(this.searches, key, async () => {
      try {
        return await this.search(device, adapter);
      } catch (error) {
        this.searches.delete(key);
        throw error;
      }
    });
  }

  private async search(device: GpuPlan['device'], choice: GpuPlan['adapter']): Promise<FoundGpu | undefined> {
    const { found, notes, obstacle } = await this.platform.findGpu(device === 'gpu', choice);
    if (!found && choice !== undefined) throw new DeviceError(notes.join('\n'));
    if (!found && device === 'gpu') {
      throw new DeviceError(['there is no WebGPU adapter; the devices cpu and auto need none', ...notes].join('\n'));
    }
    if (obstacle) this.warn(`this machine's GPU cannot be used (${obstacle}); \`hullbound devices\` has advice`);
    if (device === 'gpu' || !found?.software) return found;
    if (choice !== undefined) this.warn(`auto takes no software adapter; the device gpu would use ${found.name}`);
    return undefined;
  }

  /** An adapter gives one device, so it has to be found again too. */
  private forget(name: string): void {
    this.opened.delete(name);
    this.searches.clear();
  }

  /** An engine that has failed is closed and forgotten, so the next run opens a new device. Each timing is made once. */
  private watched({ engine, crossover }: OpenGpu): OpenGpu {
    let failure: EngineError | undefined;
    const solve: Engine['solve'] = async (lp, lanes, interrupted) => {
      try {
        if (failure) throw failure;
        return await engine.solve(lp, lanes, interrupted);
      } catch (error) {
        if (error instanceof EngineError && !failure) {
          failure = error;
          this.forget(engine.adapter);
          engine.close();
        }
        throw error;
      }
    };
    const crossovers = new Map<number, Promise<number>>();
    return {
      engine: { device: engine.device, adapter: engine.adapter, capacity: engine.capacity, solve, close: () => {} },
      crossover: (threads) => kept(crossovers, threads, () => crossover(threads)),
    };
  }
}
