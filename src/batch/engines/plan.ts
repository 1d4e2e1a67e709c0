import type { Problem } from '../../djc/problem.js';
import type { Engine } from '../../relax/engine.js';
import { type JobOptions, entriesOf } from '../job.js';

/** How a run uses a GPU. It is plain data. */
export interface GpuPlan {
  /** With `auto` the run goes without a GPU that cannot be had, and takes no software adapter. */
  readonly device: 'gpu' | 'auto';
  readonly adapter: string | number | undefined;
  /**
   * With `all`, the GPU is the searches' engine, and many models are solved at once to fill it. With `large`, they run
   * as on the CPU, with the host's simplex, and the GPU gets only waves on which it beats the SIMD engine.
   */
  readonly waves: 'all' | 'large';
  /** How many SIMD threads it has to beat. That is the machine's count, so that `threads` changes no result. */
  readonly rivals: number;
}

/** An open GPU, as a plan may use it. */
export interface Offer {
  readonly engine: Engine;
  /** The least lanes × nonzeros of a wave that is worth sending. */
  readonly crossover: number;
}

/** About how many nodes the search of one model has to bound at a time. */
export const LANES_PER_SEARCH: number = 8;
/** Below this many lanes × nonzeros an iteration takes SIMD microseconds, and no GPU is worth opening. */
export const LEAST_GPU_LOAD: number = 100_000;
/** A hull has about this many nonzeros for each entry of its model. */
const HULL_GROWTH: number = 3;

/** The plan with which a run of `only` one problem, or else a batch, starts. Undefined if it has no use for a GPU. */
export function planFor({ device = 'auto', adapter }: JobOptions, cores: number, only?: Problem): GpuPlan | undefined {
  if (device === 'gpu') return { device, adapter, waves: 'all', rivals: 1 };
  if (device !== 'auto') return undefined;
  const small = only && LANES_PER_SEARCH * HULL_GROWTH * entriesOf(only) < LEAST_GPU_LOAD;
  // An adapter that was named is looked for in any case, so that a slip shows.
  return small && adapter === undefined ? undefined : { device, adapter, waves: 'large', rivals: only ? 1 : cores };
}
