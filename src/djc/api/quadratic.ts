import { addProduct, noProducts, type Quadratic } from '../curves/curve.js';
import { ModelError } from '../errors.js';
import {
  type Bilinear,
  bilinear,
  combine,
  contentOf,
  expand,
  finite,
  partition,
  QUADRATIC,
  type Scalar,
  type VariableLeaf,
} from './scalar.js';

/** A scalar's products of variables, if it has any, and the rest of it. */
export function splitQuadratic(scalar: Scalar): { quadratic?: Quadratic; rest: Scalar } {
  if (!(contentOf(scalar) & QUADRATIC)) return { rest: scalar };
  const [products, rest] = partition(scalar, 'bilinear');
  // Summed as they come, since a sum of squares of long expressions repeats every pair.
  const sums = new Map<number, Map<number, number>>();
  const { summands, weights } = expand(products);
  (summands as readonly Bilinear[]).forEach((summand, k) => {
    const [left, right] = [expand(summand.left), expand(summand.right)];
    (left.summands as readonly VariableLeaf[]).forEach(({ index: i }, a) => {
      (right.summands as readonly VariableLeaf[]).forEach(({ index: j }, b) => {
        const [first, second] = i < j ? [i, j] : [j, i];
        const row = sums.get(first) ?? new Map<number, number>();
        sums.set(first, row.set(second, (row.get(second) ?? 0) + weights[k] * left.weights[a] * right.weights[b]));
      });
    });
  });
  const quadratic = noProducts();
  for (const [first, row] of sums) {
    for (const [second, value] of row) if (value !== 0) addProduct(quadratic, first, second, finite(value));
  }
  return quadratic.values.length > 0 ? { quadratic, rest } : { rest };
}

/** `linear` with the products added, if there are any. */
export function withQuadratic(linear: Scalar, quadratic: Quadratic | undefined, variables: readonly Scalar[]): Scalar {
  if (!quadratic) return linear;
  const { first, second, values } = quadratic;
  const products = first.map((column, k) => bilinear(variables[column], variables[second[k]]));
  return combine([linear, combine(products, values)]);
}

export function requireLinear(entries: readonly Scalar[], what: string): void {
  if (entries.some((entry) => contentOf(entry) & QUADRATIC)) {
    throw new ModelError(`${what} must be linear, but has a product of variables`);
  }
}
