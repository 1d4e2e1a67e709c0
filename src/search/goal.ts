import type { Reduced } from '../presolve/rebuild.js';

/** The search closes a little more than the gap, so that neither rounding nor a tie can reopen it. */
const GAP_USED: number = 0.99;
/** Values that differ by this share of the gap are a tie. */
const TIE: number = 0.005;
const MODEST_SHARE: number = 0.05;
/** From a gap of 1 on, a better solution could have a higher cutoff than a worse one. */
const WIDEST_GAP: number = 0.999;

/** What a search works for. Values are minimised and include the constant, so presolve leaves them as they are. */
export interface Goal {
  /** Of the best checked solution; Infinity if there is none, and −Infinity once the model is known to be unbounded. */
  readonly value: number;
  /** That solution, over the variables of the model that is searched. */
  readonly point: Float64Array | undefined;
  /** The gap that counts as closed at `value`. */
  readonly allowance: number;
  /** A part of the search space with at least this bound needs no more search. */
  readonly cutoff: number;
  /** Checks a point, and keeps it if it is the best so far. Returns whether it is feasible. */
  offer(x: Float64Array, foundBy: string): boolean;
  /** For a solution that fails the check only by what presolve has rounded: offers the best one with the same choices. */
  mend(x: Float64Array, foundBy: string): Promise<boolean>;
  markUnbounded(): void;
}

/** A cutoff for those who look for solutions: where the gap is wide, one gain seldom spans it, but several do. */
export function modestCutoff({ value, cutoff }: Goal): number {
  return Number.isFinite(value) ? value - MODEST_SHARE * (value - cutoff) : cutoff;
}

export interface Gaps {
  readonly gap: number;
  readonly absoluteGap: number;
}

/** The best solution of a model, by that model's own check. */
export class Incumbent implements Goal {
  value: number = Infinity;
  point: Float64Array | undefined;
  cutoff: number = Infinity;
  onImproved: ((foundBy: string) => void) | undefined;

  /** `evaluate` gives Infinity for a point that fails the check. `solveNear` solves the model with a point's choices. */
  constructor(
    private readonly evaluate: (x: Float64Array) => number,
    private readonly gaps: Gaps,
    private readonly solveNear?: (x: Float64Array) => Promise<Float64Array | undefined>,
  ) {}

  get allowance(): number {
    const { gap, absoluteGap } = this.gaps;
    return Math.max(absoluteGap, this.point ? Math.min(gap, WIDEST_GAP) * Math.abs(this.value) : 0);
  }

  offer(x: Float64Array, foundBy: string): boolean {
    const value = this.evaluate(x);
    if (value < this.value) {
      this.point = x;
      this.value = value;
      this.cutoff = Math.min(this.cutoff, value - GAP_USED * this.allowance);
      this.onImproved?.(foundBy);
    }
    return value < Infinity;
  }

  async mend(x: Float64Array, foundBy: string): Promise<boolean> {
    const mended = await this.solveNear?.(x);
    return mended !== undefined && this.offer(mended, foundBy);
  }

  /** Takes a clean vertex in place of a point that is better only by the error left in it. */
  replace(x: Float64Array, foundBy: string, bound: number): void {
    const value = this.evaluate(x);
    if (
      Math.abs(value - this.value) <= TIE * this.allowance ||
      (value > this.value && value - bound <= GAP_USED * this.allowance)
    ) {
      this.point = x;
      this.value = value;
    } else this.offer(x, foundBy);
  }

  markUnbounded(): void {
    this.value = this.cutoff = -Infinity;
    this.point = undefined;
  }
}

/** A goal as a reduced model sees it. */
export class ReducedGoal implements Goal {
  private own: Float64Array | undefined;
  /** The outer goal's point that `own` stands for. */
  private seen: Float64Array | undefined;

  /** With `foundBy` it is a heuristic's, which takes the credit for every solution and is glad of any small gain. */
  constructor(
    private readonly outer: Goal,
    private readonly reduced: Reduced,
    private readonly foundBy?: string,
  ) {}

  get value(): number {
    return this.outer.value;
  }

  get allowance(): number {
    return this.outer.allowance;
  }

  get cutoff(): number {
    return this.foundBy ? modestCutoff(this.outer) : this.outer.cutoff;
  }

  get point(): Float64Array | undefined {
    const { point } = this.outer;
    if (point !== this.seen) this.own = point && this.reduced.project(point);
    this.seen = point;
    return this.own;
  }

  offer(x: Float64Array, foundBy: string): boolean {
    const { outer } = this;
    const before = outer.value;
    const feasible = outer.offer(this.reduced.restore(x), this.foundBy ?? foundBy);
    if (outer.value < before) [this.own, this.seen] = [x, outer.point];
    return feasible;
  }

  mend(x: Float64Array, foundBy: string): Promise<boolean> {
    return this.outer.mend(this.reduced.restore(x), this.foundBy ?? foundBy);
  }

  markUnbounded(): void {
    this.outer.markUnbounded();
  }
}
