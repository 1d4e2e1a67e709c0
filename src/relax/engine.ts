/** Stands for an infinite bound or side, since WGSL may assume that there is no infinity. */
export const INFINITE: number = 1e30;

/** A sparse matrix by rows, in f32. */
export interface SparseRows32 {
  readonly count: number;
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float32Array;
}

/**
 * `min cost·x` with `rowLower ≤ Ax ≤ rowUpper`, scaled so that `‖A‖₂ ≤ 1`. It is never changed, so an engine may cache
 * by its identity. The last rows form quadratic cones: there `Ax − rowLower` lies in `{(t, v): t ≥ ‖v‖}`.
 */
export interface ScaledLp {
  /** A by rows. */
  readonly rows: SparseRows32;
  /** A by columns. */
  readonly columns: SparseRows32;
  readonly cost: Float32Array;
  readonly rowLower: Float32Array;
  readonly rowUpper: Float32Array;
  /** Cone k is the rows from `coneStart[k]` up to `coneStart[k + 1]`. With no cones this is `[rows.count]`. */
  readonly coneStart: Int32Array;
}

/** Where a lane starts or ends. Scaled space. */
export interface Iterate {
  readonly x: Float32Array;
  readonly y: Float32Array;
  /** The primal weight ω. */
  readonly weight: number;
}

/**
 * A linear LP seen from an origin `(x₀, y₀)`, so that f32 holds only the way from there. The lane's box, start and result
 * are relative to the origin too, which is also Halpern's anchor. These vectors stand in for the LP's own.
 */
export interface Shift {
  /** `c − Aᵀy₀` */
  readonly cost: Float32Array;
  /** The sides, less `Ax₀`. */
  readonly rowLower: Float32Array;
  readonly rowUpper: Float32Array;
  /** `−y₀`: the dual of a row that is slack. */
  readonly slackDual: Float32Array;
  /** How many iterations have led from the origin to the lane's start. */
  readonly sinceRestart: number;
}

/** One node's LP: the shared matrix with the node's own box. Scaled space; every number is within ±INFINITE. */
export interface Lane {
  readonly lower: Float32Array;
  readonly upper: Float32Array;
  /** Read only. It may be the very object that the engine returned for the parent, and may lie outside the box. */
  readonly start: Iterate;
  /** Stop as soon as the dual bound reaches this. An infeasible lane's bound grows until it does. */
  readonly cutoff: number;
  /** Converged when the duality error is at most `max(tolerance, gapShare·(cutoff − dual))`… */
  readonly tolerance: number;
  readonly gapShare: number;
  /** …and no row, or reduced cost of an unbounded column, is off by more than this. */
  readonly residual: number;
  /** Stop at the first check with at least this many iterations. */
  readonly maxIterations: number;
  /**
   * Spreads this lane, which must be alone in its call, over the whole engine. It makes exactly `maxIterations`
   * iterations, at least one: tests and restarts are the caller's. It is fastest where neighbouring rows, and columns, are of like length.
   */
  readonly shift?: Shift;
}

export type LaneStop = 'converged' | 'cutoff' | 'iterations';

/** What an engine proposes for a lane. None of it is trusted before it has been verified in f64. */
export interface LaneResult extends Iterate {
  readonly stop: LaneStop;
  readonly iterations: number;
  /** Of a lane with a `shift` that has run: Halpern's mean, x and then y, from which a further lane goes on. */
  readonly mean?: Float32Array;
}

/** Solves many LPs at once. A lane's result depends on its LP and itself alone, never on its neighbours or on timing. */
export interface Engine {
  readonly device: 'gpu' | 'cpu';
  /** The adapter or engine, for logs and results. */
  readonly adapter: string;
  /** How many lanes it takes to fill the engine, from one search or from many. */
  readonly capacity: number;
  /**
   * One result for each lane, in order. Calls may overlap, for any LPs, and an engine may gather them into shared
   * dispatches. Once `interrupted` returns true, unfinished lanes stop soon with `iterations`.
   */
  solve(lp: ScaledLp, lanes: readonly Lane[], interrupted?: () => boolean): Promise<LaneResult[]>;
  close(): void;
}

/** An engine can do no more: its device was lost or ran out of memory. */
export class EngineError extends Error {
  override readonly name: string = 'EngineError';
}

/** The constants of the iteration, which every engine takes from here. docs/algorithm.md has the formulas. */
export const ITERATION = {
  /** η: just inside the stability limit of 1/‖A‖₂. */
  step: 0.998,
  /** Iterations between stopping and restart tests; a test costs about one more iteration. */
  checkInterval: 16,
  /** Restart when the fixed-point residual falls to this share of its value at the last restart… */
  sufficientDecay: 0.2,
  /** …or to this share and then rises… */
  necessaryDecay: 0.5,
  /** …or when this share of all iterations has passed since. */
  longestRun: 0.36,
  /** One restart changes ω by at most this factor. */
  weightChange: 4,
  /** ω stays between the inverse of this and this, to keep f32 steps meaningful. */
  weightLimit: 1e5,
  /** A squared move below this is rounding noise, and is counted as this. */
  leastMove: 1e-14,
} as const;
