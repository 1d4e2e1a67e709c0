import type { Outcome } from '../batch/job.js';

/** The work in a chunk, and that a worker holds in reserve: long beside a round trip, short beside a whole batch. */
const CHUNK_MS: number = 100;
/** What reading a model and handing it on costs at the least, which its `stats.seconds` leaves out. */
const HANDLING_MS: number = 0.25;
/** The weight of the newest model in the running estimate. */
const SMOOTHING: number = 0.05;

/** A running estimate of a model's time. It starts slow, so that a few hard models are spread over all workers. */
export class Pace {
  private ms: number = CHUNK_MS;

  /** How many models are solved one after another in a chunk's time; 0 if they are slower than that. */
  get run(): number {
    return Math.floor(CHUNK_MS / (this.ms + HANDLING_MS));
  }

  record(outcome: Outcome): void {
    if (outcome.status === 'error') return;
    const { seconds, device } = outcome.stats;
    // On a GPU a model's seconds are its share of a crowd's, and one crowd is work enough for a chunk.
    const ms = Math.max(1000 * seconds, device === 'gpu' ? CHUNK_MS : 0);
    this.ms += SMOOTHING * (ms - this.ms);
  }

  /** For when the models under way are slower than the last that ended. */
  slowDown(): void {
    this.ms = Math.max(this.ms, CHUNK_MS);
  }
}
