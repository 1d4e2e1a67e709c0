import { ITERATION } from '../engine.js';
import type { Engine } from '../engine.js';
import { Epoch } from './epoch.js';
import type { Squares } from './epoch.js';
import { multiply } from './estimate.js';
import type { Estimate } from './estimate.js';
import { buildFrame } from './frame.js';
import { clamp, sizeOf } from './linear-program.js';
import type { LinearProgram } from './linear-program.js';
import { learnSizes } from './sizes.js';
import type { Sizes } from './sizes.js';
import { WorkingSet } from './working-set.js';

/** An engine call, and so the time between restart tests, is this share of the iterations so far, within limits. */
const CALL_SHARE: number = 1 / 16;
const SHORTEST_CALL: number = 32;
const LONGEST_CALL: number = 128;
/** No call does more work than this, unless it is the shortest. */
const CALL_WORK: number = 1e8;
/** Restart when this share of all iterations has passed. It is below a node's, since here a restart also rescales. */
const LONGEST_RUN: number = 0.25;
/** The share of the way, in logarithms, that a restart moves ω toward `‖Δy‖/‖Δx‖`, and the most that it moves it. */
const WEIGHT_GAIN: number = 0.7;
const WEIGHT_CHANGE: number = 1e3;
/** ω stays within this factor of its first value, even where the iterates run away. */
const WEIGHT_RANGE: number = 1e12;

/** The host's work for each unit of `sizeOf`, counted in nonzeros that an engine passes over in the same time. */
export const PASS_WORK: number = 10;
const FRAME_WORK: number = 40;
/** What a call costs beside its iterations, in iterations. */
const CALL_OVERHEAD: number = 4;
/** The estimate is brought up to date whenever the engine has done the work of this many f64 passes. */
const PASSES_APART: number = 15;

export interface Start {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly sizes: Sizes;
  /** The primal weight ω; by default from the lengths of the cost and the sides. */
  readonly weight?: number;
}

/** `‖c‖/‖b‖` in the frame's space, where a row with no side but 0 counts by its columns' boxes. */
function firstWeight({ cost, rows, lower, upper }: LinearProgram, { frame }: Epoch): number {
  const size = (side: number): number => (Math.abs(side) < Infinity ? Math.abs(side) : Infinity);
  const nearer = (a: number, b: number): number => Math.min(size(a) || Infinity, size(b) || Infinity);
  let costs = 0;
  let sides = 0;
  let boxes = 0;
  for (let k = 0; k < frame.column.length; k++) {
    const j = frame.columnOf[k];
    costs += (cost[j] * frame.column[k]) ** 2;
    const side = nearer(lower[j], upper[j]);
    if (side < Infinity) boxes += (side / frame.column[k]) ** 2;
  }
  for (let k = 0; k < frame.row.length; k++) {
    const side = nearer(rows.lower[frame.rowOf[k]], rows.upper[frame.rowOf[k]]);
    if (side < Infinity) sides += (side * frame.row[k]) ** 2;
  }
  return Math.sqrt(costs / (sides || boxes || 1)) || 1;
}

/** Restarted, reflected Halpern PDHG on one LP. The engine iterates in f32; the point and every decision are here. */
export class Halpern implements Estimate {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly activity: Float64Array;
  readonly reduced: Float64Array;
  readonly sizes: Sizes;
  readonly workingSet: WorkingSet;
  weight: number;
  iterations: number = 0;
  work: number = 0;
  /** Set when the iterates have run away. The estimate stays at the last one that had not. */
  diverged: boolean = false;
  private epoch: Epoch;
  private readonly firstWeight: number;
  private readonly size: number;
  private restartMove: number = Infinity;
  private lastMove: number = Infinity;
  private workAtReading: number = 0;

  constructor(
    readonly program: LinearProgram,
    private readonly engine: Pick<Engine, 'solve'>,
    private readonly expected: Sizes,
    start: Start,
  ) {
    const { lower, upper, rows } = program;
    this.x = start.x.slice();
    for (let j = 0; j < lower.length; j++) this.x[j] = clamp(this.x[j], lower[j], upper[j]);
    this.y = start.y.slice();
    this.activity = new Float64Array(rows.count);
    this.reduced = new Float64Array(lower.length);
    this.sizes = { column: start.sizes.column.slice(), row: start.sizes.row.slice() };
    this.size = sizeOf(program);
    multiply(program, this);
    this.workingSet = new WorkingSet(program, this);
    this.epoch = this.newEpoch();
    this.workingSet.measureBy(this.epoch.frame);
    this.weight = this.firstWeight = start.weight ?? firstWeight(program, this.epoch);
  }

  /** A run on another program with the same matrix. */
  beside(program: LinearProgram, start: Start): Halpern {
    return new Halpern(program, this.engine, this.expected, start);
  }

  /** One call of the engine. Returns whether the estimate has changed. */
  async advance(interrupted: () => boolean): Promise<boolean> {
    const { epoch } = this;
    const { rows, columns } = epoch.frame.lp;
    const each = 2 * rows.index.length + rows.count + columns.count + 1;
    const wanted = Math.min(CALL_SHARE * this.iterations, LONGEST_CALL, CALL_WORK / each);
    const made = await epoch.run(this.engine, this.weight, Math.max(SHORTEST_CALL, Math.round(wanted)), interrupted);
    this.iterations += made;
    this.work += (made + CALL_OVERHEAD) * each;
    if (made === 0) return false;
    if (!(this.length(epoch.drift) < Infinity)) {
      this.diverged = true;
      return false;
    }

    const move = this.length(epoch.step);
    const restart =
      move <= ITERATION.sufficientDecay * this.restartMove ||
      (move <= ITERATION.necessaryDecay * this.restartMove && move > this.lastMove) ||
      epoch.iterations >= LONGEST_RUN * this.iterations;
    this.lastMove = move;
    if (!restart && this.work - this.workAtReading < PASSES_APART * PASS_WORK * this.size) return false;
    epoch.read(this);
    multiply(this.program, this);
    this.work += PASS_WORK * this.size;
    if (restart || this.workingSet.missedMove(this.weight) > move) this.restart();
    this.workAtReading = this.work;
    return true;
  }

  private length([primal, dual]: Squares): number {
    return Math.sqrt(this.weight * primal + dual / this.weight);
  }

  private restart(): void {
    const { frame, latest, drift, step } = this.epoch;
    const [primal, dual] = drift;
    // Where only one side has moved, the ratio says no more than which way to go.
    const balanced = (Math.sqrt(dual / primal) / this.weight) ** WEIGHT_GAIN;
    const most = primal > 0 && dual > 0 ? WEIGHT_CHANGE : ITERATION.weightChange;
    if (primal > 0 || dual > 0) this.weight *= clamp(balanced, 1 / most, most);
    this.weight = clamp(this.weight, this.firstWeight / WEIGHT_RANGE, this.firstWeight * WEIGHT_RANGE);
    this.restartMove = this.length(step);
    this.lastMove = Infinity;
    learnSizes(this.sizes.column, this.expected.column, frame.columnOf, frame.column, latest!.x);
    learnSizes(this.sizes.row, this.expected.row, frame.rowOf, frame.row, latest!.y);
    this.workingSet.choose();
    this.epoch = this.newEpoch();
  }

  private newEpoch(): Epoch {
    const frame = buildFrame(this.program.rows, this.workingSet, this.sizes);
    this.work += PASS_WORK * this.size + FRAME_WORK * frame.lp.rows.index.length;
    return new Epoch(this.program, frame, this);
  }
}
