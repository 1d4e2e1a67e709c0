import { POOLED, float32s, float64s } from '../../djc/pool.js';
import { type Rows, RowsBuilder } from '../../djc/rows.js';
import { type Engine, INFINITE, type Iterate, type Lane, type LaneResult } from '../../relax/engine.js';
import { conicLp, moveIntoDualCones } from '../../relax/quadratic-cones.js';
import { type Scaling, finite, scaleLp } from '../../relax/scaling.js';
import { Place } from '../kernel.js';
import { type Relaxation, VERDICTS, type Verdict } from './relaxation.js';

/** How closely a lane is solved. */
export interface Accuracy {
  /** The share of a condition's range, or the distance from a whole number, within which it counts as met. */
  readonly met: number;
  /** The largest violation of a scaled row. */
  readonly residual: number;
  readonly maxIterations: number;
  /** The bound may be short by this share of its distance to the cutoff, or with none by this share of a typical cost. */
  readonly gapShare: number;
  readonly costShare: number;
}

/** Closer would not prune, and rarely split better. */
export const ROUGH: Accuracy = { met: 5e-3, residual: 1e-2, maxIterations: 256, gapShare: 0.2, costShare: 0.02 };
/** The root starts cold, and every other node gains from where it ends. */
export const FIRST: Accuracy = { ...ROUGH, residual: 1e-3, maxIterations: 3000, gapShare: 0.01 };
export const FINE: Accuracy = { met: 2e-4, residual: 1e-4, maxIterations: 3000, gapShare: 0, costShare: 2e-4 };

/** No bound needs to be closer than this share of the gap that counts as closed. */
const ALLOWANCE_SHARE: number = 0.2;
/** A lane aims this share of the objective's size past the cutoff, so that f32 rounding seldom claims what f64 refuses. */
const CUTOFF_MARGIN: number = 1e-6;
/** How far past the dearest point of its box, in scaled space, a lane's bound must be to count as infeasible. */
const INFEASIBLE_MARGIN: number = 1e-2;
/** Work for each entry of the LP: to scale it, and for one iteration. */
const SCALING_WORK: number = 100;
const ITERATION_WORK: number = 0.4;

/** The hull's rows, and the cuts that simplex is using, but for those on lifted columns. */
function rowsWithCuts({ core, hull }: Relaxation): Rows {
  const { kernel, calls } = core;
  const { rows, cost } = hull.program;
  if (calls.cutsMade() === 0) return rows;
  const all = new RowsBuilder();
  for (let i = 0; i < rows.count; i++) all.copyRow(rows, i);
  for (let slot = 0; slot < calls.lpRows(); slot++) {
    const row = kernel.int(Place.poolRowIn, slot);
    if (row < calls.firstCut()) continue;
    const first = kernel.int(Place.poolStart, row);
    const index = Array.from({ length: kernel.int(Place.poolStart, row + 1) - first }, (_, k) =>
      kernel.int(Place.poolIndex, first + k),
    );
    if (index.some((j) => j >= cost.length)) continue;
    index.forEach((j, k) => all.add(j, kernel.double(Place.poolValue, first + k)));
    all.finishRow(kernel.double(Place.poolLower, row), kernel.double(Place.poolUpper, row));
  }
  return all.build(POOLED);
}

/** A relaxation as the first-order engines take it: turns nodes into lanes, and what comes back into verified facts. */
export class Lanes {
  readonly cold: Iterate;
  private readonly scaling: Scaling;
  /** Where boxes and proposals pass through the kernel's memory, in units of 4 bytes. */
  private readonly staging: number;
  private floats: Float32Array = new Float32Array(0);

  constructor(
    private readonly relaxation: Relaxation,
    private readonly engine: Engine,
  ) {
    const { kernel, calls } = relaxation.core;
    const { program } = relaxation.hull;
    const lp = conicLp({ ...program, rows: rowsWithCuts(relaxation) });
    const { row, column, objective } = (this.scaling = scaleLp(lp, program));
    // The engines take quadratic cones as they are, so the lifted columns are left at 0.
    const factors = float64s(relaxation.lp.cost.length).fill(Infinity);
    factors.set(column);
    calls.defineLanes(
      kernel.putRows(lp.rows),
      kernel.putDoubles(factors),
      kernel.putDoubles(row.map((factor) => factor * objective)),
    );
    calls.addWork(SCALING_WORK * lp.rows.index.length);
    this.staging = calls.reserve(4 * (2 * factors.length + row.length)) >> 2;
    this.cold = { x: new Float32Array(column.length), y: new Float32Array(row.length), weight: 1 };
  }

  /** The node that the core stands at. */
  write(start: Iterate, accuracy: Accuracy): Lane {
    const { relaxation, scaling, staging } = this;
    const { core, hull, lp } = relaxation;
    const { objective, column } = scaling;
    const dearest = core.calls.writeLane(4 * staging) + INFEASIBLE_MARGIN * objective;
    const both = float32s(this.memory.subarray(staging, staging + lp.cost.length + column.length));
    const wanted = Math.min(core.cutoff, dearest) - hull.offset;
    const cutoff = finite((wanted + CUTOFF_MARGIN * Math.abs(wanted)) / objective);
    const hasCutoff = core.cutoff < Infinity && cutoff < INFINITE;
    return {
      lower: both.subarray(0, column.length),
      upper: both.subarray(lp.cost.length),
      start,
      cutoff,
      tolerance: hasCutoff ? finite((ALLOWANCE_SHARE * core.goal.allowance) / objective) : accuracy.costShare,
      gapShare: hasCutoff ? accuracy.gapShare : 0,
      residual: accuracy.residual,
      maxIterations: accuracy.maxIterations,
    };
  }

  async solve(lanes: readonly Lane[]): Promise<LaneResult[]> {
    const { run, calls } = this.relaxation.core;
    const { lp } = this.scaling;
    const results = await run.timed('firstOrder', () => this.engine.solve(lp, lanes, run.interrupted));
    for (const { iterations } of results) {
      run.stats.firstOrderIterations += iterations;
      calls.addWork(ITERATION_WORK * iterations * (lp.rows.index.length + 2 * (lp.rows.count + lp.cost.length)));
    }
    return results;
  }

  /** Verifies a proposal for the node that the core stands at, whatever is in it. */
  take({ x, y }: Iterate): Verdict {
    const { relaxation, staging, memory } = this;
    const { calls } = relaxation.core;
    const duals = staging + relaxation.lp.cost.length;
    memory.set(x, staging);
    memory.set(y, duals);
    const { coneStart } = this.scaling.lp;
    if (coneStart.length > 1) moveIntoDualCones(memory.subarray(duals, duals + y.length), coneStart);
    const verdict = VERDICTS[calls.takeProposal(4 * staging, 4 * duals)];
    relaxation.hasProof = verdict === 'open';
    relaxation.bound = verdict === 'open' ? calls.provedBound() : -Infinity;
    return verdict;
  }

  private get memory(): Float32Array {
    return this.floats.length > 0
      ? this.floats
      : (this.floats = new Float32Array(this.relaxation.core.kernel.ints.buffer));
  }
}
