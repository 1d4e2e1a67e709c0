import type { ExactEngineName } from '../../djc/options.js';
import type { ExactSolver } from '../../exact/solver.js';
import type { Runner } from '../job.js';

export interface GpuSearch {
  /**
   * The best adapter, if there is one; `software` says that it is emulated on the CPU. It is a `GPUAdapter`, a type that
   * the package's declarations do not name because users need not have it.
   */
  readonly found?: { readonly adapter: object; readonly name: string; readonly software: boolean };
  /** Without a hardware adapter: why not, and how to get one, in lines for the user. */
  readonly notes: readonly string[];
}

/** All that differs between Node and a browser. Each method is called only when needed, so it can import lazily. */
export interface Platform {
  /** How many threads a batch uses by default. */
  readonly cores: number;
  /** Without `software` the caller has no use for a software adapter, and the search for one can be skipped. */
  findGpu(software: boolean): Promise<GpuSearch>;
  openExact(name: ExactEngineName): Promise<ExactSolver>;
  /** Runs a batch on worker threads, where the platform has them. */
  threaded?(threads: number): Runner;
}
