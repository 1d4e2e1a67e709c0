import { type Minimisation, sizeOf } from '../../djc/minimisation.js';
import { POOLED, float64s } from '../../djc/pool.js';
import { type Rows, RowsBuilder } from '../../djc/rows.js';
import { ROUNDING_ROOM } from '../../djc/tolerance.js';
import { initialCuts } from '../../exact/cuts/index.js';
import { type Bounds, type Formulation, allowedTerms, formulate } from '../../relax/formulation.js';
import { type Goal, modestCutoff } from '../goal.js';
import { type Calls, Kernel, Place } from '../kernel.js';
import type { Run } from '../run.js';
import { ObjectiveStep } from './objective-step.js';
import { findResources } from './resources.js';
import { TaskFinder } from './tasks.js';
import { findWhole } from './wholeness.js';

/** Bounds from here on stand for infinity. The search does without them; the check of a point does not. */
const ENDLESS: number = 1e20;
/** Work for one round of propagation, and for each entry of the model beyond that. */
const PROPAGATION_WORK: number = 1e6;
const PROPAGATION_WORK_PER_ENTRY: number = 200;
const BOUND_MARGIN: number = 2e-12;
const LONGEST_NOGOOD: number = 200;
/** Propagation may use this share of the feasibility tolerance, so that what it finds passes the check. */
const TOLERANCE_SHARE: number = 0.1;
/** The coarse tangents of a cone with longer entries cost more to propagate than they deduce. */
const LONGEST_CONE_ENTRY: number = 3;
/** Those of more cones than this would take a second to write down. */
const MOST_CONES: number = 10_000;

function initialBounds({ problem, variables, size }: Formulation, whole: Uint8Array): Bounds {
  const bounds = float64s(2 * size);
  for (let side = 0; side < 2 * variables; side++) {
    const given = side & 1 ? 0 - problem.upper[side >> 1] : problem.lower[side >> 1];
    bounds[side] = given <= -ENDLESS ? -Infinity : whole[side >> 1] ? Math.ceil(given - 1e-9) + 0 : given;
  }
  for (let v = variables; v < size; v++) bounds[2 * v + 1] = -1;
  return bounds;
}

/** The constraints, and the signs and coarse tangents through which cones propagate. */
function propagatedRows({ constraints, cones }: Minimisation): Rows {
  if (cones.length === 0 || cones.length > MOST_CONES) return constraints;
  const rows = new RowsBuilder();
  for (let i = 0; i < constraints.count; i++) rows.copyRow(constraints, i);
  for (const cone of cones) {
    if (cone.rows.index.length > LONGEST_CONE_ENTRY * cone.rows.count) continue;
    const cuts = initialCuts(cone);
    for (let i = 0; i < cuts.count; i++) rows.copyRow(cuts, i);
  }
  return rows.build(POOLED);
}

/** The domain, trail, propagators and nogoods of one model, which every part of its search works on. */
export class Core {
  readonly kernel: Kernel = Kernel.take();
  readonly calls: Calls = this.kernel.calls;
  readonly formulation: Formulation;
  /** The model's entries. */
  readonly size: number;
  /** Only solutions below this are sought. */
  cutoff: number = Infinity;
  /** While this holds, solutions are sought that gain less than the gap too. */
  isModest: boolean = false;
  /** The least bound of any part that was given up below the cutoff. */
  private discarded: number = Infinity;
  private readonly step: ObjectiveStep;
  private followed: number = Infinity;

  constructor(
    readonly model: Minimisation,
    readonly goal: Goal,
    readonly run: Run,
  ) {
    const { kernel, calls } = this;
    const { variables, size, termSide } = (this.formulation = formulate(model));
    const { count, termStart, conditionStart, conditions } = model.disjunctions;
    const whole = findWhole(this.formulation);
    this.size = sizeOf(model);
    this.step = new ObjectiveStep(model, whole);
    const rows = kernel.putRows(propagatedRows(model));
    calls.defineModel(variables, size, kernel.putBytes(whole), kernel.putDoubles(model.cost), model.offset, rows);
    const [starts, sides, firsts] = [termStart, termSide, conditionStart].map((each) => kernel.putInts(each));
    calls.defineTerms(count, starts, sides, firsts, kernel.putRows(conditions));
    calls.setLongestNogood(run.uses('learning') ? LONGEST_NOGOOD : 0);
    const bounds = kernel.putDoubles(initialBounds(this.formulation, whole));
    const budget = PROPAGATION_WORK + PROPAGATION_WORK_PER_ENTRY * this.size;
    calls.createCore(bounds, TOLERANCE_SHARE * run.tolerance, budget, run.uses('propagation'));
    this.follow();
    calls.settleRoot();
  }

  get work(): number {
    return this.calls.work();
  }

  /** Whether nothing is left to search. */
  get isDone(): boolean {
    return this.calls.isRefuted() === 1 || this.cutoff === -Infinity;
  }

  /** A view of the bounds that hold before any decision. */
  get root(): Bounds {
    return this.kernel.view(Place.root, 2 * this.formulation.size);
  }

  get bounds(): Bounds {
    return this.kernel.view(Place.bounds, 2 * this.formulation.size);
  }

  /** A copy of the point that was last found. */
  get point(): Float64Array {
    return float64s(this.kernel.view(Place.point, this.formulation.variables));
  }

  /** Offers a point to the goal, with its integers rounded. Returns whether it is feasible. */
  offer(x: Float64Array, foundBy: string): boolean {
    const { lower, upper, integer } = this.model;
    for (let j = 0; j < x.length; j++)
      x[j] = Math.min(Math.max(integer[j] ? Math.round(x[j]) : x[j], lower[j]), upper[j]) + 0;
    const feasible = this.goal.offer(x, foundBy);
    this.calls.addWork(20 * this.size);
    this.follow();
    return feasible;
  }

  /** Takes in a better solution, whoever has found it. */
  follow(): void {
    const { goal, calls } = this;
    if (!(goal.value < this.followed)) return;
    this.followed = goal.value;
    this.cutoff = Math.min(this.cutoff, this.step.cutoff(this.isModest ? modestCutoff(goal) : goal.cutoff), this.tie);
    if (!goal.point) return;
    calls.setCutoff(this.cutoff);
    this.kernel.doubles.set(goal.point, calls.noteBest() >> 3);
  }

  /** From now on, only solutions that gain the whole gap are sought. */
  endModesty(): void {
    if (!this.isModest) return;
    this.isModest = false;
    this.followed = Infinity;
    this.follow();
  }

  /** Gives up the present node, which has this bound. */
  close(bound: number): void {
    this.discarded = Math.min(this.discarded, bound);
    this.calls.closeHere();
  }

  /** The bound on the whole model, given that on the parts still to be searched. */
  boundWith(open: number): number {
    const bound = this.step.raise(Math.min(open, this.discarded, this.cutoff));
    return bound >= this.tie ? Math.max(bound, this.goal.value) : bound;
  }

  /** From here on, a bound differs from the best value only by its own margin for rounding. */
  private get tie(): number {
    const { value } = this.goal;
    if (!Number.isFinite(value)) return value;
    // Where the constant cancels the rest, the margin must stay within the room that a result has for rounding.
    const terms = Math.abs(value - this.model.offset);
    return value - Math.min(BOUND_MARGIN * terms, Math.max(BOUND_MARGIN * Math.abs(value), ROUNDING_ROOM * terms));
  }

  /** Finds the sets of tasks that cannot overlap. At the root. */
  addResources(): void {
    const { kernel, formulation, model, root } = this;
    const conflicts = new TaskFinder(model, root).conflicts((d) => allowedTerms(formulation, root, d));
    for (const { tasks, lengths } of findResources(conflicts)) {
      const [variables, guards] = [tasks.map(({ variable }) => variable), tasks.map(({ guard }) => guard)];
      this.calls.addResource(
        tasks.length,
        kernel.putInts(variables),
        kernel.putInts(guards),
        kernel.putDoubles(lengths),
      );
    }
  }
}
