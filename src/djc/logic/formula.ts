import { ModelError } from '../errors.js';
import type { Rows } from '../rows.js';

/** How deep logic may nest, counted through named terms. It keeps every recursion far from the stack's limit. */
export const MAX_DEPTH: number = 200;

export type Connective = 'and' | 'or' | 'not' | 'implies' | 'iff';
export type Counting = 'atLeast' | 'atMost' | 'exactly';

/** A statement about a point. A `boolean` holds when its 0-1 variable is 1; a `term` refers to a named term. */
export type Formula =
  | { readonly kind: 'condition'; readonly row: number }
  | { readonly kind: 'boolean'; readonly column: number }
  | { readonly kind: 'term'; readonly index: number }
  | { readonly kind: Connective; readonly parts: readonly Formula[] }
  | { readonly kind: Counting; readonly count: number; readonly parts: readonly Formula[] };

export interface NamedTerm {
  readonly name: string;
  readonly formula: Formula;
}

/** A formula that must hold. */
export interface Rule {
  readonly name: string | undefined;
  readonly formula: Formula;
}

/** A model's logic as it was given. */
export interface SourceLogic {
  /** The rows of every `condition`. */
  readonly conditions: Rows;
  /** The number of the curve in each of those rows that has one. */
  readonly curved: ReadonlyMap<number, number>;
  readonly terms: readonly NamedTerm[];
  /** The terms of each disjunction. */
  readonly disjunctions: readonly (readonly Formula[])[];
  readonly rules: readonly Rule[];
}

/** The item of the model for which something was made. */
export interface Origin {
  readonly kind: 'variable' | 'constraint' | 'disjunction' | 'logic' | 'term' | 'objective';
  /** Within its kind; `logic` counts rules, and `term` named terms. */
  readonly index: number;
  readonly name: string | undefined;
  /** It only gives an auxiliary its meaning and holds when that is 0. Other items may rely on it: always keep it. */
  readonly definition: boolean;
}

/**
 * The model's own variables, constraints and disjunctions come first in a `Problem` and keep their numbers. These lists
 * describe those that follow them.
 */
export interface Origins {
  readonly variables: readonly Origin[];
  readonly constraints: readonly Origin[];
  readonly disjunctions: readonly Origin[];
  /** For each flat term of the model's own disjunctions, its place among the terms that were given. */
  readonly terms: readonly number[];
}

/** What the use of each part of the logic makes of it. */
export interface Roles {
  /**
   * For each condition whose being false is needed, by row: the least and greatest whole value at which it is true.
   * It is judged by these with no tolerance, so that it is never both true and false.
   */
  readonly wholeSides: ReadonlyMap<number, { readonly lower: number; readonly upper: number }>;

  /** For each named term, the auxiliary that says whether it is chosen; −1 if it is true whenever it holds. */
  readonly choices: readonly number[];
}

export interface Logic extends SourceLogic, Roles {
  readonly origins: Origins;
}

export function tooDeep(): ModelError {
  return new ModelError(`logic is nested more than ${MAX_DEPTH} levels deep; join long lists in one AND or OR`);
}
