import { ModelError, quote } from '../errors.js';
import { addProduct, noProducts, type Quadratic, type Squares } from './curve.js';
import { factorise, type Symmetric } from './factor.js';
import { type Affine, single } from './linear.js';

/** What the form of a quadratic depends on. */
export interface Variables {
  readonly names: readonly string[];
  isBinary(column: number): boolean;
  /** 1 if the variable is never negative, −1 if never positive, and otherwise 0. */
  signOf(column: number): number;
}

/** How the products of a quadratic are divided between disjunctions and a cone. */
export interface Division {
  /** Products whose first factor is binary. */
  readonly switched: Quadratic;
  /** The others, but for those in `heads`. */
  readonly convex: Quadratic;
  readonly factor: Squares['factor'];
  readonly heads: readonly Affine[];
}

/** Where a quadratic stands. */
export interface Use {
  /** 1 if it is wanted small, −1 if large, and 0 if it has two sides. */
  readonly sign: number;
  /** Whether `−y²` or `−y·z` may be the head of a cone. */
  readonly takesHeads: boolean;
  /** The start of a refusal. */
  readonly refusal: string;
  /** An earlier factor of the same quadratic, which is used again if it covers the same products. */
  readonly known?: Pick<Squares, 'convex' | 'factor'>;
}

/** The same quadratic with each pair of variables at most once, and no zeros. */
export function merged({ first, second, values }: Quadratic, columns: number): Quadratic {
  const sums = new Map<number, number>();
  values.forEach((value, k) => {
    const key = Math.min(first[k], second[k]) * columns + Math.max(first[k], second[k]);
    sums.set(key, (sums.get(key) ?? 0) + value);
  });
  const products = noProducts();
  for (const [key, sum] of sums) {
    if (!Number.isFinite(sum)) throw new ModelError('coefficients combine to a number too large to hold');
    if (sum !== 0) addProduct(products, Math.floor(key / columns), key % columns, sum);
  }
  return products;
}

/**
 * A quadratic that is convex stays whole, since one cone is cheaper than a disjunction for each binary. Otherwise
 * its products with a binary are taken out, and the rest must be convex. `complete` may refuse a division too.
 */
export function divide<T>(products: Quadratic, variables: Variables, use: Use, complete: (division: Division) => T): T {
  const [switched, rest] = [noProducts(), noProducts()];
  products.values.forEach((value, k) => {
    const [i, j] = [products.first[k], products.second[k]];
    if (variables.isBinary(i)) addProduct(switched, i, j, value);
    else if (variables.isBinary(j)) addProduct(switched, j, i, value);
    else addProduct(rest, i, j, value);
  });
  if (rest.values.length > 0) {
    try {
      return complete({ switched: noProducts(), ...asSquares(products, variables, use) });
    } catch (error) {
      if (switched.values.length === 0 || !(error instanceof ModelError)) throw error;
    }
  } else if (isCoupledConvex(products, use.sign)) {
    return complete({ switched: noProducts(), ...asSquares(products, variables, { ...use, takesHeads: false }) });
  }
  return complete({ switched, ...asSquares(rest, variables, { ...use, takesHeads: false }) });
}

/** A sum of squares of binaries is linear, and better left so; a convex form that couples them is not. */
function isCoupledConvex(products: Quadratic, sign: number): boolean {
  const coupled = products.first.some((column, k) => column !== products.second[k]);
  return sign !== 0 && coupled && typeof factorise(symmetricOf(products, sign)) !== 'string';
}

function asSquares(products: Quadratic, variables: Variables, use: Use): Omit<Division, 'switched'> {
  if (products.values.length === 0) return { convex: products, factor: { rows: [], error: 0 }, heads: [] };
  if (use.sign === 0) {
    throw new ModelError(`${use.refusal}, since it has two sides and ${productText(products, 0, variables.names)}`);
  }
  if (use.known && sameProducts(use.known.convex, products))
    return { convex: products, factor: use.known.factor, heads: [] };
  const matrix = symmetricOf(products, use.sign);
  const heads = use.takesHeads ? takeHeads(matrix, variables, use.refusal) : [];
  const factor = factorise(matrix);
  if (factor === 'too large') {
    throw new ModelError('this quadratic is past the limit on factorisation; write it as a cone');
  }
  if (factor === 'indefinite') throw nonConvex(products, variables.names, use);
  const convex = noProducts();
  products.values.forEach((value, k) => {
    if (matrix.has(products.first[k])) addProduct(convex, products.first[k], products.second[k], value);
  });
  return { convex, factor, heads };
}

function sameProducts(a: Quadratic, b: Quadratic): boolean {
  const same = (k: number): boolean =>
    a.first[k] === b.first[k] && a.second[k] === b.second[k] && a.values[k] === b.values[k];
  return a.values.length === b.values.length && a.values.every((_, k) => same(k));
}

/** Names a product that is not convex with the squares of its own factors, or else the first. */
export function nonConvex(products: Quadratic, names: readonly string[], { sign, refusal }: Use): ModelError {
  const { first, second, values } = products;
  const squares = new Map(values.flatMap((value, k) => (first[k] === second[k] ? [[first[k], sign * value]] : [])));
  const isCulprit = (value: number, k: number): boolean =>
    first[k] === second[k]
      ? sign * value < 0
      : value ** 2 > 4 * (squares.get(first[k]) ?? 0) * (squares.get(second[k]) ?? 0);
  const k = Math.max(0, values.findIndex(isCulprit));
  const product = productText(products, k, names);
  return new ModelError(`${refusal}, with ${product}; only convex quadratics and products with a binary are supported`);
}

function productText({ first, second }: Quadratic, k: number, names: readonly string[]): string {
  const [a, b] = [first[k], second[k]].map((column) => quote(names[column]));
  return first[k] === second[k] ? `the square of ${a}` : `the product of ${a} and ${b}`;
}

/** Removes a lone `−c·y²` or `∓c·y·z` from the matrix, and returns it as the first rows of a cone. */
function takeHeads(matrix: Symmetric, variables: Variables, refusal: string): Affine[] {
  for (const [y, row] of matrix) {
    if (row.size > 1) continue;
    const [[z, value]] = row;
    if ((y === z && value > 0) || matrix.get(z)?.size !== 1) continue;
    const [signY, signZ] = [y, z].map((column) => {
      const sign = variables.signOf(column);
      if (sign !== 0) return sign;
      const product = productText({ first: [y], second: [z], values: [value] }, 0, variables.names);
      const hint = `it can be a cone only if ${quote(variables.names[column])} has a lower bound of 0 or more`;
      throw new ModelError(`${refusal}, with ${product}; ${hint}`);
    });
    if (signY * signZ * value > 0) return [];
    matrix.delete(y);
    matrix.delete(z);
    const root = Math.sqrt(Math.abs(value));
    return y === z ? [single(y, signY * root)] : [single(y, signY * root), single(z, signZ * root)];
  }
  return [];
}

/** Of merged products. */
function symmetricOf({ first, second, values }: Quadratic, sign: number): Symmetric {
  const matrix: Symmetric = new Map();
  const set = (i: number, j: number, value: number): void =>
    void matrix.set(i, (matrix.get(i) ?? new Map<number, number>()).set(j, value));
  values.forEach((value, k) => {
    const entry = first[k] === second[k] ? sign * value : (sign * value) / 2;
    set(first[k], second[k], entry);
    set(second[k], first[k], entry);
  });
  return matrix;
}
