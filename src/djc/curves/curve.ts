import type { Factor } from './factor.js';
import type { Affine } from './linear.js';

/** `Σ values[k] · x[first[k]] · x[second[k]]`; a pair may repeat. */
export interface Quadratic {
  /** Of its row, for messages. */
  readonly name?: string;
  readonly first: number[];
  readonly second: number[];
  readonly values: number[];
}

/**
 * `sign` times the convex part of an objective, or of a row less its side, as `Σ rows² + rest`, less the square of one
 * head or twice the product of two.
 */
export interface Squares {
  readonly sign: number;
  readonly rows: readonly Affine[];
  readonly rest: Affine;
  readonly heads: readonly Affine[];
  /** The largest coefficient, at most 1. */
  readonly unit: number;
  /** By how much the constant was moved, where it was within rounding of 0. */
  readonly snapped: number;
  /** The products that the rows stand for, and their factor, which other values of parameters do not change. */
  readonly convex: Quadratic;
  readonly factor: Factor;
}

/** How a quadratic is lowered. */
export interface Shape {
  /** The products that become disjunctions. The first factor of each is binary. */
  readonly switched: Quadratic;
  /** The others, which become a cone. */
  readonly squares?: Squares;
}

export function noProducts(): Quadratic {
  return { first: [], second: [], values: [] };
}

export function addProduct(products: Quadratic, first: number, second: number, value: number): void {
  products.first.push(first);
  products.second.push(second);
  products.values.push(value);
}
