import type { SolveOptions } from '../djc/options.js';
import type { Problem } from '../djc/problem.js';
import type { Result, Stats } from '../djc/result.js';
import { addWork } from '../djc/work.js';
import type { ContinuousResult } from '../exact/solver.js';
import type { Program } from '../relax/program.js';
import { type Engines, search } from '../search/search.js';

/** A run of short searches never waits for anything, so timers and signals get a turn this often, in milliseconds. */
const TURN: number = 50;
/** The one program behind the duals may run this many milliseconds past the time limit. */
const GRACE: number = 500;

/** Runs the searches of one solve, which share its time limit and signal and add up in its statistics. */
export class Budget {
  readonly warnings: Set<string> = new Set();
  private readonly engines: Engines;
  private readonly options: SolveOptions;
  private readonly started: number = performance.now();
  private readonly deadline: number;
  private lastTurn: number = this.started;
  private total: Stats | undefined;

  constructor(engines: Engines, options: SolveOptions) {
    this.engines = engines;
    this.options = options;
    this.deadline = this.started + 1000 * (options.timeLimit ?? Infinity);
  }

  get spent(): boolean {
    return this.options.signal?.aborted === true || performance.now() >= this.deadline;
  }

  /** The search that the user asked for. */
  async first(problem: Problem): Promise<Result> {
    return this.count(await search(problem, this.engines, this.options));
  }

  /** A search on a derived problem, for `seconds` at most. */
  async further(problem: Problem, seconds: number = Infinity): Promise<Result> {
    if (performance.now() - this.lastTurn > TURN) {
      await new Promise((resolve) => setTimeout(resolve, 0));
      this.lastTurn = performance.now();
    }
    const left = Math.max(0, Math.min(seconds, (this.deadline - performance.now()) / 1000));
    const timeLimit = left < Infinity ? left : undefined;
    return this.count(
      await search(problem, this.engines, { ...this.options, timeLimit, start: undefined, onProgress: undefined }),
    );
  }

  async solveConvex(program: Program, near: Float64Array): Promise<ContinuousResult> {
    const { exact } = this.engines;
    const limits = { deadline: this.deadline + GRACE, signal: this.options.signal };
    if (program.cones.length === 0) return exact.solveContinuous(program, limits);
    // A session has no presolve, whose way back for duals knows nothing of cones.
    const session = exact.open(program);
    try {
      return await session.solve(program, { ...limits, near });
    } finally {
      session.close();
    }
  }

  /** The result with the statistics and warnings of all the work. */
  finish(result: Result): Result {
    const stats = { ...(this.total ?? result.stats), seconds: (performance.now() - this.started) / 1000 };
    return { ...result, stats, ...(this.warnings.size > 0 && { warnings: [...this.warnings] }) };
  }

  private count(result: Result): Result {
    const { total } = this;
    for (const warning of result.warnings ?? []) this.warnings.add(warning);
    if (total) addWork(total, result.stats);
    else this.total = structuredClone(result.stats);
    return result;
  }
}
