import { ModelError } from '../errors.js';
import { Sum as ExactSum } from '../sum.js';
import { FEASIBILITY_TOLERANCE } from '../tolerance.js';

/** Bits of `content`: what a scalar depends on. */
export const VARIABLES: number = 1;
export const PARAMETERS: number = 2;
export const PRODUCTS: number = 4;
export const QUADRATIC: number = 8;

export interface VariableLeaf {
  readonly kind: 'variable';
  readonly content: number;
  readonly index: number;
  readonly name: string;
  readonly lower: Scalar;
  readonly upper: Scalar;
  integer: boolean;
  start: number | undefined;
}

export interface ParameterLeaf {
  readonly kind: 'parameter';
  readonly content: number;
  readonly index: number;
  readonly name: string;
  value: number;
}

/** An expression in parameters times one in variables. */
export interface Product {
  readonly kind: 'product';
  readonly content: number;
  readonly factor: Scalar;
  readonly variables: Scalar;
}

/** The product of two weighted sums of variables. */
export interface Bilinear {
  readonly kind: 'bilinear';
  readonly content: number;
  readonly left: Scalar;
  readonly right: Scalar;
}

interface Sum {
  readonly kind: 'sum';
  readonly content: number;
  readonly parts: readonly Scalar[];
  readonly weights: readonly number[];
  /** Scratch of `expand`: the last call that reached this sum, and its total weight in that call. */
  call: number;
  total: number;
}

/**
 * One entry of an expression. Sums refer to their parts and are expanded only when the model is compiled, so adding to
 * a long expression takes constant time.
 */
export type Scalar = number | VariableLeaf | ParameterLeaf | Product | Bilinear | Sum;

export type Summand = Exclude<Scalar, Sum>;

export function contentOf(scalar: Scalar): number {
  return typeof scalar === 'number' ? 0 : scalar.content;
}

/** `Σ weights[i] · parts[i]`; the weights are 1 by default. */
export function combine(parts: readonly Scalar[], weights: readonly number[] = parts.map(() => 1)): Scalar {
  let content = 0;
  for (const part of parts) content |= contentOf(part);
  if (content !== 0) return { kind: 'sum', content, parts, weights, call: 0, total: 0 };
  return finite((parts as readonly number[]).reduce((sum, part, i) => sum + weights[i] * part, 0));
}

/** `Σ left[i] · right[i]`, which must be linear in the parameters, and at most quadratic in the variables. */
export function inner(left: readonly Scalar[], right: readonly Scalar[]): Scalar {
  const parts: Scalar[] = [];
  const weights: number[] = [];
  left.forEach((a, i) => {
    const b = right[i];
    if (a === 0 || b === 0) return;
    weights.push(typeof a === 'number' ? a : typeof b === 'number' ? b : 1);
    parts.push(typeof a === 'number' ? b : typeof b === 'number' ? a : product(a, b));
  });
  return combine(parts, weights);
}

function product(a: Scalar, b: Scalar): Scalar {
  if (contentOf(a) & contentOf(b) & VARIABLES) return multipliedOut(a, b);
  const [factor, variables] = contentOf(a) === PARAMETERS ? [a, b] : [b, a];
  if (contentOf(factor) === PARAMETERS && contentOf(variables) === VARIABLES) {
    return { kind: 'product', content: VARIABLES | PARAMETERS | PRODUCTS, factor, variables };
  }
  if ((contentOf(a) | contentOf(b)) & QUADRATIC) throw new ModelError(PARAMETER_TIMES_PRODUCT);
  throw new ModelError('both factors hold parameters, so the product is not linear');
}

const PARAMETER_TIMES_PRODUCT: string = 'a parameter cannot multiply a product of variables';

/** `(left + c)(right + d)`, where c and d hold no variables. */
function multipliedOut(a: Scalar, b: Scalar): Scalar {
  const content = contentOf(a) | contentOf(b);
  if (content & QUADRATIC) throw new ModelError('a product of more than two variables is not supported');
  if (content & PRODUCTS) throw new ModelError(PARAMETER_TIMES_PRODUCT);
  const [[left, c], [right, d]] = [a, b].map((factor) => partition(factor, 'variable'));
  if (typeof c === 'number' && typeof d === 'number' && !isExactEnough(c, d)) {
    throw new ModelError(`multiplying this out would round ${c} · ${d}; write it as a cone, or move the origin`);
  }
  return combine([bilinear(left, right), inner([c, d, c], [right, left, d])]);
}

export function bilinear(left: Scalar, right: Scalar): Bilinear {
  return { kind: 'bilinear', content: VARIABLES | QUADRATIC, left, right };
}

/** Beyond 2⁵³ even an exact product would swallow the side that it is added to. */
function isExactEnough(c: number, d: number): boolean {
  const error = new ExactSum().addProduct(c, d).add(-c * d).value;
  return Math.abs(error) <= FEASIBILITY_TOLERANCE && Math.abs(c * d) <= Number.MAX_SAFE_INTEGER;
}

/** The summands of one kind, and the others. */
export function partition(scalar: Scalar, kind: 'variable' | 'bilinear'): [Scalar, Scalar] {
  const { summands, weights } = expand(scalar);
  const [those, others] = [true, false].map((wanted) => {
    const has = (_: unknown, i: number): boolean => {
      const summand = summands[i];
      return (typeof summand !== 'number' && summand.kind === kind) === wanted;
    };
    return combine(summands.filter(has), weights.filter(has));
  });
  return [those, others];
}

let calls: number = 0;

/**
 * A scalar as weighted summands, from left to right, in which a leaf may recur. Each sum is visited once however often
 * it is shared, and with no recursion, as chains can be millions long.
 */
export function expand(root: Scalar): { summands: readonly Summand[]; weights: readonly number[] } {
  if (!isSum(root)) return { summands: [root], weights: [1] };
  if (!root.parts.some(isSum)) return { summands: root.parts as readonly Summand[], weights: root.weights };

  const summands: Summand[] = [];
  const weights: number[] = [];
  const holders: Sum[] = [];
  const childrenFirst: Sum[] = [];
  const path = [{ sum: root, next: 0 }];
  calls++;
  while (path.length > 0) {
    const top = path[path.length - 1];
    const { sum } = top;
    if (top.next === sum.parts.length) {
      sum.total = 0;
      childrenFirst.push(sum);
      path.pop();
      continue;
    }
    const weight = sum.weights[top.next];
    const part = sum.parts[top.next++];
    if (!isSum(part)) {
      summands.push(part);
      weights.push(weight);
      holders.push(sum);
    } else if (part.call !== calls) {
      part.call = calls;
      path.push({ sum: part, next: 0 });
    }
  }
  root.total = 1;
  for (const sum of childrenFirst.toReversed()) {
    sum.parts.forEach((part, i) => {
      if (isSum(part)) part.total += sum.total * sum.weights[i];
    });
  }
  return { summands, weights: weights.map((weight, i) => finite(weight * holders[i].total)) };
}

export function evaluate(scalar: Scalar, valueOf: (leaf: VariableLeaf | ParameterLeaf) => number): number {
  const { summands, weights } = expand(scalar);
  return summands.reduce((sum: number, summand, i) => {
    if (typeof summand === 'number') return sum + weights[i] * summand;
    if (summand.kind === 'bilinear') {
      return sum + weights[i] * evaluate(summand.left, valueOf) * evaluate(summand.right, valueOf);
    }
    if (summand.kind !== 'product') return sum + weights[i] * valueOf(summand);
    return sum + weights[i] * evaluate(summand.factor, valueOf) * evaluate(summand.variables, valueOf);
  }, 0);
}

export function scalarToString(scalar: Scalar): string {
  const { summands, weights } = expand(scalar);
  const pieces = summands.map((summand, i) => {
    const weight = typeof summand === 'number' ? summand * weights[i] : weights[i];
    const sign = weight < 0 ? (i > 0 ? ' - ' : '-') : i > 0 ? ' + ' : '';
    if (typeof summand === 'number') return `${sign}${Math.abs(weight)}`;
    const text =
      summand.kind === 'product'
        ? `(${scalarToString(summand.factor)}) (${scalarToString(summand.variables)})`
        : summand.kind === 'bilinear'
          ? `(${scalarToString(summand.left)}) (${scalarToString(summand.right)})`
          : summand.name;
    return Math.abs(weight) === 1 ? `${sign}${text}` : `${sign}${Math.abs(weight)} ${text}`;
  });
  return pieces.join('');
}

export function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new ModelError('a coefficient or constant has grown too large to hold');
}

function isSum(scalar: Scalar): scalar is Sum {
  return typeof scalar !== 'number' && scalar.kind === 'sum';
}
