// A model that minimises a norm is searched with the square of the norm, which is a sum and so has perspectives.
import type { Minimisation } from '../../djc/minimisation.js';
import type { AffineRows } from '../../djc/rows.js';
import { ONE, columnExpression, combine } from '../../exact/cuts/expression.js';
import { coneOf, normalForm } from '../../exact/cuts/normal-form.js';
import type { Goal } from '../goal.js';
import type { Outcome, Task } from '../task.js';
import { findOffStates } from './off-states.js';

/** An LP cannot tell squares apart that are closer than this. Near 0 that is short of the gap, and the norm takes over. */
const RESOLUTION: number = 1e-9;
/** The norm is measured in this share of what a typical variable can add, which puts the square of a spread-out point near 1. */
const SIZE_SHARE: number = 0.5;
/** Bounds that are this far apart say nothing of a variable's size. */
const LARGEST_WIDTH: number = 1e4;

/** The objective's one variable is held only by a quadratic cone, whose head is r times `size` where it is `origin + unit·r`. */
interface Norm {
  readonly variable: number;
  readonly cone: number;
  readonly size: number;
  readonly origin: number;
  readonly unit: number;
}

/** Of the most that each variable after the head can change an entry by. One with far bounds counts as 1 wide. */
function medianReach({ lower, upper }: Minimisation, { index, value }: AffineRows): number {
  const reaches = new Map<number, number>();
  for (let e = 1; e < index.length; e++) {
    const width = upper[index[e]] - lower[index[e]];
    const reach = Math.abs(value[e]) * (width > 0 && width < LARGEST_WIDTH ? width : 1);
    reaches.set(index[e], Math.max(reach, reaches.get(index[e]) ?? 0));
  }
  return Float64Array.from(reaches.values()).toSorted()[reaches.size >> 1];
}

function findNorm(model: Minimisation): Norm | undefined {
  const { cost, cones, integer, constraints, disjunctions } = model;
  const cone = cones.findIndex(
    ({ type, rows }) => type === 'quadratic' && rows.start[1] === 1 && cost[rows.index[0]] !== 0,
  );
  if (cone < 0) return undefined;
  const { count, index, value, constant } = cones[cone].rows;
  const variable = index[0];
  const others = [constraints, disjunctions.conditions, ...cones.toSpliced(cone, 1).map(({ rows }) => rows)];
  const isAlone = cost.every((c, j) => c === 0 || j === variable) && index.lastIndexOf(variable) === 0;
  if (!isAlone || count < 3 || integer[variable] || !(cost[variable] * value[0] > 0)) return undefined;
  if (others.some((rows) => rows.index.includes(variable))) return undefined;
  const offStates = findOffStates(model);
  if (!index.some((j) => offStates.has(j))) return undefined;
  const size = SIZE_SHARE * medianReach(model, cones[cone].rows);
  return { variable, cone, size, origin: -constant[0] / value[0], unit: size / value[0] };
}

/** A goal as the model sees it in which the variable stands for r², and is the whole objective. */
class SquaredGoal implements Goal {
  /** The model's own objective is `base + rate·r`. */
  private readonly base: number;
  private readonly rate: number;

  constructor(
    private readonly outer: Goal,
    { cost, offset }: Minimisation,
    private readonly norm: Norm,
  ) {
    this.base = offset + cost[norm.variable] * norm.origin;
    this.rate = cost[norm.variable] * norm.unit;
  }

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
    return this.outer.point?.with(this.norm.variable, this.value);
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
    const { outer } = this;
    if (square >= this.squared(outer.value)) return outer.value;
    const bound = this.base + this.rate * Math.sqrt(Math.max(0, square));
    return square >= this.squared(outer.cutoff) ? Math.max(bound, outer.cutoff) : bound;
  }

  private restore(x: Float64Array): Float64Array {
    const { variable, origin, unit } = this.norm;
    return x.with(variable, origin + unit * Math.sqrt(x[variable]));
  }

  private squared(objective: number): number {
    const r = (objective - this.base) / this.rate;
    return r * Math.abs(r);
  }
}

/** Undefined if the model is not of that kind. Where `finished` is false with work to spare, it is to be searched as it is. */
export async function solveSquared(task: Task): Promise<Outcome | undefined> {
  const { model, watch } = task;
  const norm = findNorm(model);
  if (!norm) return undefined;
  const { variable, cone, size, origin, unit } = norm;
  const ends = [model.lower[variable], model.upper[variable]].map((end) => (end - origin) / unit);
  const [least, most] = unit > 0 ? ends : ends.toReversed();
  if (most < 0) return undefined;
  const tail = normalForm(model.cones[cone]).entries.slice(1);
  const entries = [columnExpression(variable), ONE, ...tail.map((row) => combine([row], [1 / size]))];
  const squared: Minimisation = {
    ...model,
    lower: model.lower.with(variable, Math.max(0, least) ** 2),
    upper: model.upper.with(variable, most ** 2),
    cost: model.cost.with(variable, 1),
    offset: 0,
    cones: model.cones.with(cone, coneOf({ entries, powers: [0.5, 0.5] })),
  };
  const goal = new SquaredGoal(task.goal, model, norm);
  const own = await task.solve({
    ...task,
    model: squared,
    goal,
    watch: watch && ((bound, open) => watch(goal.boundFrom(bound), open)),
  });
  const bound = goal.boundFrom(own.bound);
  return { bound, work: own.work, finished: bound >= task.goal.cutoff };
}
