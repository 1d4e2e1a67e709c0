import type { Engines } from '../engines/engines.js';
import type { GpuPlan } from '../engines/plan.js';
import { type Executor, MOST_BYTES_IN_HAND } from '../run/in-order.js';
import { type Job, type Outcome, type RunSettings, failureOf, jobSize } from '../job.js';
import type { FromThread, Report, Setup } from './messages.js';
import { takeThread } from './placement.js';
import type { SolvingThread } from './thread.js';

/** Work sent in one message: long beside the round trip, and short beside the idle time at the end of a batch. */
const CHUNK_MS: number = 30;
const LARGEST_CHUNK: number = 64;
/** The weight of the newest model in the running estimate of a model's time. */
const SMOOTHING: number = 0.1;
/** A model is blamed when a thread that had nothing else has crashed this many times. */
const CRASHES_TO_BLAME: number = 2;
/** After an abort, a thread that has not answered by now is inside a call that cannot be stopped. */
const ABORT_GRACE_MS: number = 2000;

interface Task {
  readonly index: number;
  readonly job: Job;
  readonly resolve: (outcome: Outcome | undefined) => void;
  readonly reject: (error: unknown) => void;
  /** Present once it has been on a thread that crashed: it then runs alone, and this counts its own crashes. */
  crashes?: number;
}

interface Member {
  /** Counted from 0. It decides the thread's process. */
  readonly seat: number;
  readonly thread: SolvingThread;
  readonly tasks: Map<number, Task>;
  /** How many jobs it solves at once; 0 until it is ready. */
  width: number;
}

/** No thread could be set up. */
export class ThreadError extends Error {}

/** Shares jobs out among worker threads, which are started as the work calls for them and replaced if they crash. */
export class Pool implements Executor {
  private readonly engines: Engines;
  private readonly settings: RunSettings;
  private setup: Setup;
  /** Whether threads may run in other processes. */
  private spread: boolean;
  private readonly members: Set<Member> = new Set();
  private readonly queue: Task[] = [];
  /** Lowered when a thread cannot be started. */
  private threads: number;
  private fault: string = '';
  private unfinished: number = 0;
  private bytes: number = 0;
  private width: number = 1;
  private msPerJob: number = CHUNK_MS;
  private scheduled: NodeJS.Immediate | undefined;
  private stopped: boolean = false;
  private grace: NodeJS.Timeout | undefined;

  constructor(engines: Engines, threads: number, plan: GpuPlan | undefined, settings: RunSettings) {
    const { options, base, onProgress } = settings;
    this.engines = engines;
    this.setup = { options, base, plan, threads, wantsProgress: !!onProgress };
    this.settings = settings;
    this.spread = plan !== undefined;
    this.threads = threads;
    settings.signal?.addEventListener('abort', this.abort);
  }

  private get chunk(): number {
    return Math.min(Math.ceil(CHUNK_MS / this.msPerJob), LARGEST_CHUNK);
  }

  /** How many jobs it solves at once. */
  get capacity(): number {
    return this.threads * this.width;
  }

  /** Each thread has a chunk in hand and another waiting here. */
  get hungry(): boolean {
    if (this.unfinished < Math.max(this.threads, 1)) return true;
    return this.bytes < MOST_BYTES_IN_HAND && this.unfinished < this.threads * (this.width + 2 * this.chunk);
  }

  async submit(job: Job, index: number): Promise<Outcome | undefined> {
    const size = jobSize(job, this.settings.base);
    this.unfinished++;
    this.bytes += size;
    // By then the jobs that the source has ready will all have arrived.
    this.scheduled ??= setImmediate(() => {
      this.scheduled = undefined;
      this.dispatch();
    });
    try {
      return await new Promise((resolve, reject) => this.queue.push({ index, job, resolve, reject }));
    } finally {
      this.unfinished--;
      this.bytes -= size;
    }
  }

  /** Gives up, as if never started, the jobs that are waiting for a thread, other than those suspected of a crash. */
  withdraw(): void {
    for (const task of this.queue.splice(0)) {
      if (task.crashes === undefined) task.resolve(undefined);
      else this.queue.push(task);
    }
  }

  close(): void {
    this.stop();
    clearImmediate(this.scheduled);
    clearTimeout(this.grace);
    this.settings.signal?.removeEventListener('abort', this.abort);
    for (const { thread, tasks, width } of this.members) {
      if (tasks.size > 0 || width === 0) thread.terminate();
      else thread.release();
    }
    this.members.clear();
  }

  private readonly abort: () => void = () => {
    this.stop();
    this.dispatch();
    this.grace = setTimeout(() => {
      for (const { tasks } of this.members) for (const task of tasks.values()) task.resolve(undefined);
    }, ABORT_GRACE_MS).unref();
  };

  private stop(): void {
    this.stopped = true;
    for (const { thread } of this.members) thread.stop();
  }

  private dispatch(): void {
    if (this.stopped) return this.queue.splice(0).forEach((task) => task.resolve(undefined));
    if (this.threads === 0) return this.queue.splice(0).forEach((task) => task.reject(new ThreadError(this.fault)));
    this.queue.sort((a, b) => a.index - b.index);
    for (const member of this.members) this.feed(member);
    let starting = [...this.members].filter(({ width }) => width === 0).length;
    for (; this.members.size < this.threads && starting < this.queue.length; starting++) this.hire();
    for (const { thread, tasks } of this.members) thread.hold(tasks.size > 0 || this.queue.length > 0);
  }

  private feed({ thread, tasks, width }: Member): void {
    const { queue } = this;
    const [held] = tasks.values();
    if (tasks.size >= width || held?.crashes !== undefined) return;
    // Near the end of the input, what is left is split evenly.
    const share = Math.ceil(queue.length / this.threads);
    let count = Math.min(share, width - tasks.size - 1 + this.chunk);
    const suspect = queue.findIndex((task, at) => at >= count || task.crashes !== undefined);
    if (suspect >= 0) count = suspect > 0 || held ? suspect : 1;
    if (count === 0) return;
    const chunk = queue.splice(0, count);
    for (const task of chunk) tasks.set(task.index, task);
    thread.give(chunk.map(({ index, job }) => [index, job]));
  }

  private hire(): void {
    const taken = new Set([...this.members].map(({ seat }) => seat));
    let seat = 0;
    while (taken.has(seat)) seat++;
    const member: Member = { seat, thread: takeThread(seat, this.engines, this.spread), tasks: new Map(), width: 0 };
    member.thread.begin(this.setup, this.engines, {
      onMessage: (message) => this.receive(member, message),
      onCrash: (reason, whole) => (whole ? this.rehouse(member, reason) : this.replace(member, reason)),
    });
    this.members.add(member);
  }

  private receive(member: Member, message: FromThread): void {
    if (message.type === 'report') return this.collect(member, message);
    if (message.type === 'progress') return this.settings.onProgress?.(message.progress);
    member.thread.terminate();
    this.replace(member, message.reason);
  }

  private collect(member: Member, { finished, returned, width }: Report): void {
    const take = (index: number): Task => {
      const task = member.tasks.get(index)!;
      member.tasks.delete(index);
      return task;
    };
    this.width = member.width = width;
    for (const [index, outcome] of finished) {
      if (outcome.status !== 'error') this.msPerJob += SMOOTHING * (1000 * outcome.stats.seconds - this.msPerJob);
      take(index).resolve(outcome);
    }
    this.queue.push(...returned.map(take));
    this.dispatch();
  }

  /** A driver that crashes takes its process along, and no model is to blame. New threads are then the caller's own. */
  private rehouse(member: Member, reason: string): void {
    this.members.delete(member);
    this.spread = false;
    this.setup = { ...this.setup, plan: undefined };
    this.engines.warn(`a thread that fed the GPU was lost, as ${reason}; its work goes on on the CPU`);
    this.queue.push(...member.tasks.values());
    this.dispatch();
  }

  private replace(member: Member, reason: string): void {
    this.members.delete(member);
    this.fault = reason;
    if (member.width === 0) this.threads--;
    for (const task of member.tasks.values()) {
      task.crashes = task.crashes === undefined ? 0 : task.crashes + 1;
      if (task.crashes < CRASHES_TO_BLAME) this.queue.push(task);
      else task.resolve(failureOf(task.job, `this model crashed every thread that tried it: ${reason}`));
    }
    this.dispatch();
  }
}
