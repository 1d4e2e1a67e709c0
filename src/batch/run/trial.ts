import type { GpuPlan } from '../engines/plan.js';
import { unless } from '../engines/waiting.js';
import type { Job, RunSettings } from '../job.js';
import type { Crew } from './crew.js';
import { FollowingController } from './following-controller.js';
import { type Executor, inOrder } from './in-order.js';

/** A rival must be this much faster, since timings are noisy and a change has its cost. */
const MARGIN: number = 1.2;
/** The first run of a rival may have to compile kernels and warm its threads. */
const ATTEMPTS: number = 2;

/** Models that a batch has already solved, to be solved again for the time that it takes. */
export interface Trial {
  readonly crew: Crew;
  readonly settings: RunSettings;
  readonly jobs: readonly Job[];
  /** In milliseconds. */
  readonly clock: () => number;
}

/** The milliseconds that the whole job takes under a plan, host included, or Infinity if more than `limit`. */
async function time({ crew, settings, jobs, clock }: Trial, plan: GpuPlan, limit: number): Promise<number> {
  const stop = new FollowingController(settings.signal);
  const executor = await crew.open(plan, { ...settings, signal: stop.signal, onProgress: undefined });
  const start = clock();
  const overdue = (): boolean => clock() - start > limit;
  const submitted: Promise<unknown>[] = [];
  const counted: Executor = {
    get hungry() {
      return executor.hungry;
    },
    submit(job, index) {
      const outcome = executor.submit(job, index);
      submitted.push(outcome);
      return outcome;
    },
    close: () => {},
  };
  async function* source(): AsyncGenerator<Job> {
    yield* jobs;
  }
  async function run(): Promise<number> {
    for await (const _ of inOrder(source(), counted, Infinity, stop.signal)) if (overdue()) break;
    return overdue() || stop.signal.aborted ? Infinity : clock() - start;
  }
  try {
    return (await unless(run(), overdue)) ?? Infinity;
  } finally {
    stop.close();
    // A thread that is closed with work in hand is lost, and with it the code that it has compiled.
    await Promise.allSettled(submitted);
    executor.close();
  }
}

/** Whether `rival` clearly beats `present`. It does not if that takes more than `limit` milliseconds to tell. */
export async function beats(trial: Trial, rival: GpuPlan, present: GpuPlan, limit: number): Promise<boolean> {
  const aborted = (): boolean => !!trial.settings.signal?.aborted;
  if (!(await unless(trial.crew.prepare(rival), aborted))) return false;
  const target = (await time(trial, present, limit)) / MARGIN;
  if (target === Infinity) return false;
  for (let attempt = 0; attempt < ATTEMPTS && !aborted(); attempt++) {
    if ((await time(trial, rival, target)) < Infinity) return true;
  }
  return false;
}
