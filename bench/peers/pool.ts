import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { WARM_FLAGS } from '../contest/solvers.js';
import { times } from '../families/random.js';
import type { PeerForm } from './forms.js';
import type { PeerAnswer } from './solvers.js';

/** All times are seconds from the start of the run. */
export interface PeerLimits {
  gap: number;
  /** No model is begun after this. */
  enough?: number;
  /** The run is cut off at this time. */
  deadline: number;
  /** It is also cut off if its first `count` models are not solved by this earlier time. */
  early?: { count: number; deadline: number };
}

/** The first `count` models of a family's benchmark sequence. Each thread makes those that it takes. */
export interface PeerBatch {
  load?: string;
  family: string;
  count: number;
}

export type PeerJob =
  { kind: 'prepare'; form: PeerForm; batch: PeerBatch } | { kind: 'solve'; next: Int32Array; limits: PeerLimits };

export interface Solved {
  index: number;
  answer: PeerAnswer;
  /** When the answer came. */
  at: number;
}

export interface PeerRun {
  seconds: number;
  /** For the models that were begun, which are the first of those given. */
  answers: PeerAnswer[];
}

/** Threads that keep both peers loaded, so that no timed run pays for start-up, compilation or conversion. */
export class PeerPool {
  private readonly workers: Worker[];

  constructor(readonly threads: number) {
    for (const flag of WARM_FLAGS) setFlagsFromString(flag);
    this.workers = times(threads, () => new Worker(new URL('./worker.js', import.meta.url)));
  }

  async run(form: PeerForm, batch: PeerBatch, limits: PeerLimits): Promise<PeerRun> {
    await this.askAll({ kind: 'prepare', form, batch });
    const solved = await this.askAll({ kind: 'solve', next: new Int32Array(new SharedArrayBuffer(4)), limits });
    return {
      seconds: solved.reduce((latest, { at }) => Math.max(latest, at), 0),
      answers: solved.toSorted((a, b) => a.index - b.index).map(({ answer }) => answer),
    };
  }

  private async askAll(job: PeerJob): Promise<Solved[]> {
    for (const worker of this.workers) worker.postMessage(job, []);
    const replies = await Promise.all(this.workers.map((worker) => once(worker, 'message')));
    return replies.flatMap(([solved]) => solved);
  }
}
