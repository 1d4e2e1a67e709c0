import type { ExactEngineName } from '../../djc/options.js';
import { EXACT_ENGINES } from '../options.js';
import type { Engines } from './engines.js';
import type { AdapterEntry } from './platform.js';
import { simdEngine } from './simd.js';
import { unless } from './waiting.js';

/** What there is to solve on. */
export interface Devices {
  /** `gpu` if `auto` gives the GPU large waves, and the batches that it solves faster. One small model is always on `cpu`. */
  auto: 'gpu' | 'cpu';
  /** The adapter that `gpu` uses unless `adapter` names another. `auto` never picks one that is `software`. */
  gpu: { adapter: string; software: boolean } | null;
  /** What the option `adapter` chooses among. */
  adapters: AdapterEntry[];
  cpu: { adapter: string; threads: number };
  /** The exact engines that are installed. */
  exact: ExactEngineName[];
  /** Without a hardware adapter: why not, and how to get one. */
  notes: string[];
}

export async function describeDevices(engines: Engines): Promise<Devices> {
  const { platform } = engines;
  const adapters = await platform.listGpus();
  const { found, notes } = await platform.findGpu(true);
  const plan = { device: 'auto', adapter: undefined, waves: 'all', rivals: platform.cores } as const;
  const pays = found && !found.software && (await unless(engines.prepare(plan), () => false));
  const opened = await Promise.allSettled(EXACT_ENGINES.map((name) => platform.openExact(name)));
  return {
    auto: pays ? 'gpu' : 'cpu',
    gpu: found ? { adapter: found.name, software: found.software } : null,
    adapters,
    cpu: { adapter: (await simdEngine()).adapter, threads: platform.cores },
    exact: EXACT_ENGINES.filter((_, at) => opened[at].status === 'fulfilled'),
    notes: [...notes],
  };
}
