import type { Engines } from '../batch/engines/engines.js';
import { openExecutor } from '../batch/run/choosing.js';
import type { Crew } from '../batch/run/crew.js';
import { type Executor, MOST_BYTES_IN_HAND } from '../batch/run/in-order.js';
import { type Outcome, jobSize } from '../batch/job.js';
import { prepareThreads } from '../batch/node/placement.js';
import { Pool } from '../batch/node/pool.js';
import { Pace } from './pace.js';
import type { Chunk, Header, Reply } from './wire.js';

/** Outcomes that end within this time of each other travel together. */
const REPORT_MS: number = 50;
/** A chunk that is still here by now has met slow models, and those that have not begun are offered to other workers. */
const OVERDUE_MS: number = 2000;

type News = Pick<Reply, 'outcomes' | 'returned'>;

interface Holding {
  readonly since: number;
  unfinished: number;
  /** Ends it with the outcomes that there are. */
  readonly end: () => void;
}

/** A worker's threads for one batch. Its chunks share them, so the end of one overlaps with the start of the next. */
export class BatchSolver {
  private readonly pool: Executor;
  private readonly header: Header;
  private readonly stopping: AbortController;
  private readonly pace: Pace = new Pace();
  private readonly holdings: Set<Holding> = new Set();
  private submitted: number = 0;
  private unfinished: number = 0;
  private bytes: number = 0;

  /** Rejects if the batch asks for a GPU that is not there. */
  static async open(header: Header, engines: Engines, threads: number): Promise<BatchSolver> {
    const crew: Crew = {
      threads,
      prepare: (plan) => prepareThreads(threads, engines, plan),
      open: async (plan, settings) => new Pool(engines, threads, plan, settings),
    };
    const stopping = new AbortController();
    const pool = await openExecutor(crew, { ...header, signal: stopping.signal }, engines.platform.cores);
    return new BatchSolver(header, pool, stopping);
  }

  private constructor(header: Header, pool: Executor, stopping: AbortController) {
    this.header = header;
    this.pool = pool;
    this.stopping = stopping;
  }

  /** How many models it solves at once. */
  get width(): number {
    return Math.max(this.pool.capacity ?? 1, 1);
  }

  get idle(): boolean {
    return this.holdings.size === 0;
  }

  /** The share of the worker that it takes up. Quick models are held in reserve; slow ones are left to other workers. */
  get load(): number {
    const byCount = this.unfinished / (this.width * (1 + this.pace.run));
    return this.unfinished < this.width ? byCount : Math.max(byCount, this.bytes / MOST_BYTES_IN_HAND);
  }

  /** Gives news to `report` as it comes, and resolves with the last. `onRoom` is called as the load falls. */
  solve(jobs: Chunk['jobs'], report: (news: News) => void, onRoom: () => void): Promise<News> {
    const outcomes: [number, Outcome][] = [];
    const returned: number[] = [];
    let timer: NodeJS.Timeout | undefined;
    let holding: Holding;
    function flush(): void {
      timer = undefined;
      report({ outcomes: outcomes.splice(0), returned: returned.splice(0) });
    }
    return new Promise<News>((resolve, reject) => {
      holding = { since: performance.now(), unfinished: jobs.length, end: () => resolve({ outcomes }) };
      this.holdings.add(holding);
      if (jobs.length === 0) holding.end();
      for (const [index, job] of jobs) {
        this.submit(job).then((outcome) => {
          if (outcome) outcomes.push([index, outcome]);
          else returned.push(index);
          if (--holding.unfinished === 0) holding.end();
          else if (this.holdings.has(holding)) timer ??= setTimeout(flush, REPORT_MS);
          onRoom();
        }, reject);
      }
    }).finally(() => {
      clearTimeout(timer);
      this.holdings.delete(holding);
    });
  }

  /** Gives up the models that have not begun. */
  withdraw(): void {
    this.pool.withdraw?.();
  }

  withdrawIfOverdue(): void {
    const overdue = [...this.holdings].filter(({ since }) => performance.now() - since > OVERDUE_MS);
    if (overdue.reduce((sum, { unfinished }) => sum + unfinished, 0) > this.width) this.withdraw();
  }

  /** Ends the models under way with their best points. */
  stop(): void {
    this.stopping.abort();
  }

  /** Drops the models under way. */
  close(): void {
    this.pool.close();
    for (const { end } of this.holdings) end();
  }

  private async submit(job: Chunk['jobs'][number][1]): Promise<Outcome | undefined> {
    const size = jobSize(job, this.header.base);
    this.unfinished++;
    this.bytes += size;
    try {
      const outcome = await this.pool.submit(job, this.submitted++);
      if (outcome) this.pace.record(outcome);
      return outcome;
    } finally {
      this.unfinished--;
      this.bytes -= size;
    }
  }
}
