import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Job as QueueJob, Worker } from 'bullmq';
import { messageOf } from '../batch/job.js';
import type { Engines } from '../batch/engines/engines.js';
import type { Device } from '../djc/options.js';
import { BatchSolver } from './batch-solver.js';
import type { Store } from './store.js';
import { type Timing, renewalMs, sleep } from './timing.js';
import { type Reply, readChunk, readHeader } from './wire.js';

/** How often a worker looks whether its batches have been stopped: short beside the second that a stop may take. */
const TICK_MS: number = 250;
/** After Redis has refused a command. */
const RETRY_MS: number = 1000;

export interface StationSettings {
  readonly engines: Engines;
  readonly threads: number;
  /** For batches that leave the choice open. */
  readonly device: Device;
  readonly adapter: string | number | undefined;
  readonly timing: Timing;
  readonly drain: AbortSignal;
  readonly log: (line: string) => void;
  readonly onFault: (error: unknown) => void;
}

/**
 * A worker's dealings with the queue. It fetches chunks itself, as it has room, since BullMQ's own loop holds a fixed
 * number whatever their size and speed. This thread only passes messages and renews locks: no model is solved on it.
 */
export class Station {
  /** How many outcomes it has sent. */
  solved: number = 0;
  private readonly id: string = randomUUID();
  private readonly queue: Worker;
  private readonly store: Store;
  private readonly settings: StationSettings;
  private readonly solvers: Map<string, BatchSolver> = new Map();
  private readonly held: Set<QueueJob> = new Set();
  private readonly closing: AbortController = new AbortController();
  private width: number;
  private resume: (() => void) | undefined;

  constructor(queue: Worker, store: Store, settings: StationSettings) {
    this.queue = queue;
    this.store = store;
    this.settings = settings;
    this.width = settings.threads;
    settings.drain.addEventListener('abort', this.wake, { signal: this.closing.signal });
  }

  get busy(): boolean {
    return [...this.solvers.values()].some(({ idle }) => !idle);
  }

  enrol(): Promise<void> {
    return this.store.enrol(this.id, this.width);
  }

  /** Serves until it has drained. */
  async run(): Promise<void> {
    const renewal = renewalMs(this.settings.timing);
    void this.repeat(renewal, () => this.renew());
    void this.repeat(TICK_MS, () => this.followBatches());
    for (let count = 0; ; count++) {
      await this.until(() => this.ending || this.load < 1);
      if (this.ending) break;
      try {
        const job = await this.queue.getNextJob(`${this.id}:${count}`);
        if (job) await this.accept(job);
      } catch (error) {
        this.settings.onFault(error);
        await sleep(RETRY_MS, this.settings.drain);
      }
    }
    for (const solver of this.solvers.values()) solver.withdraw();
    await this.until(() => this.held.size === 0);
    this.close();
    await this.store.resign();
  }

  /** Drops the models under way, which go back to their clients, and has `run` end. */
  close(): void {
    this.closing.abort();
    for (const batch of this.solvers.keys()) this.forget(batch);
    this.wake();
  }

  private get ending(): boolean {
    return this.settings.drain.aborted || this.closing.signal.aborted;
  }

  private get load(): number {
    let load = 0;
    for (const solver of this.solvers.values()) load += solver.load;
    return load;
  }

  private readonly wake: () => void = () => this.resume?.();

  private async until(condition: () => boolean): Promise<void> {
    while (!condition()) await new Promise<void>((resolve) => (this.resume = resolve));
  }

  /** One round at a time, so that commands do not pile up while Redis is away. */
  private async repeat(ms: number, round: () => Promise<unknown>): Promise<void> {
    const { signal } = this.closing;
    for (await sleep(ms, signal); !signal.aborted; await sleep(ms, signal)) await round().catch(this.settings.onFault);
  }

  private renew(): Promise<unknown> {
    const lockMs = Math.ceil(1000 * this.settings.timing.lock);
    return Promise.all([this.enrol(), ...[...this.held].map((job) => job.extendLock(job.token!, lockMs))]);
  }

  private async followBatches(): Promise<void> {
    for (const [batch, solver] of this.solvers) {
      if (this.ending) solver.withdraw();
      else solver.withdrawIfOverdue();
      const state = await this.store.read(batch, 'state');
      if (state === null) this.forget(batch);
      else if (state === 'stopped') solver.stop();
    }
    const widths = [...this.solvers.values()].map(({ width }) => width);
    this.wake();
    if (widths.length === 0 || Math.max(...widths) === this.width) return;
    this.width = Math.max(...widths);
    await this.enrol();
  }

  private forget(batch: string): void {
    this.solvers.get(batch)?.close();
    this.solvers.delete(batch);
  }

  /** Resolves when the next chunk may be fetched. */
  private async accept(job: QueueJob): Promise<void> {
    this.held.add(job);
    if (job.stalledCounter > 0) {
      this.settings.log('Handing back a chunk whose worker was lost.');
      return this.finish(job, { state: 'lost', outcomes: [] });
    }
    try {
      const { alone, jobs } = readChunk(job.data);
      if (alone) {
        await this.until(() => this.ending || this.held.size === 1);
        await this.reply(job, { state: 'working', outcomes: [] });
      }
      const solver = this.solvers.get(job.name) ?? (await this.open(job.name));
      if (!solver || this.ending) return await this.finish(job, { state: 'done', outcomes: [] });
      const finishing = solver
        .solve(jobs, (news) => void this.reply(job, { state: 'working', ...news }), this.wake)
        .then(
          (news) => this.finish(job, { state: 'done', ...news }),
          (error: unknown) => this.refuse(job, error),
        );
      if (alone) await finishing;
    } catch (error) {
      await this.refuse(job, error);
    }
  }

  /** Undefined if the batch is over. */
  private async open(batch: string): Promise<BatchSolver | undefined> {
    const text = await this.store.read(batch, 'header');
    if (text === null) return undefined;
    const { options, base } = readHeader(text);
    const device = options.device === undefined || options.device === 'auto' ? this.settings.device : options.device;
    const { engines, adapter, threads } = this.settings;
    // Their threads pass to the new one.
    for (const [other, { idle }] of this.solvers) if (idle) this.forget(other);
    const solver = await BatchSolver.open({ options: { ...options, device, adapter }, base }, engines, threads);
    this.solvers.set(batch, solver);
    return solver;
  }

  /** A reply that is lost costs only time: the client sends again what has no outcome. */
  private reply(job: QueueJob, news: Omit<Reply, 'chunk'>): Promise<void> {
    this.solved += news.outcomes.length;
    return this.store.reply(job.name, { chunk: job.id!, ...news }).catch(this.settings.onFault);
  }

  private refuse(job: QueueJob, error: unknown): Promise<void> {
    this.settings.onFault(new Error(`refused a chunk: ${messageOf(error)}`));
    return this.finish(job, { state: 'refused', outcomes: [], reason: `${hostname()}: ${messageOf(error)}` });
  }

  private async finish(job: QueueJob, news: Omit<Reply, 'chunk'>): Promise<void> {
    await this.reply(job, news);
    await job.moveToCompleted(null, job.token!, false).catch((error: unknown) => {
      this.settings.onFault(new Error(`a chunk was no longer this worker's when it ended: ${messageOf(error)}`));
    });
    this.held.delete(job);
    this.wake();
  }
}
