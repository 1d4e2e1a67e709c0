// What the kernel knows of the root and of its hull, read out for the parts that strengthen cones.
import type { AffineRows } from '../../djc/rows.js';
import type { Bounds } from '../../relax/formulation.js';
import { doublesAt, fieldsAt, rowsAt } from '../bounding/hull.js';
import type { Core } from '../core/core.js';
import type { Kernel } from '../kernel.js';

/** As in the kernel's hull, which has no column for a variable this narrow. */
const FIXED_WIDTH: number = 1e-13;
/** The kernel's code for a disjunction that is written by the end points of its terms. */
export const BY_END_POINTS: number = 1;

/** The bounds of a disjunction's variables when a term is chosen. */
export interface TermBox {
  readonly term: number;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** A disjunction that has two or more terms left. */
export interface OpenDisjunction {
  readonly variables: readonly number[];
  readonly terms: readonly TermBox[];
}

export interface Root {
  readonly bounds: Bounds;
  readonly open: readonly OpenDisjunction[];
  /** Each variable, and each term's λ, in the hull's columns. */
  readonly expression: AffineRows;
  readonly weight: AffineRows;
  /** By term: how its disjunction is written. */
  readonly form: Uint8Array;
}

export function isNarrow(lower: number, upper: number): boolean {
  return upper - lower <= FIXED_WIDTH * Math.min(Math.abs(lower), Math.abs(upper)) && upper - lower < Infinity;
}

export function isFixed(bounds: Bounds, j: number): boolean {
  return isNarrow(bounds[2 * j], -bounds[2 * j + 1]);
}

/** The value of a fixed variable. */
export function middle(bounds: Bounds, j: number): number {
  return (bounds[2 * j] - bounds[2 * j + 1]) / 2;
}

function expressionsAt(kernel: Kernel, address: number): AffineRows {
  const { count, start, index, value, lower } = rowsAt(kernel, address);
  return { count, start, index, value, constant: lower };
}

function openAt(kernel: Kernel, address: number): OpenDisjunction {
  const [count, terms, width, listed, first] = fieldsAt(kernel, address, 5);
  const variables = [...fieldsAt(kernel, listed, width)];
  const boxes = kernel.doubles.subarray(first >> 3);
  return {
    variables,
    terms: Array.from(fieldsAt(kernel, terms, count), (term, at) => ({
      term,
      lower: variables.map((_, k) => boxes[2 * (width * at + k)]),
      upper: variables.map((_, k) => 0 - boxes[2 * (width * at + k) + 1]),
    })),
  };
}

/** After the hull has been built. */
export function readRoot({ kernel, calls, formulation }: Core): Root {
  const [bounds, count, open, expression, weight, form] = fieldsAt(kernel, calls.describeRoot(), 6);
  return {
    bounds: doublesAt(kernel, bounds, 2 * formulation.size),
    open: Array.from(fieldsAt(kernel, open, count), (address) => openAt(kernel, address)),
    expression: expressionsAt(kernel, expression),
    weight: expressionsAt(kernel, weight),
    form: new Uint8Array(kernel.ints.buffer, form, formulation.termSide.length).slice(),
  };
}
