import type { Worker } from 'node:worker_threads';
import type { ExactEngineName } from '../../djc/options.js';
import type { ExactResult, ExactSolver, MixedRequest } from '../../exact/solver.js';
import type { Program } from '../../relax/program.js';
import { startWorker } from './start-worker.js';
import { POLL_MS, type StopFlag, createStopFlag, raise } from './stop-flag.js';

export interface MixedCall {
  readonly call: number;
  readonly program: Program;
  readonly integer: Uint8Array;
  readonly request: Omit<MixedRequest, 'signal'>;
  /** Of the clock that the request's deadline is on. */
  readonly timeOrigin: number;
  readonly stop: StopFlag;
}

export interface MixedReply {
  readonly call: number;
  readonly result: ExactResult;
}

/** A call that can be aborted moves to the thread after this long, which is about what starting one costs. */
const LONGEST_BLOCK_MS: number = 50;

/** A thread for calls of `solveMixed`. It is started by the first, and keeps the process alive only during one. */
export class ExactThread {
  private readonly engine: ExactEngineName;
  private worker: Worker | undefined;
  private readonly waiting: Map<number, (result: ExactResult | undefined) => void> = new Map();
  private calls: number = 0;

  constructor(engine: ExactEngineName) {
    this.engine = engine;
  }

  get started(): boolean {
    return this.worker !== undefined;
  }

  /** Undefined if the thread could not start, as in some bundles, or crashed. */
  async solve(
    { lower, upper, cost, rows, cones }: Program,
    integer: Uint8Array,
    { signal, ...request }: MixedRequest,
  ): Promise<ExactResult | undefined> {
    const worker = (this.worker ??= this.start());
    const call = this.calls++;
    const stop = createStopFlag();
    const program = { lower, upper, cost, rows, cones };
    const { timeOrigin } = performance;
    const poll = setInterval(() => signal?.aborted && raise(stop), POLL_MS);
    worker.ref();
    worker.postMessage({ call, program, integer, request, timeOrigin, stop } satisfies MixedCall, []);
    try {
      return await new Promise((resolve) => this.waiting.set(call, resolve));
    } finally {
      clearInterval(poll);
      this.waiting.delete(call);
      if (this.waiting.size === 0) worker.unref();
    }
  }

  private start(): Worker {
    const worker = startWorker('./exact-main.js', this.engine);
    worker.on('message', (reply: MixedReply) => this.waiting.get(reply.call)?.(reply.result));
    // The calls are made again on the caller's thread, where an error of theirs is thrown.
    worker.on('error', () => {});
    return worker.on('exit', () => {
      this.worker = undefined;
      for (const answer of this.waiting.values()) answer(undefined);
    });
  }
}

/**
 * The exact solver is synchronous, so while it runs no timer or Ctrl-C can abort a signal. The first MILP that has a
 * signal and takes long is therefore begun again on a thread, and later ones go straight there.
 */
export class AbortableExactSolver implements ExactSolver {
  readonly name: string;
  readonly solveContinuous: ExactSolver['solveContinuous'];
  readonly open: ExactSolver['open'];
  private readonly here: ExactSolver;
  private readonly thread: ExactThread;

  constructor(here: ExactSolver, thread: ExactThread) {
    this.name = here.name;
    this.solveContinuous = here.solveContinuous.bind(here);
    this.open = here.open;
    this.here = here;
    this.thread = thread;
  }

  async solveMixed(program: Program, integer: Uint8Array, request: MixedRequest): Promise<ExactResult> {
    const { here, thread } = this;
    const deadline = performance.now() + LONGEST_BLOCK_MS;
    if (!request.signal || request.signal.aborted || request.deadline <= deadline) {
      return here.solveMixed(program, integer, request);
    }
    const first = thread.started ? undefined : await here.solveMixed(program, integer, { ...request, deadline });
    if (first && (first.status !== 'stopped' || request.signal.aborted)) return first;
    const second =
      (await thread.solve(program, integer, request)) ?? (await here.solveMixed(program, integer, request));
    if (!first || second.status !== 'stopped') return second;
    const value = ({ x }: ExactResult): number => x?.reduce((sum, xj, j) => sum + xj * program.cost[j], 0) ?? Infinity;
    const { x } = value(first) < value(second) ? first : second;
    return { ...second, x, bound: Math.max(first.bound, second.bound) };
  }
}
