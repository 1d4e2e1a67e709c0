import { boundsHold, rowHolds } from '../../djc/tolerance.js';
import type { Box } from '../program.js';
import { safeBound } from '../safe-bound.js';
import { PASS_WORK } from './halpern.js';
import { impliedBox } from './implied-box.js';
import { dot, sizeOf } from './linear-program.js';
import type { LinearProgram } from './linear-program.js';

/**
 * A free column's reduced cost can only be 0 up to rounding. Refined duals count as exact once it is this share of its
 * terms, a hundredth of what simplex duals are allowed.
 */
const REFINED_NOISE: number = 1e-11;

/** What has been verified in f64 about a program. Nothing else gets in. */
export class Verified {
  bound: number = -Infinity;
  /** The duals that gave `bound`, or that prove infeasibility if it is Infinity. */
  duals: Float64Array | undefined;
  point: Float64Array | undefined;
  objective: number = Infinity;
  work: number = 0;
  /** The box in which bounds are taken. */
  readonly box: Box;
  private readonly reduced: Float64Array;
  /** The row that failed last, which is likely to fail again. */
  private suspect: number = 0;

  constructor(
    private readonly program: LinearProgram,
    private readonly tolerance: number,
  ) {
    this.box = impliedBox(program);
    this.reduced = new Float64Array(program.cost.length);
  }

  /** Keeps a copy of `x` if it is feasible and the best so far. Returns whether it is feasible. */
  offerPoint(x: Float64Array): boolean {
    const { rows, cost, lower, upper } = this.program;
    for (let k = 0; k < rows.count; k++) {
      if (!rowHolds(rows, this.suspect, x, this.tolerance)) return false;
      if (++this.suspect === rows.count) this.suspect = 0;
    }
    this.work += PASS_WORK * sizeOf(this.program);
    for (let j = 0; j < cost.length; j++) if (!boundsHold(x[j], lower[j], upper[j], this.tolerance)) return false;
    const objective = dot(cost, x);
    if (objective < this.objective) [this.point, this.objective] = [x.slice(), objective];
    return true;
  }

  /**
   * Returns the safe bound from `y`, and keeps it if it is the best so far. `polishedFor` is a box with sides left out,
   * at which polishing has turned the reduced costs away.
   */
  offerDuals(y: Float64Array, polishedFor?: Box): number {
    const bound = this.boundOn(this.program.cost, y, polishedFor);
    if (bound > this.bound) [this.duals, this.bound] = [y.slice(), bound];
    return bound;
  }

  /** Returns whether `y` proves infeasibility. A point that has passed its check stands all the same. */
  offerRay(y: Float64Array, polishedFor?: Box): boolean {
    if (this.point || !(this.boundOn(new Float64Array(this.reduced.length), y, polishedFor) > 0)) return false;
    [this.duals, this.bound] = [y.slice(), Infinity];
    return true;
  }

  private boundOn(cost: Float64Array, y: Float64Array, polishedFor?: Box): number {
    this.work += PASS_WORK * sizeOf(this.program);
    const lp = { cost, rows: this.program.rows };
    return safeBound(lp, polishedFor ?? this.box, y, this.reduced, polishedFor ? REFINED_NOISE : 0);
  }
}
