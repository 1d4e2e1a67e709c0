import type { Rows } from '../djc/rows.js';
import type { Box } from '../relax/program.js';

/** Minimise `cost·x` over the box and the rows. */
export interface LinearProgram extends Box {
  readonly cost: Float64Array;
  readonly rows: Rows;
}

/** Polled during long work, which ends as soon as this returns true. Once true, it stays true. */
export type Halt = () => boolean;

/** `fresh` ignores the present basis and uses the engine's own presolve and first basis. It never says `infeasible`. */
export type Method = 'primal' | 'dual' | 'fresh';

export interface SimplexSettings {
  readonly method: Method;
  /** For both primal and dual feasibility. */
  readonly tolerance: number;
  /** The dual method may end when its objective reaches this. */
  readonly cutoff: number;
  readonly iterations: number;
  readonly halt: Halt;
}

/** What the engine claims. `unbounded` is only that there is a ray. `limit` is the cutoff, the iteration limit or the halt. */
export type SimplexStatus = 'optimal' | 'infeasible' | 'unbounded' | 'limit' | 'failed';

/** Where a column or a row stands in a basis. */
export const BASIC: number = 0;
export const AT_LOWER: number = 1;
export const AT_UPPER: number = 2;

/** As many of the columns and rows are basic as there are rows. */
export interface Basis {
  readonly columns: Uint8Array;
  readonly rows: Uint8Array;
}

/** An LP inside an engine, which keeps its basis from one run to the next. */
export interface Simplex {
  /** Pivots so far. */
  readonly iterations: number;
  setBounds(column: number, lower: number, upper: number): void;
  /** Before the first run, for the LP that was loaded. If the basis is singular, that run fails. */
  setBasis?(lp: LinearProgram, basis: Basis): void;
  /** Replaces the rows. Rows may be appended, and only those that are slack may differ. */
  setRows(rows: Rows): void;
  run(settings: SimplexSettings): SimplexStatus;
  /** The last run's point and row duals, whatever its status short of `failed`. */
  read(): { x: Float64Array; y: Float64Array };
  /** After `infeasible`: multipliers of the rows that show it, of either sign, if the engine has them. */
  dualRay(): Float64Array | undefined;
  /** The duals of the last run's basis for another objective, if the engine can give them. */
  dualsFor(cost: Float64Array): Float64Array | undefined;
  dispose(): void;
}

export interface MilpSettings {
  readonly gap: number;
  /** Added to `cost·x` where the relative gap is measured. */
  readonly offset: number;
  readonly halt: Halt;
  /** When `halt` turns true at the latest, for an engine that cannot poll it everywhere. */
  readonly deadline: number;
}

/** What the engine claims. `failed` includes an unbounded relaxation. */
export interface MilpAnswer {
  readonly status: 'optimal' | 'infeasible' | 'limit' | 'failed';
  readonly x?: Float64Array;
  /** On `cost·x`, without the offset. */
  readonly bound: number;
}

/**
 * An LP and MILP engine, unchecked and synchronous. It is given at least one column, no crossed bounds, and whole bounds
 * on integers. It reports a crash as `failed` and stays usable.
 */
export interface Backend {
  readonly name: string;
  /** For an engine that takes time to recover from a crash: resolves once it has. */
  renewed?(): Promise<void>;
  /** `near` is an estimate of the solution, from which the first basis may be chosen. */
  load(lp: LinearProgram, near?: Float64Array): Simplex;
  solveMilp(lp: LinearProgram, integer: Uint8Array, settings: MilpSettings): MilpAnswer;
}
