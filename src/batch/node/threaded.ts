import type { Engines } from '../engines/engines.js';
import type { GpuPlan } from '../engines/plan.js';
import type { Crew } from '../run/crew.js';
import type { Executor } from '../run/in-order.js';
import { type Job, type Outcome, type RunSettings, type Runner, jobSize } from '../job.js';
import { crewHere, sessionHere } from '../run/in-thread.js';
import { runnerOf } from '../run/runner.js';
import type { Session } from '../run/session.js';
import { prepareThreads } from './placement.js';
import { Pool, ThreadError } from './pool.js';
import { Thread } from './thread.js';

/** A batch within all three of these is over before threads could have started and loaded the solver. */
const TINY_JOBS: number = 8;
export const TINY_BYTES: number = 200e3;
const TINY_SECONDS: number = 0.15;
/** Time for a source to show that it has more. */
const LOOK_AHEAD_MS: number = 5;

/** The pool, except that the calling thread solves a tiny batch, and any batch where threads cannot be had. */
class Threaded implements Executor {
  private readonly pool: Pool;
  private readonly session: () => Promise<Session>;
  private readonly settings: RunSettings;
  private tiny: boolean;
  private bytes: number = 0;
  private secondsLeft: number = TINY_SECONDS;
  private warned: boolean = false;
  private closed: boolean = false;
  /** The calling thread's work, one job after another. */
  private here: Promise<unknown> | undefined;
  private waitingHere: number = 0;

  /** With `silent`, Dawn is kept out of this process. */
  constructor(pool: Pool, session: () => Promise<Session>, settings: RunSettings, silent: boolean) {
    this.pool = pool;
    this.session = session;
    this.settings = settings;
    // A model that is begun again would report its progress twice.
    this.tiny = !Thread.available && !settings.onProgress && !silent;
  }

  get hungry(): boolean {
    return this.tiny || (this.pool.hungry && this.waitingHere <= TINY_JOBS);
  }

  async submit(job: Job, index: number): Promise<Outcome | undefined> {
    this.bytes += jobSize(job, this.settings.base);
    this.tiny &&= index < TINY_JOBS && this.bytes < TINY_BYTES;
    const outcome = this.tiny ? await this.inTurn(() => this.attempt(job, index)) : undefined;
    if (outcome) return outcome;
    try {
      return await this.pool.submit(job, index);
    } catch (error) {
      if (!(error instanceof ThreadError)) throw error;
      return this.inTurn(() => this.withoutThreads(job, index, error));
    }
  }

  close(): void {
    this.closed = true;
    this.pool.close();
  }

  private async inTurn(work: () => Promise<Outcome | undefined>): Promise<Outcome | undefined> {
    this.here ??= new Promise((resolve) => setTimeout(resolve, LOOK_AHEAD_MS));
    const turn = this.here.then(() => (this.closed || this.settings.signal?.aborted ? undefined : work()));
    this.here = turn;
    this.waitingHere++;
    return turn.finally(() => this.waitingHere--);
  }

  /** Undefined if the batch turns out not to be tiny. The pool then starts afresh, so the result is the same. */
  private async attempt(job: Job, index: number): Promise<Outcome | undefined> {
    if (!this.tiny) return undefined;
    const { settings, secondsLeft } = this;
    const session = await this.session();
    const own = settings.options.timeLimit ?? Infinity;
    const options = { ...settings.options, timeLimit: Math.min(own, secondsLeft) };
    const start = performance.now();
    const outcome = await session.solveJob(job, index, { ...settings, options });
    this.secondsLeft -= (performance.now() - start) / 1000;
    this.tiny &&= this.secondsLeft > 0;
    return this.secondsLeft > 0 || own <= secondsLeft ? outcome : undefined;
  }

  /** An engine that no thread could open fails here too, with its own error. */
  private async withoutThreads(job: Job, index: number, cause: ThreadError): Promise<Outcome> {
    const session = await this.session();
    if (!this.warned) process.emitWarning(`hullbound is solving on the calling thread alone: ${cause.message}`);
    this.warned = true;
    return session.solveJob(job, index, this.settings);
  }
}

/** Up to `threads` worker threads, while the calling thread reads, writes and serves the GPU to the first of them. */
export function threadedCrew(engines: Engines, threads: number): Crew {
  async function open(plan: GpuPlan | undefined, settings: RunSettings): Promise<Executor> {
    let session: Promise<Session> | undefined;
    const here = (): Promise<Session> => (session ??= sessionHere(engines, plan, settings));
    return new Threaded(new Pool(engines, threads, plan, settings), here, settings, engines.quiet && !!plan);
  }
  return { threads, prepare: (plan) => prepareThreads(threads, engines, plan), open };
}

/** Solves a batch on this machine. One thread is the calling thread, unless that would let Dawn be heard. */
export function localRunner(engines: Engines, threads: number = engines.platform.cores): Runner {
  const threaded = threadedCrew(engines, threads);
  const open: Crew['open'] = (plan, settings) =>
    (threads > 1 || (engines.quiet && plan) ? threaded : crewHere(engines)).open(plan, settings);
  return runnerOf({ ...threaded, open }, engines.platform.cores);
}
