import type { Quadratic, Shape } from './curves/curve.js';
import type { Logic, Origin } from './logic/formula.js';
import type { AffineRows, Rows } from './rows.js';

export type Sense = 'minimize' | 'maximize';

export type ConeType =
  | 'quadratic'
  | 'rotatedQuadratic'
  | 'exponential'
  | 'dualExponential'
  | 'power'
  | 'dualPower'
  | 'geometricMean'
  | 'dualGeometricMean';

/** The vector of `rows` lies in a cone, defined and ordered as MOSEK does. */
export interface Cone {
  readonly type: ConeType;
  readonly name?: string;
  readonly rows: AffineRows;
  /** Of a power cone or its dual: one positive weight for each row on the left of the inequality. */
  readonly weights?: readonly number[];
}

/** ORs of ANDs. Disjunction d has the terms from `termStart[d]`, and term t the conditions from `conditionStart[t]`. */
export interface Disjunctions {
  readonly count: number;
  readonly termStart: Int32Array;
  readonly conditionStart: Int32Array;
  readonly conditions: Rows;
}

/** What makes a row more than linear: a quadratic that is added to it, or a cone that stands in for an empty one. */
export type Curve = Quadratic | Cone;

/** The curves of a model, and by their numbers in `all`, where each stands. */
export interface Curves {
  readonly all: readonly Curve[];
  /** Of each quadratic that is in use. */
  readonly shapes: readonly (Shape | undefined)[];
  /** −1 if the objective is linear. */
  readonly objective: number;
  /** By row of `constraints`, and of `disjunctions.conditions`. */
  readonly constraints: ReadonlyMap<number, number>;
  readonly conditions: ReadonlyMap<number, number>;
  /** Whether `values` has the objective's convex part, as it does for LP and MPS files. */
  readonly reportsObjective: boolean;
}

/** A model with quadratics, or with cones inside terms, as it was written. */
export interface Written {
  /** Its linear parts and plain cones. Without the curves this is another model: never solve it. */
  readonly linear: Problem;
  readonly curves: Curves;
  /** Of the variables and disjunctions that follow those of `linear`. */
  readonly origins: Readonly<Record<'variables' | 'disjunctions', readonly Origin[]>>;
  /** For each constraint that became a cone, the number of that cone. */
  readonly constraintCones: ReadonlyMap<number, number>;
}

/** `constant + Σ weights[i] · (the value of parameter parameters[i])`. */
export interface Parametric {
  readonly constant: number;
  readonly parameters: readonly number[];
  readonly weights: readonly number[];
}

/** An array of a `Problem`. `condition…` is in `disjunctions.conditions`, and `logic…` in `logic.conditions`. */
export type ParameterTarget =
  | 'cost'
  | 'offset'
  | 'lower'
  | 'upper'
  | `${'constraint' | 'condition' | 'logic'}${'Lower' | 'Upper' | 'Row'}`
  | 'earlierObjective'
  | `${'cone' | 'curve'}${number}`;

/** Entry `at` of `target` depends on parameters. */
export interface ParameterUse {
  readonly target: ParameterTarget;
  readonly at: number;
  /** If given, what depends on them is this column's coefficient in row `at`. While it is 0 the row has no such entry. */
  readonly column?: number;
  readonly value: Parametric;
}

export interface ParameterTable {
  readonly names: readonly string[];
  /** The values that the problem's arrays hold now. */
  readonly values: readonly number[];
  readonly uses: readonly ParameterUse[];
}

/** One of several objectives. Later ones may make it worse than its best by the greater of its two losses. */
export interface Level {
  readonly name?: string;
  readonly sense: Sense;
  readonly absoluteLoss: number;
  /** A share of the size of its best value. */
  readonly relativeLoss: number;
}

/** Objectives in order of priority. The last is the problem's own `sense`, `cost` and `offset`. */
export interface Priorities {
  readonly levels: readonly Level[];
  /** A row for each level but the last. */
  readonly earlier: AffineRows;
}

/**
 * A model as plain data, which survives `structuredClone` and is never changed once built. Every reader produces one
 * and every writer and solver takes one. An absent bound is ±Infinity.
 */
export interface Problem {
  readonly name?: string;
  readonly sense: Sense;
  readonly variableNames: readonly string[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** 1 for each integer variable. */
  readonly integer: Uint8Array;
  readonly cost: Float64Array;
  /** The objective's constant. */
  readonly offset: number;
  readonly constraints: Rows;
  readonly constraintNames: readonly (string | undefined)[];
  readonly disjunctions: Disjunctions;
  readonly disjunctionNames: readonly (string | undefined)[];
  readonly cones: readonly Cone[];
  /** Present if the model has more than ORs of ANDs: its logic as given. The fields above hold the lowered form. */
  readonly logic?: Logic;
  /** Present if the model has curves. The fields above hold cones and disjunctions in their place. */
  readonly written?: Written;
  /** Its targets are in `written.linear`, if there is one. */
  readonly parameters?: ParameterTable;
  /** Present if the model has several objectives. `search` ignores it. */
  readonly priorities?: Priorities;
  /** The `feasibilityTolerance` that its points are checked to, where that is not the default. */
  readonly tolerance?: number;
}
