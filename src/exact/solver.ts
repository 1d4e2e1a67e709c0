import type { Box, Program } from '../relax/program.js';

export interface ExactLimits {
  /** On the clock of `performance.now()`; Infinity for none. */
  readonly deadline: number;
  readonly signal?: AbortSignal;
  /** The feasibility tolerance of the points that are returned, where it is to be tighter than the default. */
  readonly tolerance?: number;
}

export interface ContinuousRequest extends ExactLimits {
  /** Work may end as soon as the verified bound reaches this. */
  readonly cutoff?: number;
  /** An estimate of the solution, for the first basis and the first cuts. */
  readonly near?: Float64Array;
}

export interface MixedRequest extends ExactLimits {
  readonly gap: number;
  /** Added to `cost·x` where the relative gap is measured. */
  readonly offset: number;
}

export interface ExactResult {
  /** `stopped` is the deadline or the signal. `unbounded` includes that a feasible point exists. */
  readonly status: 'optimal' | 'infeasible' | 'unbounded' | 'cutoff' | 'stopped' | 'numerics';
  /** A point that meets the box, the rows, the cones and any integrality, as checked in f64. Always there if `optimal`. */
  readonly x?: Float64Array;
  /** A lower bound on `cost·x` at every status: Infinity if infeasible, −Infinity if nothing is known. */
  readonly bound: number;
}

export interface ContinuousResult extends ExactResult {
  /** The duals of `rows` at an optimum, signed so that the reduced costs of a linear program are `cost − Aᵀy`. */
  readonly y?: Float64Array;
}

export interface SessionResult extends ContinuousResult {
  /** Simplex pivots of this call. */
  readonly iterations: number;
}

/** One program in the engine, solved over many boxes. Each solve starts from the last one's basis and cuts. */
export interface ExactSession {
  /** As `solveContinuous`, with this box in place of the program's. */
  solve(box: Box, request: ContinuousRequest): Promise<SessionResult>;
  /** Frees the engine's memory, which the garbage collector does not. */
  close(): void;
}

/** Simplex and MILP behind one interface. Programs may be badly scaled, empty, or have crossed bounds. */
export interface ExactSolver {
  /** For logs and results. */
  readonly name: string;
  /** The bound, and infeasibility, are verified in f64 from duals. */
  solveContinuous(program: Program, request: ContinuousRequest): Promise<ContinuousResult>;
  /** The engine's own branch-and-bound, for linear programs with ordinary numbers. Its point is checked and its bound trusted. */
  solveMixed(program: Program, integer: Uint8Array, request: MixedRequest): Promise<ExactResult>;
  open(program: Program): ExactSession;
}
