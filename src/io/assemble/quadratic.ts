import type { Quadratic } from '../../djc/curves/curve.js';
import { addLinear, type Draft, type Linear } from './draft.js';

export { addProduct } from '../../djc/curves/curve.js';

/** A quadratic, and where the file has it. */
export interface Products extends Quadratic {
  readonly at: number;
}

/** An error of the factor up to this, for each of its rows, is the rounding of the factorisation itself. */
const ROUNDING: number = 1e-12;

/** Returns the number of the curve. It is analysed, and perhaps refused, once the whole file is read. */
export function addQuadratic({ curves, source }: Draft, { at, ...products }: Products, name?: string): number {
  return curves.add({ ...products, name }, (analyse) => {
    const shape = source.check(at, analyse);
    const factor = shape.squares?.factor;
    if (factor && factor.error > ROUNDING * factor.rows.length) {
      const error = factor.error.toExponential(0);
      source.warn(at, 'rounding', `this quadratic is convex only to a relative ${error}, which is taken for rounding`);
    }
    return shape;
  });
}

export function addQuadraticObjective(draft: Draft, products: Products): void {
  draft.curves.objective = addQuadratic(draft, products);
  draft.curves.reportsObjective = true;
}

/** `lower ≤ linear + products ≤ upper`. */
export interface FileRow {
  readonly name: string | undefined;
  readonly linear: Linear;
  readonly products: Products | undefined;
  readonly lower: number;
  readonly upper: number;
}

export function addConstraint(draft: Draft, { name, linear, products, lower, upper }: FileRow): void {
  const { builder, curves } = draft;
  addLinear(builder.constraints, linear);
  const row = builder.finishConstraint(lower, upper, name);
  if (products) curves.constraints.set(row, addQuadratic(draft, products, name));
}

/** Adds the row to the open term. */
export function addCondition(draft: Draft, { name, linear, products, lower, upper }: FileRow): void {
  const { builder, curves } = draft;
  addLinear(builder.conditions, linear);
  const row = builder.conditions.finishRow(lower, upper);
  if (products) curves.conditions.set(row, addQuadratic(draft, products, name));
}
