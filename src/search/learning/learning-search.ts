import { termHolds } from '../../djc/check.js';
import { float64s, int32s } from '../../djc/pool.js';
import { isSet } from '../../relax/formulation.js';
import type { Bounds } from '../../relax/formulation.js';
import { termViolation } from '../confirmer.js';
import type { Context, Strategy } from '../context.js';
import { Domain } from '../domain.js';
import { OBJECTIVE } from '../inequalities.js';
import { NO_CONFLICT, Propagator } from '../propagator.js';
import { Analysis } from './analysis.js';
import { Nogoods } from './nogoods.js';
import { findResources } from './resources.js';
import type { Resource } from './resources.js';

/** Smaller steps are rounding noise, or a cycle that converges for ever. */
const PROGRESS: number = 1e-12;
/** A cycle of precedences pushes bounds round until they meet the horizon; this much work is allowed for that. */
const PROPAGATION_BUDGET: number = 1e6;
/** Work for each entry looked at, and for one call of `advance`, in the units of `Strategy.work`. */
const ENTRY_WORK: number = 8;
const SLICE_WORK: number = 1e6;
const FIRST_RESTART: number = 50;
const RESTART_GROWTH: number = 1.1;
/** Each conflict counts this much more than the one before in choosing what to decide. */
const ACTIVITY_GROWTH: number = 1.05;
const FIRST_NOGOOD_LIMIT: number = 3000;
const NOGOOD_LIMIT_GROWTH: number = 1.05;
const MOST_NOGOODS: number = 1e5;
/** Halvings in the search for the highest bound that propagation alone proves. */
const FLOOR_STEPS: number = 16;

/**
 * 0 if pushing every variable up to its lower bound solves the model once its terms are chosen, 1 if the same holds for
 * upper bounds, otherwise undefined. That is so when costs pull all variables one way and no inequality pushes two back,
 * as in scheduling and packing.
 */
export function restingSide({ inequalities, formulation }: Context): number | undefined {
  const { count, start, side } = inequalities;
  const rests = (parity: number): boolean => {
    for (let i = 0; i < count; i++) {
      let pushed = i === OBJECTIVE ? 1 : 0;
      for (let e = start[i]; e < start[i + 1]; e++)
        if ((side[e] & 1) !== parity && side[e] >> 1 < formulation.variables) pushed++;
      if (pushed > 1) return false;
    }
    return true;
  };
  return formulation.problem.cones.length > 0 ? undefined : [0, 1].find(rests);
}

/** Search by propagation and conflict learning alone, for models that have a `restingSide`. */
export class LearningSearch implements Strategy {
  finished: boolean = false;
  private readonly domain: Domain;
  private readonly propagator: Propagator;
  private readonly nogoods: Nogoods;
  private readonly analysis: Analysis;
  private resources: Resource[] | undefined;
  /** The trail's length before each decision. */
  private readonly levels: number[] = [];
  /** The bounds before any decision. */
  private readonly base: Bounds;
  /** Every variable at its resting bound. */
  private readonly point: Float64Array;
  private readonly activity: Float64Array;
  private bump: number = 1;
  private otherWork: number = 0;
  private restartInterval: number = FIRST_RESTART;
  private nextRestart: number = FIRST_RESTART;
  private nogoodLimit: number = FIRST_NOGOOD_LIMIT;
  /** The incumbent's value when the objective was last limited. */
  private limitedAt: number = NaN;
  /** The same when propagation last failed to settle, as it does round a cycle with no upper bounds. */
  private stuckAt: number = NaN;
  private floor: number = -Infinity;

  constructor(
    private readonly context: Context,
    private readonly resting: number,
  ) {
    const { formulation, inequalities, root, whole } = context;
    const { termStart, count } = formulation.problem.disjunctions;
    this.base = float64s(root);
    this.domain = new Domain(float64s(root), whole);
    this.propagator = new Propagator(inequalities, this.domain, formulation.variables);
    this.propagator.progress = PROGRESS;
    this.nogoods = new Nogoods(this.domain);
    this.analysis = new Analysis(this.propagator, this.nogoods, this.levels, this.base);
    this.point = float64s(formulation.variables);
    this.activity = float64s(count + 1);
    const owner = int32s(formulation.size).fill(count);
    for (let d = 0; d < count; d++)
      for (let t = termStart[d]; t < termStart[d + 1]; t++) owner[formulation.termSide[t] >> 1] = d;
    this.analysis.onBlamed = (side) => (this.activity[owner[side >> 1]] += this.bump);
  }

  get work(): number {
    return ENTRY_WORK * (this.propagator.work + this.nogoods.work + this.otherWork);
  }

  /** Whether it can go on only after another strategy has found a better solution. */
  get stuck(): boolean {
    return this.stuckAt === this.context.incumbent.value;
  }

  get openNodes(): number {
    return this.finished ? 0 : this.levels.length + 1;
  }

  openBound(): number {
    return this.finished ? Infinity : Math.max(this.floor, this.context.formulation.offset + this.leastCost(this.base));
  }

  async advance(): Promise<void> {
    const { run, incumbent } = this.context;
    // The first step only propagates, so that there is a bound to report beside the first solution.
    if (!this.resources) return this.restart();
    for (const stop = this.work + SLICE_WORK; this.work < stop && !this.finished && !this.stuck && run.nodesLeft > 0;) {
      if (incumbent.value !== this.limitedAt || this.analysis.conflicts >= this.nextRestart) this.restart();
      else if (!this.propagate(this.analysis)) this.learn();
      else if (!this.stuck) this.decide();
    }
  }

  private leastCost(bounds: Bounds): number {
    const { start, side, coefficient } = this.context.inequalities;
    let sum = 0;
    for (let e = start[OBJECTIVE]; e < start[OBJECTIVE + 1]; e++) sum += coefficient[e] * bounds[side[e]];
    return sum;
  }

  /** False at a conflict, which is then blamed in `analysis`. */
  private propagate(analysis?: Analysis): boolean {
    const { domain, propagator } = this;
    if (this.levels.length === 0) analysis = undefined;
    for (let length = -1; length < domain.length;) {
      const failed = propagator.propagate(PROPAGATION_BUDGET);
      length = domain.length;
      const violated = failed === NO_CONFLICT ? this.nogoods.propagate() : undefined;
      if (failed === NO_CONFLICT && !violated) {
        if (!propagator.exhausted) continue;
        this.stuckAt = this.context.incumbent.value;
        break;
      }
      analysis?.begin();
      if (violated) analysis?.blameNogood(violated);
      else analysis?.blameInequality(failed);
      return false;
    }
    for (const resource of this.resources ?? []) {
      this.otherWork += resource.size;
      if (resource.overloaded(domain, analysis)) return false;
    }
    if (this.levels.length === 0) this.base.set(domain.bounds);
    return true;
  }

  private backtrack(level: number): void {
    if (level >= this.levels.length) return;
    this.propagator.undo(this.levels[level]);
    this.nogoods.undo(this.levels[level]);
    this.levels.length = level;
  }

  private learn(): void {
    const lesson = this.levels.length > 0 ? this.analysis.conclude() : undefined;
    if (!lesson) return this.finish();
    this.backtrack(lesson.level);
    this.nogoods.learn(lesson.nogood);
    this.otherWork += 8 * lesson.nogood.sides.length;
    if ((this.bump *= ACTIVITY_GROWTH) < 1e100) return;
    for (let d = 0; d < this.activity.length; d++) this.activity[d] /= this.bump;
    this.bump = 1;
  }

  private finish(): void {
    const { incumbent } = this.context;
    incumbent.discard(incumbent.cutoff);
    this.finished = true;
  }

  private restart(): void {
    const { context, domain, propagator, analysis } = this;
    const { incumbent, formulation, root } = context;
    this.backtrack(0);
    this.limitedAt = incumbent.value;
    propagator.limitObjective(incumbent.cutoff - formulation.offset);
    if (!this.resources || propagator.exhausted) propagator.enqueueAll();
    if (!root.every((value, side) => domain.impose(side, value)) || !this.propagate()) return this.finish();
    this.resources ??= findResources(formulation, domain.bounds);
    if (analysis.conflicts < this.nextRestart) return;

    this.nextRestart = analysis.conflicts + (this.restartInterval *= RESTART_GROWTH);
    if (this.nogoods.list.length < this.nogoodLimit) return;
    this.nogoods.reduce();
    this.nogoodLimit = Math.min(MOST_NOGOODS, NOGOOD_LIMIT_GROWTH * this.nogoodLimit) + this.nogoods.list.length / 20;
    this.raiseFloor();
  }

  /** Finds by bisection an objective value that propagation alone refutes, to have a bound to report at a stop. */
  private raiseFloor(): void {
    const { incumbent, formulation } = this.context;
    let high = incumbent.cutoff;
    for (let step = 0; step < FLOOR_STEPS && high < Infinity; step++) {
      const trial = (this.openBound() + high) / 2;
      this.levels.push(this.domain.length);
      this.propagator.limitObjective(trial - formulation.offset);
      if (this.propagate()) high = trial;
      else this.floor = trial;
      this.backtrack(0);
    }
    this.propagator.limitObjective(incumbent.cutoff - formulation.offset);
  }

  /** Chooses a term of the most active disjunction that the resting point misses. If it misses none, it is a solution. */
  private decide(): void {
    const { point, activity, resting } = this;
    const { formulation, incumbent, run } = this.context;
    const { disjunctions } = formulation.problem;
    const { termStart } = disjunctions;
    const { bounds } = this.domain;
    let total = 0;
    for (let j = 0; j < point.length; j++) total += point[j] = resting ? 0 - bounds[2 * j + 1] : bounds[2 * j];
    if (!Number.isFinite(total)) {
      this.stuckAt = incumbent.value;
      return;
    }
    let chosen = -1;
    let most = -1;
    this.otherWork += disjunctions.count >> 1;
    for (let d = 0; d < disjunctions.count; d++) {
      if (activity[d] <= most) continue;
      let met = false;
      for (let t = termStart[d]; !met && t < termStart[d + 1]; t++) met = isSet(bounds, formulation.termSide[t]);
      for (let t = termStart[d]; !met && t < termStart[d + 1]; t++) met = termViolation(disjunctions, t, point) === 0;
      if (met) continue;
      chosen = d;
      most = activity[d];
    }
    if (chosen < 0) {
      this.stuckAt = incumbent.value;
      incumbent.offer(float64s(point), false);
      return;
    }
    run.stats.nodes++;
    this.levels.push(this.domain.length);
    this.domain.set(formulation.termSide[this.preferredTerm(chosen)]);
  }

  /** A term that the incumbent meets, so that the search stays near it; failing that, the one that moves the point least. */
  private preferredTerm(disjunction: number): number {
    const { formulation, incumbent } = this.context;
    const { disjunctions } = formulation.problem;
    let best = -1;
    let least = Infinity;
    for (let t = disjunctions.termStart[disjunction]; t < disjunctions.termStart[disjunction + 1]; t++) {
      if (isSet(this.domain.bounds, formulation.termSide[t] ^ 1)) continue;
      if (incumbent.point && termHolds(formulation.problem, t, incumbent.point)) return t;
      const violation = termViolation(disjunctions, t, this.point);
      if (violation < least) [best, least] = [t, violation];
    }
    return best;
  }
}
