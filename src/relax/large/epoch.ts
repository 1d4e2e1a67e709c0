import { INFINITE } from '../engine.js';
import type { Engine, Lane, LaneResult, Shift } from '../engine.js';
import { finite } from '../scaling.js';
import type { Estimate } from './estimate.js';
import type { Frame } from './frame.js';
import { clamp } from './linear-program.js';
import type { LinearProgram } from './linear-program.js';

/** Squared lengths of a primal and a dual vector in a frame's space. */
export type Squares = readonly [primal: number, dual: number];

/** The squared lengths of `next`, and of the step that led to it. `mean` is `keep·(2·next − before)`. */
function measure(next: Float32Array, mean: Float32Array, keep: number): [drift: number, step: number] {
  const undo = 1 / keep;
  let drift = 0;
  let step = 0;
  for (let k = 0; k < next.length; k++) {
    drift += next[k] ** 2;
    step += (mean[k] * undo - next[k]) ** 2;
  }
  return [drift, step];
}

/**
 * The iterations from one restart to the next. Their origin is the restart's f64 point, and the engine sees only the
 * residuals there, so each epoch is a round of iterative refinement and f32 sets no limit to the accuracy.
 */
export class Epoch {
  iterations: number = 0;
  /** The last iterate, relative to the origin. */
  latest: LaneResult | undefined;
  /** Its distance from the origin, and the last step. */
  drift: Squares = [0, 0];
  step: Squares = [0, 0];
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  private readonly box: Pick<Lane, 'lower' | 'upper'>;
  private readonly shift: Omit<Shift, 'sinceRestart'>;

  constructor(
    private readonly program: LinearProgram,
    readonly frame: Frame,
    origin: Estimate,
  ) {
    const { columnOf, rowOf, column, row } = frame;
    const [lower, upper, cost] = [0, 1, 2].map(() => new Float32Array(column.length));
    const [rowLower, rowUpper, slackDual] = [0, 1, 2].map(() => new Float32Array(row.length));
    this.x = new Float64Array(column.length);
    this.y = new Float64Array(row.length);
    for (let k = 0; k < column.length; k++) {
      const j = columnOf[k];
      this.x[k] = origin.x[j];
      lower[k] = finite((program.lower[j] - origin.x[j]) / column[k]);
      upper[k] = finite((program.upper[j] - origin.x[j]) / column[k]);
      cost[k] = finite(origin.reduced[j] * column[k]);
    }
    for (let k = 0; k < row.length; k++) {
      const i = rowOf[k];
      this.y[k] = origin.y[i];
      rowLower[k] = finite((program.rows.lower[i] - origin.activity[i]) * row[k]);
      rowUpper[k] = finite((program.rows.upper[i] - origin.activity[i]) * row[k]);
      slackDual[k] = finite(-origin.y[i] / row[k]);
    }
    this.box = { lower, upper };
    this.shift = { cost, rowLower, rowUpper, slackDual };
  }

  /** Runs on for `count` iterations, and returns how many were made. */
  async run(engine: Pick<Engine, 'solve'>, weight: number, count: number, interrupted: () => boolean): Promise<number> {
    const columns = this.x.length;
    const from = this.latest?.mean ?? new Float32Array(columns + this.y.length);
    const lane: Lane = {
      ...this.box,
      start: { x: from.subarray(0, columns), y: from.subarray(columns), weight },
      shift: { ...this.shift, sinceRestart: this.iterations },
      maxIterations: count,
      cutoff: INFINITE,
      tolerance: 0,
      gapShare: 0,
      residual: 0,
    };
    const [result] = await engine.solve(this.frame.lp, [lane], interrupted);
    if (!result.mean) return 0;
    this.latest = result;
    this.iterations += result.iterations;
    const keep = this.iterations / (this.iterations + 1);
    const primal = measure(result.x, result.mean.subarray(0, columns), keep);
    const dual = measure(result.y, result.mean.subarray(columns), keep);
    this.drift = [primal[0], dual[0]];
    this.step = [primal[1], dual[1]];
    return result.iterations;
  }

  /** Writes the last iterate to an estimate. What is on a bound, or a slack row's dual, is so exactly. */
  read(estimate: Estimate): void {
    if (!this.latest) return;
    const { x, y } = this.latest;
    const { columnOf, rowOf, column, row } = this.frame;
    const { lower, upper, rows } = this.program;
    const { box, shift } = this;
    for (let k = 0; k < x.length; k++) {
      const j = columnOf[k];
      const value = x[k] <= box.lower[k] ? lower[j] : x[k] >= box.upper[k] ? upper[j] : this.x[k] + x[k] * column[k];
      estimate.x[j] = clamp(value, lower[j], upper[j]);
    }
    for (let k = 0; k < y.length; k++) {
      const i = rowOf[k];
      const value = y[k] === shift.slackDual[k] ? 0 : this.y[k] + y[k] * row[k];
      estimate.y[i] = Math.abs(value > 0 ? rows.lower[i] : rows.upper[i]) < Infinity ? value : 0;
    }
  }
}
