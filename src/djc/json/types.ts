import type { ConeType, Sense } from '../problem.js';

/** `constant + Σ weight · parameter`, with the weights by parameter name. */
export interface JsonParametric {
  parameters: Record<string, number>;
  constant?: number;
}

/** A coefficient, bound, side or constant. */
export type JsonQuantity = number | JsonParametric;

/** A side that is missing or `null` is infinite. */
export interface JsonBounds {
  lower?: JsonQuantity | null;
  upper?: JsonQuantity | null;
}

export interface JsonVariable extends JsonBounds {
  name: string;
  integer?: boolean;
}

export interface JsonParameter {
  name: string;
  /** Used unless a scenario gives another. Default 0. */
  value?: number;
}

/** `coefficient · first · second`, with no factor ½. A pair may repeat. */
export type JsonProduct = [first: string, second: string, coefficient: number];

export interface JsonObjective {
  coefficients?: Record<string, JsonQuantity>;
  quadratic?: JsonProduct[];
  constant?: JsonQuantity;
}

/** One of several objectives. Later ones may make it worse than its best by the greater of its two losses. */
export interface JsonRankedObjective extends JsonAffine {
  name?: string;
  /** Default: the model's. */
  sense?: Sense;
  /** Default 0. */
  absoluteLoss?: number;
  /** A share of the size of its best value. Default 0. */
  relativeLoss?: number;
}

/** `lower ≤ Σ coefficient · variable + Σ products ≤ upper`. */
export interface JsonCondition extends JsonBounds {
  coefficients?: Record<string, JsonQuantity>;
  quadratic?: JsonProduct[];
}

export interface JsonConstraint extends JsonCondition {
  name?: string;
}

/** A statement that is true or false at a point. An array is the AND of its members. */
export type JsonFormula =
  | JsonCondition
  | { cone: JsonCone }
  | JsonFormula[]
  /** This 0-1 variable is 1. */
  | { boolean: string }
  /** Names a term, with `is`; refers to it, without. */
  | { term: string; is?: JsonFormula }
  | { and: JsonFormula[] }
  | { or: JsonFormula[] }
  | { not: JsonFormula }
  | { implies: [JsonFormula, JsonFormula] }
  | { iff: [JsonFormula, JsonFormula] }
  | { atLeast: number; of: JsonFormula[] }
  | { atMost: number; of: JsonFormula[] }
  | { exactly: number; of: JsonFormula[] };

/** Holds when at least one term does. */
export interface JsonDisjunction {
  name?: string;
  terms: JsonFormula[];
}

export interface JsonRule {
  name?: string;
  require: JsonFormula;
}

export interface JsonAffine {
  coefficients?: Record<string, JsonQuantity>;
  constant?: JsonQuantity;
}

export interface JsonCone {
  name?: string;
  type: ConeType;
  rows: JsonAffine[];
  /** Of `power` and `dualPower`: one for each row on the left of the inequality. */
  weights?: number[];
}

/** A model in the JSON format, version 1. */
export interface JsonModel {
  version: 1;
  name?: string;
  /** Default `minimize`. */
  sense?: Sense;
  parameters?: JsonParameter[];
  variables: JsonVariable[];
  objective?: JsonObjective;
  /** In place of `objective`: several, the most important first. */
  objectives?: JsonRankedObjective[];
  constraints?: JsonConstraint[];
  disjunctions?: JsonDisjunction[];
  logic?: JsonRule[];
  cones?: JsonCone[];
}
