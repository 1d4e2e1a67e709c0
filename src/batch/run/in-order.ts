import type { Job, Outcome } from '../job.js';

/** Somewhere that solves jobs, in any order. */
export interface Executor {
  /** Whether it could use another job now. It must be true whenever it has none. */
  readonly hungry: boolean;
  /** The outcome, or undefined if the run was aborted before the job started. A rejection ends the run. */
  submit(job: Job, index: number): Promise<Outcome | undefined>;
  /** How many jobs it solves at once, where it can tell. */
  readonly capacity?: number;
  /** Gives up, as if never started, the jobs that are waiting their turn. */
  withdraw?(): void;
  /** Drops whatever is unfinished. */
  close(): void;
}

/** For each thread, how many outcomes may wait behind a slow model before the others stand idle. */
export const READ_AHEAD: number = 1024;
/** An executor with this much model text in hand, and work for every thread, asks for no more. */
export const MOST_BYTES_IN_HAND: number = 32e6;

/** A source that is itself waiting, as for a socket, cannot close before its wait ends; it is given this long. */
const CLOSE_WAIT_MS: number = 50;

/** An outcome takes one more place in the window for each this many values, so that large ones cannot fill memory. */
const VALUES_PER_PLACE: number = 1000;

interface Slot {
  done: boolean;
  extraPlaces: number;
  outcome?: Outcome;
}

function valuesIn(outcome: Outcome | undefined): number {
  if (!outcome || outcome.status === 'error' || !outcome.values) return 0;
  return Object.keys(outcome.values).length * (1 + (outcome.solutions?.length ?? 0));
}

/**
 * Makes a `Runner` of an executor. Jobs are read only while the caller waits for an outcome and the executor is
 * hungry, and never more than `window` beyond the oldest outcome still to be given.
 */
export async function* inOrder(
  jobs: AsyncIterable<Job>,
  executor: Executor,
  window: number,
  signal: AbortSignal | undefined,
): AsyncGenerator<Outcome, void, undefined> {
  const source = jobs[Symbol.asyncIterator]();
  const slots: Slot[] = [];
  let count = 0;
  let extraPlaces = 0;
  let reading = false;
  let ended = false;
  let sourceFault: { error: unknown } | undefined;
  let runFault: { error: unknown } | undefined;
  let resume: (() => void) | undefined;
  const wake = (): void => resume?.();

  async function solve(job: Job): Promise<void> {
    const slot: Slot = { done: false, extraPlaces: 0 };
    slots.push(slot);
    try {
      slot.outcome = await executor.submit(job, count++);
      slot.done = true;
      if (slot !== slots[0]) extraPlaces += slot.extraPlaces = Math.floor(valuesIn(slot.outcome) / VALUES_PER_PLACE);
    } catch (error) {
      runFault ??= { error };
    }
    wake();
  }

  async function read(): Promise<void> {
    reading = true;
    try {
      const next = await source.next();
      if (next.done) ended = true;
      else if (!ended && !signal?.aborted) void solve(next.value);
    } catch (error) {
      ended = true;
      sourceFault = { error };
    }
    reading = false;
    wake();
  }

  signal?.addEventListener('abort', wake);
  try {
    for (;;) {
      const open = !ended && !signal?.aborted;
      if (open && !reading && !runFault && slots.length + extraPlaces < window && executor.hungry) void read();
      if (slots[0]?.done) {
        extraPlaces -= slots[0].extraPlaces;
        const { outcome } = slots.shift()!;
        if (!outcome) return;
        yield outcome;
      } else if (runFault) throw runFault.error;
      else if (slots.length === 0 && sourceFault) throw sourceFault.error;
      else if (slots.length === 0 && !open) return;
      else await new Promise<void>((resolve) => (resume = resolve));
    }
  } finally {
    signal?.removeEventListener('abort', wake);
    executor.close();
    if (!ended) {
      ended = true;
      const closing = source.return?.();
      await (reading ? Promise.race([closing, new Promise((resolve) => setTimeout(resolve, CLOSE_WAIT_MS))]) : closing);
    }
  }
}
