import type { SolveOptions, Feature } from '../djc/options.js';
import type { Stats, Stop } from '../djc/result.js';
import { noWork } from '../djc/work.js';
import type { ExactLimits, ExactSolver } from '../exact/solver.js';
import type { Engine } from '../relax/engine.js';

/** What a search borrows. Many searches may share them at once. */
export interface Engines {
  /** Undefined for `device: 'exact'`. */
  readonly firstOrder: Engine | undefined;
  readonly exact: ExactSolver;
}

/** Milliseconds between progress reports, and between the pauses that let a signal arrive. */
const PAUSE_INTERVAL: number = 100;

/** What the runs of one solve share. */
interface Clock {
  readonly started: number;
  paused: number;
  onPause?: () => void;
}

/** One solve's clock, limits and counters. */
export class Run implements ExactLimits {
  readonly deadline: number;
  readonly signal: AbortSignal | undefined;
  readonly stats: Stats;
  readonly clock: Clock;
  /** Takes a line for the log. */
  note: ((line: string) => void) | undefined;

  constructor(
    readonly engines: Engines,
    readonly options: SolveOptions,
    readonly tolerance: number,
    readonly parent?: Run,
  ) {
    const started = performance.now();
    this.clock = parent?.clock ?? { started, paused: started };
    this.deadline = this.clock.started + 1000 * (options.timeLimit ?? Infinity);
    this.signal = options.signal;
    this.stats = { device: 'exact', adapter: engines.exact.name, ...noWork() };
    if (parent) this.stats.phases = parent.stats.phases;
  }

  /** A run for a search that only looks for solutions. It shares the clock, but not the counts or the engine. */
  aside(): Run {
    const options = { ...this.options, nodeLimit: undefined };
    return new Run({ firstOrder: undefined, exact: this.engines.exact }, options, this.tolerance, this);
  }

  /** The first-order engine, unless there is none or it is switched off. */
  get firstOrder(): Engine | undefined {
    return this.uses('firstOrder') ? this.engines.firstOrder : undefined;
  }

  /** The engine that bounds the tree's nodes. On a CPU, `auto` leaves them to simplex, which is faster from a warm start. */
  get waves(): Engine | undefined {
    const engine = this.firstOrder;
    const isChosen = (this.options.device ?? 'auto') !== 'auto' || !this.uses('tableau');
    return isChosen || engine?.device === 'gpu' ? engine : undefined;
  }

  get seconds(): number {
    return (performance.now() - this.clock.started) / 1000;
  }

  get limits(): ExactLimits {
    return { deadline: this.deadline, signal: this.signal, tolerance: this.tolerance };
  }

  /** How many more nodes the limit allows. */
  get nodesLeft(): number {
    return (this.options.nodeLimit ?? Infinity) - this.stats.nodes;
  }

  uses(feature: Feature): boolean {
    return !this.options.disable?.includes(feature);
  }

  readonly interrupted = (): boolean =>
    this.signal?.aborted === true || (this.deadline < Infinity && performance.now() >= this.deadline);

  /** The limit that has been reached, if any. */
  get limit(): Stop | undefined {
    if (this.interrupted()) return this.signal?.aborted ? 'aborted' : 'timeLimit';
    return this.nodesLeft <= 0 ? 'nodeLimit' : undefined;
  }

  /** Lets the event loop turn if that is due, and returns whether there is time to go on. */
  async breathe(): Promise<boolean> {
    const { clock } = this;
    if (performance.now() - clock.paused >= PAUSE_INTERVAL) {
      clock.onPause?.();
      await new Promise((resolve) => setTimeout(resolve, 0));
      clock.paused = performance.now();
    }
    return !this.interrupted();
  }

  /** Books the time since `from`. */
  book(phase: keyof Stats['phases'], from: number): void {
    this.stats.phases[phase] += (performance.now() - from) / 1000;
  }

  /** Runs a piece of work and books its time. */
  async timed<T>(phase: keyof Stats['phases'], work: () => T | Promise<T>): Promise<T> {
    const from = performance.now();
    const result = await work();
    this.book(phase, from);
    return result;
  }
}
