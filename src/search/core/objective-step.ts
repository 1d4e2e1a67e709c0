import type { Minimisation } from '../../djc/minimisation.js';
import { commonStep } from '../../presolve/lattice.js';

/** Where rounding may move a value by more than this share of a step, the step is of no use. */
const MOST_SLACK: number = 0.1;

/** The step between the values that an objective takes when all its variables are whole. */
export class ObjectiveStep {
  private readonly step: number;
  private readonly offset: number;

  constructor({ cost, offset }: Minimisation, whole: Uint8Array) {
    this.step = cost.every((c, j) => c === 0 || whole[j]) ? commonStep(cost) : 0;
    this.offset = offset;
  }

  /** A cutoff that keeps every value below this one. */
  cutoff(given: number): number {
    const slack = this.slack(given);
    return slack < MOST_SLACK ? Math.min(given, this.offset + this.step * (this.steps(given) - 1 + 2 * slack)) : given;
  }

  /** The least value that a bound allows. */
  raise(bound: number): number {
    return this.slack(bound) < MOST_SLACK ? this.offset + this.step * this.steps(bound) : bound;
  }

  private steps(value: number): number {
    return Math.ceil((value - this.offset) / this.step - this.slack(value));
  }

  /** The share of a step that rounding may have moved a value by. Infinity or NaN if there is no step. */
  private slack(value: number): number {
    return 1e-7 + (1e-12 * Math.abs(value - this.offset) + 1e-15 * Math.abs(this.offset)) / this.step;
  }
}
