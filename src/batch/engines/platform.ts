import type { ExactEngineName } from '../../djc/options.js';
import type { ExactSolver } from '../../exact/solver.js';
import type { Engine } from '../../relax/engine.js';

/** An adapter's engine, tuned. */
export interface OpenGpu {
  readonly engine: Engine;
  /** The lanes × nonzeros of a wave from which it beats the SIMD engines of this many threads; Infinity if never. */
  crossover(threads: number): Promise<number>;
}

export interface FoundGpu {
  readonly name: string;
  /** It is emulated on the CPU. */
  readonly software: boolean;
  /** May be called once. Rejects with an `EngineError`; a device that stalls gives an engine whose calls do. */
  open(): Promise<OpenGpu>;
}

export interface GpuSearch {
  readonly found?: FoundGpu;
  /** Without a hardware adapter: why not, and how to get one, in lines for the user. */
  readonly notes: readonly string[];
  /** Why the machine's GPU cannot be used, if it has one that cannot. */
  readonly obstacle?: string;
}

/** A WebGPU adapter that the option `adapter` can name, by a part of its `name` or by its `number`. */
export interface AdapterEntry {
  number: number;
  name: string;
  software: boolean;
  /** The API or driver through which it was found. */
  route: string;
  /** False behind another adapter of the same name, where only the system can choose it. */
  selectable: boolean;
}

/** All that differs between Node and a browser. Each method is called only when needed, so it can import lazily. */
export interface Platform {
  /** How many threads a batch uses by default. */
  readonly cores: number;
  /**
   * The adapter of this `choice`, or else the best. Without `software` the caller has no use for a software adapter,
   * and the search for one can be skipped. If the choice fits none, the first note says so.
   */
  findGpu(software: boolean, choice?: string | number): Promise<GpuSearch>;
  listGpus(): Promise<AdapterEntry[]>;
  openExact(name: ExactEngineName): Promise<ExactSolver>;
  /** Tells the user what concerns no one result. */
  warn(message: string): void;
}
