import { float64s } from '../../djc/pool.js';
import type { LinearProgram } from '../../exact/backend.js';
import type { ExactSession } from '../../exact/solver.js';
import type { Hull } from '../../relax/hull.js';
import type { Box } from '../../relax/program.js';
import { linearise } from '../cones/outline.js';
import type { Core } from '../core/core.js';
import { MET, Place } from '../kernel.js';
import { Race } from './race.js';
import type { Outline } from './tangents.js';

/**
 * What bounding a node has shown. `closed`: it holds nothing better, that has been learned, and the domain has gone back.
 * `open`: the core's point is the relaxation's solution. `failed`: there is no such point.
 */
export type Verdict = 'closed' | 'open' | 'unbounded' | 'stopped' | 'failed';
/** In the order of the kernel's own. */
export const VERDICTS: readonly Verdict[] = ['closed', 'open', 'unbounded', 'stopped', 'failed'];

/** Work between looks at the clock. */
export const STINT: number = 2e7;
/** Work for each entry of a hull that is built. */
const BUILD_WORK: number = 500;
/** Work for a call of the exact engine, and for each entry of its LP per pivot. */
const EXACT_CALL_WORK: number = 1e5;
const EXACT_PIVOT_WORK: number = 5;

/** The hull of a core's root as an LP, which bounds whatever node the core stands at. */
export class Relaxation {
  readonly hull: Hull;
  /** The hull, and after its columns and rows those that its cones are lifted with. */
  readonly lp: LinearProgram;
  /** A verified bound on the node that was last solved. */
  bound: number = -Infinity;
  /** Whether the kernel holds the duals behind `bound`. */
  hasProof: boolean = false;
  /** Once the meter passes either of these, a solve ends as `stopped`. The first is a heuristic's, the second the task's. */
  until: number = Infinity;
  limit: number = Infinity;
  private readonly tangents: Outline | undefined;
  private readonly race: Race | undefined;
  /** The root's LP may be left and taken up again. */
  private readonly rootRace: Race | undefined;
  private session: ExactSession | undefined;

  /** The root must just have been probed. */
  constructor(readonly core: Core) {
    const { kernel, calls } = core;
    const { hull, lp, outline } = linearise(core);
    this.hull = hull;
    const { cost, lower, upper, rows } = (this.lp = lp);
    const columns = cost.length;
    this.race = Race.of(core, hull);
    this.rootRace = Race.of(core, hull);
    calls.defineColumns(
      columns,
      kernel.putDoubles(cost),
      hull.offset,
      kernel.putDoubles(lower),
      kernel.putDoubles(upper),
    );
    calls.linkColumns();
    calls.createRelaxation(kernel.putRows(rows), 200 + Math.ceil(1.5 * rows.count) + (outline ? 8 : 1) * columns);
    this.tangents = outline?.();
    calls.addWork(BUILD_WORK * (rows.index.length + columns));
  }

  /** Whether the last solution is the kernel's own vertex, which trials of splits and cuts start from. */
  get isAtVertex(): boolean {
    return this.hasProof && this.tangents?.keepsVertices !== false;
  }

  /** Whether one LP is enough to fill a first-order engine. */
  get isLarge(): boolean {
    return this.race !== undefined;
  }

  /** The objective at the last solution: an estimate, never a bound. */
  get objective(): number {
    return this.core.calls.lpObjective();
  }

  /** The bounds of the hull's columns at the present node. */
  get box(): Box {
    const { kernel, calls } = this.core;
    const columns = this.hull.program.cost.length;
    calls.readBox();
    return {
      lower: float64s(kernel.view(Place.columnLower, columns)),
      upper: float64s(kernel.view(Place.columnUpper, columns)),
    };
  }

  /** Bounds the present node. `precise` is for a solution that is to be used as it is. */
  async solve(precise: boolean = false): Promise<Verdict> {
    const { core, tangents } = this;
    // The first-order method knows no cuts.
    const race =
      precise || core.calls.cutsMade() > 0 ? undefined : core.calls.level() === 0 ? this.rootRace : this.race;
    const { calls, run } = core;
    if (!run.uses('tableau')) return this.solveExactly();
    const until = Math.min(this.until, this.limit);
    calls.beginNode(precise);
    if (race !== this.rootRace) race?.begin();
    tangents?.prepare?.();
    for (let round = 0; ;) {
      const [from, before] = [performance.now(), core.work];
      const verdict = VERDICTS[calls.boundNode(Math.min(core.work + STINT, until))];
      run.book('exact', from);
      if (verdict === 'stopped') {
        const won = race && (await this.runRace(race, core.work - before));
        if (won) return won;
        if (core.work < until && (await run.breathe())) continue;
        this.bound = Math.max(calls.proveBound(), race?.bound ?? -Infinity);
        this.hasProof = false;
        return verdict;
      }
      race?.concede();
      race?.begin();
      if (verdict === 'failed' || verdict === 'unbounded') return this.solveExactly();
      this.bound = calls.provedBound();
      this.hasProof = true;
      if (verdict === 'closed' || !tangents?.refine(round++)) return verdict;
      if (!(await run.breathe())) return 'stopped';
    }
  }

  /** Makes a point of the hull's columns the solution, with a bound that has been verified elsewhere. */
  adopt(x: Float64Array, bound: number): void {
    const { kernel, calls } = this.core;
    kernel.view(Place.columns, x.length).set(x);
    calls.takeColumns(calls.addressOf(Place.columns));
    this.bound = bound;
    this.hasProof = false;
  }

  close(): void {
    this.session?.close();
  }

  /** Gives the first-order method its turn. Undefined unless that has settled the node. */
  private async runRace(race: Race, work: number): Promise<Verdict | undefined> {
    const { core } = this;
    const earlier = race.point;
    const finish = await race.turn(work, () => this.box);
    if (race.point && race.point !== earlier) {
      this.adopt(race.point, race.bound);
      if (core.calls.findSplits(MET) === 0) core.offer(core.point, 'the first-order method');
    }
    if (race.bound >= core.cutoff) {
      core.close(race.bound);
      return 'closed';
    }
    if (!finish) return undefined;
    this.adopt(finish.x, finish.bound);
    race.begin();
    return 'open';
  }

  /** The exact engine takes what the kernel's simplex cannot. */
  private async solveExactly(): Promise<Verdict> {
    const { core, hull, box } = this;
    const { run } = core;
    const session = (this.session ??= run.engines.exact.open(hull.program));
    const request = { ...run.limits, cutoff: core.cutoff - hull.offset };
    const { status, bound, x, iterations } = await run.timed('exact', () => session.solve(box, request));
    core.calls.addWork(EXACT_CALL_WORK + EXACT_PIVOT_WORK * this.lp.rows.index.length * (iterations + 10));
    this.bound = bound + hull.offset;
    this.hasProof = false;
    if (status === 'cutoff' || this.bound >= core.cutoff) {
      core.close(this.bound);
      return 'closed';
    }
    if (status === 'unbounded' || status === 'stopped') return status;
    if (!x) return 'failed';
    this.tangents?.touch(x);
    this.adopt(x, this.bound);
    return 'open';
  }
}
