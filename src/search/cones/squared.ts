// A model that minimises a norm is searched with the square of the norm, which is a sum and so has perspectives.
import type { Minimisation } from '../../djc/minimisation.js';
import { ONE, combine } from '../../exact/cuts/expression.js';
import { coneOf, normalForm } from '../../exact/cuts/normal-form.js';
import type { Goal } from '../goal.js';
import type { Outcome, Task } from '../task.js';
import { findOffStates } from './off-states.js';

/** An LP cannot tell squares apart that are closer than this. Near 0 that is short of the gap, and the norm takes over. */
const RESOLUTION: number = 1e-9;

/** The objective is `cost·t + offset`, and all that holds t up is a quadratic cone with the head `factor·t`. */
interface Norm {
  readonly variable: number;
  readonly cone: number;
  readonly factor: number;
}

function findNorm(model: Minimisation): Norm | undefined {
  const { cost, cones, integer, constraints, disjunctions } = model;
  const variable = cost.findIndex((c) => c !== 0);
  if (!(cost[variable] > 0) || cost.findLastIndex((c) => c !== 0) !== variable || integer[variable]) return undefined;
  const cone = cones.findIndex(({ rows }) => rows.index.includes(variable));
  if (cone < 0 || cones[cone].type !== 'quadratic') return undefined;
  const { rows } = cones[cone];
  const isHead = rows.start[1] === 1 && rows.index.lastIndexOf(variable) === 0 && rows.constant[0] === 0;
  const others = [constraints, disjunctions.conditions, ...cones.slice(cone + 1).map((each) => each.rows)];
  if (!isHead || !(rows.value[0] > 0) || rows.count < 3 || others.some(({ index }) => index.includes(variable)))
    return undefined;
  const offStates = findOffStates(model);
  return rows.index.some((j) => offStates.has(j)) ? { variable, cone, factor: rows.value[0] } : undefined;
}

/** A goal as the model sees it in which the variable stands for `(t/unit)²`, and is the whole objective. */
class SquaredGoal implements Goal {
  constructor(
    private readonly outer: Goal,
    private readonly model: Minimisation,
    private readonly variable: number,
    private readonly unit: number,
  ) {}

  get value(): number {
    return this.squared(this.outer.value);
  }

  get cutoff(): number {
    return Math.min(this.squared(this.outer.cutoff), this.value - RESOLUTION);
  }

  get allowance(): number {
    return this.outer.point ? this.value - this.cutoff : RESOLUTION;
  }

  get point(): Float64Array | undefined {
    return this.outer.point?.with(this.variable, this.value);
  }

  offer(x: Float64Array, foundBy: string): boolean {
    return this.outer.offer(this.restore(x), foundBy);
  }

  mend(x: Float64Array, foundBy: string): Promise<boolean> {
    return this.outer.mend(this.restore(x), foundBy);
  }

  markUnbounded(): void {
    this.outer.markUnbounded();
  }

  /** The bound on the objective that one on the square gives. */
  boundFrom(square: number): number {
    const { model, outer } = this;
    if (square >= this.squared(outer.value)) return outer.value;
    const bound = model.offset + model.cost[this.variable] * this.unit * Math.sqrt(Math.max(0, square));
    return square >= this.squared(outer.cutoff) ? Math.max(bound, outer.cutoff) : bound;
  }

  private restore(x: Float64Array): Float64Array {
    return x.with(this.variable, this.unit * Math.sqrt(x[this.variable]));
  }

  private squared(objective: number): number {
    const ratio = (objective - this.model.offset) / (this.model.cost[this.variable] * this.unit);
    return ratio * Math.abs(ratio);
  }
}

/** Undefined if the model is not of that kind. Where `finished` is false with work to spare, it is to be searched as it is. */
export async function solveSquared(task: Task): Promise<Outcome | undefined> {
  const { model, watch } = task;
  const norm = findNorm(model);
  if (!norm) return undefined;
  const { variable, cone, factor } = norm;
  const [head, ...tail] = normalForm(model.cones[cone]).entries;
  const largest = model.cones[cone].rows.value.subarray(1).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const size = largest / 4;
  const unit = size / factor;
  const entries = [{ ...head, value: [1] }, ONE, ...tail.map((row) => combine([row], [1 / size]))];
  const square = (bound: number): number => (Math.max(0, bound) / unit) ** 2;
  if (model.upper[variable] < 0) return undefined;
  const squared: Minimisation = {
    ...model,
    lower: model.lower.with(variable, square(model.lower[variable])),
    upper: model.upper.with(variable, square(model.upper[variable])),
    cost: model.cost.with(variable, 1),
    offset: 0,
    cones: model.cones.with(cone, coneOf({ entries, powers: [0.5, 0.5] })),
  };
  const goal = new SquaredGoal(task.goal, model, variable, unit);
  const own = await task.solve({
    ...task,
    model: squared,
    goal,
    watch: watch && ((bound, open) => watch(goal.boundFrom(bound), open)),
  });
  const bound = goal.boundFrom(own.bound);
  return { bound, work: own.work, finished: bound >= task.goal.cutoff };
}
