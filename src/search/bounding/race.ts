import { DEFAULT_GAP } from '../../djc/options.js';
import type { Engine } from '../../relax/engine.js';
import type { Hull } from '../../relax/hull.js';
import { LargeLp } from '../../relax/large/large-lp.js';
import type { Box } from '../../relax/program.js';
import type { Core } from '../core/core.js';

/** Simplex is left alone on an LP with fewer entries. */
const FEWEST_ENTRIES: number = 3e4;
/** Work for each entry that simplex has to itself, unless it has lost the last race or the user has chosen the engine. */
const HEAD_START: number = 700;
const SHORT_START: number = 50;
/** At the root of a tree, where simplex must follow in any case. */
const LONG_START: number = 2500;
/** The first-order method's work for each unit of simplex's: at first, and at most, as simplex fails to finish. */
const FIRST_RATIO: number = 0.5;
const LARGEST_RATIO: number = 8;
/** Past this work for each entry the method is no likely winner either, and unless it was chosen the two share alike. */
const LONG_RUN: number = 15000;
/** From a solution, simplex has this many times the work of the race, and this share of that for its first factors. */
const CROSSOVER_RATIO: number = 2;
const FACTOR_SHARE: number = 0.05;
/** The shares of the gap that a point may leave open, and a bound that the search goes on from. */
const POINT_SHARE: number = 0.9;
const BOUND_SHARE: number = 0.3;

/** What the first-order method has found for a node. Infinity is a proof that it is empty. */
export interface Finish {
  readonly x: Float64Array;
  readonly bound: number;
}

/** Races the first-order method against simplex on one large LP at a time. */
export class Race {
  /** Verified, for the node at hand. */
  bound: number = -Infinity;
  private lp: LargeLp | undefined;
  private simplexWork: number = 0;
  private isFavoured: boolean;
  /** The work that simplex has left to finish from a solution. */
  private grace: number | undefined;
  private start: { x: Float64Array; y: Float64Array } | undefined;

  private constructor(
    private readonly core: Core,
    private readonly hull: Hull,
    private readonly engine: Engine,
  ) {
    this.isFavoured = core.run.waves !== undefined;
  }

  static of(core: Core, hull: Hull): Race | undefined {
    const engine = core.run.firstOrder;
    const { rows, cones } = hull.program;
    return engine && cones.length === 0 && rows.index.length >= FEWEST_ENTRIES
      ? new Race(core, hull, engine)
      : undefined;
  }

  begin(): void {
    this.lp = undefined;
    this.simplexWork = 0;
    this.bound = -Infinity;
  }

  /** Notes that simplex has finished first. */
  concede(): void {
    if (this.lp) this.isFavoured = false;
  }

  /** Takes a turn after simplex has done so much work without finishing. */
  async turn(work: number, box: () => Box): Promise<Finish | undefined> {
    const { core, hull } = this;
    const { run, calls } = core;
    const entries = hull.program.rows.index.length;
    const headStart = entries * (this.needsBasis ? LONG_START : HEAD_START);
    this.simplexWork += work;
    const past = this.simplexWork - (this.isFavoured ? SHORT_START * entries : headStart);
    if (past <= 0) return undefined;
    const lp = (this.lp ??= this.open(box()));
    const most = lp.work > LONG_RUN * entries && !run.waves ? 1 : LARGEST_RATIO;
    const ratio = this.isFavoured ? most : Math.min(most, FIRST_RATIO * (this.simplexWork / headStart) ** 4);
    for (const end = lp.work + ratio * work; lp.state === 'running' && lp.work < end && (await run.breathe());) {
      const { work: before, iterations, engineSeconds } = lp;
      await lp.step(run.interrupted);
      calls.addWork(lp.work - before);
      run.stats.firstOrderIterations += lp.iterations - iterations;
      run.stats.phases.firstOrder += lp.engineSeconds - engineSeconds;
      this.bound = lp.bound + hull.offset;
      if (this.bound >= core.cutoff) break;
    }
    if (lp.state !== 'solved' && this.bound < core.cutoff) return undefined;
    if (this.bound < core.cutoff && this.leavesToSimplex(lp, work)) return undefined;
    this.isFavoured = true;
    if (this.bound < core.cutoff && !(this.start && lp.point)) this.start = { x: lp.x, y: lp.y };
    return { x: lp.point ?? lp.x, bound: this.bound };
  }

  /** The best point so far that meets the LP's rows. */
  get point(): Float64Array | undefined {
    return this.lp?.point;
  }

  /** Cuts and warm starts need one, at the root of a tree. */
  private get needsBasis(): boolean {
    const { calls } = this.core;
    return calls.level() === 0 && calls.openChoices() > 0;
  }

  /** Where a basis is needed, simplex gets one try to finish from the solution. */
  private leavesToSimplex(lp: LargeLp, work: number): boolean {
    const { calls, kernel } = this.core;
    if (this.grace === 0 || !this.needsBasis) return false;
    if (this.grace === undefined) {
      const grace = CROSSOVER_RATIO * (lp.work + this.simplexWork);
      const until = calls.work() + FACTOR_SHARE * grace;
      this.grace = calls.crossOver(kernel.putDoubles(lp.x), kernel.putDoubles(lp.y), until) ? grace : 0;
    } else this.grace = Math.max(0, this.grace - work);
    if (this.grace === 0) calls.dropBasis();
    return this.grace > 0;
  }

  private open(box: Box): LargeLp {
    const { core, hull, engine, start } = this;
    const { run, goal } = core;
    const wantsPoint = core.calls.openChoices() === 0;
    const share = wantsPoint ? POINT_SHARE : BOUND_SHARE;
    return new LargeLp({ ...hull.program, ...box }, engine, {
      gap: share * (run.options.gap ?? DEFAULT_GAP),
      absoluteGap: share * (goal.point ? 0 : goal.allowance),
      tolerance: 0.5 * run.tolerance,
      offset: hull.offset,
      wantsPoint,
      start,
      finish: async (lp) =>
        (await run.timed('exact', () => run.engines.exact.solveContinuous({ ...lp, cones: [] }, run.limits))).x,
    });
  }
}
