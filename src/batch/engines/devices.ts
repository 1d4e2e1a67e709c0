import type { ExactEngineName } from '../../djc/options.js';
import { type Engines, simdEngine } from './engines.js';
import { EXACT_ENGINES } from '../options.js';

/** What there is to solve on. */
export interface Devices {
  /** What `auto` picks for a batch. For one small model it is always `cpu`. */
  auto: 'gpu' | 'cpu';
  /** The adapter that `gpu` uses. `auto` never picks one that is `software`. */
  gpu: { adapter: string; software: boolean } | null;
  cpu: { adapter: string; threads: number };
  /** The exact engines that are installed. */
  exact: ExactEngineName[];
  /** Without a hardware adapter: why not, and how to get one. */
  notes: string[];
}

export async function describeDevices(engines: Engines): Promise<Devices> {
  const { platform } = engines;
  const auto = (await engines.gpu('auto')) ? 'gpu' : 'cpu';
  const { found, notes } = await platform.findGpu(true);
  const opened = await Promise.allSettled(EXACT_ENGINES.map((name) => platform.openExact(name)));
  return {
    auto,
    gpu: found ? { adapter: found.name, software: found.software } : null,
    cpu: { adapter: (await simdEngine()).adapter, threads: platform.cores },
    exact: EXACT_ENGINES.filter((_, at) => opened[at].status === 'fulfilled'),
    notes: [...notes],
  };
}
