import { validateCone } from '../cones.js';
import { ModelError } from '../errors.js';
import type { Domain } from './domain.js';
import { fibres, type Grid } from './grid.js';
import { type Shape, shapeText } from './shape.js';

export type ConeDomain = NonNullable<Domain['data']['cone']>;

/** The dimension along which the cones run. Throws if they cannot have its length. */
export function coneAxis({ type, weights, axis }: ConeDomain, shape: Shape): number {
  const last = Math.max(shape.length - 1, 0);
  if (axis !== undefined && axis > last) throw new ModelError(`${shapeText(shape)} has no axis ${axis}`);
  // A column is one cone, like a vector; cones of one entry each would only say x ≥ 0.
  const along = axis ?? (shape.length === 2 && shape[1] === 1 ? 0 : last);
  validateCone(type, shape[along] ?? 1, weights);
  return along;
}

/** The entries of each cone. */
export function conesOf<T>(grid: Grid<T>, cone: ConeDomain): Grid<readonly T[]> {
  return fibres({ ...grid, shape: grid.shape.length > 0 ? grid.shape : [1] }, [coneAxis(cone, grid.shape)]);
}
