import type { Problem } from '../../djc/problem.js';
import { type GpuPlan, planFor } from '../engines/plan.js';
import { type Job, type Outcome, type RunSettings, jobSize } from '../job.js';
import type { Crew } from './crew.js';
import { FollowingController } from './following-controller.js';
import { type Executor, MOST_BYTES_IN_HAND } from './in-order.js';
import { beats } from './trial.js';

/** A batch is worth a trial once it has been solving for this long, and again each time that has grown by the factor. */
const FIRST_TRIAL_MS: number = 30_000;
const TRIAL_SPACING: number = 8;
/** The latest models, this share of those so far, are solved up to three times more. So a trial adds about a tenth. */
const SAMPLE_SHARE: number = 1 / 30;
/** With fewer models for each thread, the time of a sample is that of its slowest. */
const LEAST_PER_THREAD: number = 4;
/** A sample that takes this many times its share of the time is unlike the batch, and is given up. */
const SAMPLE_SLACK: number = 3;

/** A batch under `auto` on a machine with a GPU. It moves between the two kinds of plan, by their rate on its own models. */
export class Choosing implements Executor {
  private readonly crew: Crew;
  private readonly settings: RunSettings;
  private readonly clock: () => number;
  private readonly closing: AbortController = new AbortController();
  private plan: GpuPlan;
  private executor: Executor;
  private readonly running: Set<Promise<unknown>> = new Set();
  private readonly sample: Job[] = [];
  private sampleBytes: number = 0;
  private count: number = 0;
  /** Time with models in hand, so that a slow source or reader does not count. */
  private busyMs: number = 0;
  private busySince: number = 0;
  private dueMs: number = FIRST_TRIAL_MS;
  private trial: Promise<void> | undefined;
  /** Jobs that came during a trial. Each is told whether to go on. */
  private readonly held: ((go: boolean) => void)[] = [];

  /** `executor` is the crew's for `plan`, and `clock` gives milliseconds. */
  constructor(crew: Crew, settings: RunSettings, plan: GpuPlan, executor: Executor, clock: () => number) {
    this.crew = crew;
    this.settings = settings;
    this.plan = plan;
    this.executor = executor;
    this.clock = clock;
  }

  get hungry(): boolean {
    return this.trial ? this.held.length === 0 : this.executor.hungry;
  }

  get capacity(): number | undefined {
    return this.executor.capacity;
  }

  async submit(job: Job, index: number): Promise<Outcome | undefined> {
    const now = this.clock();
    if (this.running.size > 0) this.busyMs += now - this.busySince;
    this.busySince = now;
    if (this.busyMs >= this.dueMs && this.sample.length >= LEAST_PER_THREAD * this.crew.threads) {
      this.trial ??= this.choose().finally(() => (this.trial = undefined));
    }
    const { trial } = this;
    if (trial) {
      const go = await new Promise<boolean>((resolve, reject) => {
        this.held.push(resolve);
        trial.then(() => resolve(true), reject);
      });
      this.held.length = 0;
      if (!go || this.closing.signal.aborted || this.settings.signal?.aborted) return undefined;
      this.busySince = this.clock();
    }
    this.remember(job);
    const outcome = this.executor.submit(job, index);
    this.running.add(outcome);
    try {
      return await outcome;
    } finally {
      this.running.delete(outcome);
      if (this.running.size === 0) this.busyMs += this.clock() - this.busySince;
    }
  }

  withdraw(): void {
    this.executor.withdraw?.();
    for (const tell of this.held.splice(0)) tell(false);
  }

  close(): void {
    this.closing.abort();
    this.executor.close();
  }

  private remember(job: Job): void {
    const { sample, settings } = this;
    sample.push(job);
    this.sampleBytes += jobSize(job, settings.base);
    this.count++;
    while (sample.length > SAMPLE_SHARE * this.count || this.sampleBytes > MOST_BYTES_IN_HAND) {
      this.sampleBytes -= jobSize(sample.shift()!, settings.base);
      if (sample.length === 0) return;
    }
  }

  private async choose(): Promise<void> {
    const { crew, settings, plan, clock, closing } = this;
    await Promise.allSettled(this.running);
    if (closing.signal.aborted) return;
    this.executor.close();
    this.dueMs = TRIAL_SPACING * this.busyMs;
    const stop = new FollowingController(settings.signal);
    closing.signal.addEventListener('abort', stop.close, { signal: stop.signal });
    try {
      const rival: GpuPlan = { ...plan, waves: plan.waves === 'all' ? 'large' : 'all' };
      const trial = { crew, settings: { ...settings, signal: stop.signal }, jobs: this.sample, clock };
      if (await beats(trial, rival, plan, SAMPLE_SLACK * SAMPLE_SHARE * this.busyMs)) this.plan = rival;
    } finally {
      stop.close();
    }
    this.executor = await crew.open(this.plan, settings);
    if (closing.signal.aborted) this.executor.close();
  }
}

/** The crew's executor for a run of `only` one problem, or else a batch, on a machine with these `cores`. */
export async function openExecutor(
  crew: Crew,
  settings: RunSettings,
  cores: number,
  only?: Problem,
): Promise<Executor> {
  const wanted = planFor(settings.options, cores, only);
  const plan = wanted && (await crew.prepare(wanted)) ? wanted : undefined;
  const executor = await crew.open(plan, settings);
  if (plan?.device !== 'auto' || only) return executor;
  return new Choosing(crew, settings, plan, executor, () => performance.now());
}
