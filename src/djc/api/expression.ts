import { ModelError } from '../errors.js';
import { Domain } from './domain.js';
import { commonShape, type Grid, index, pick, reshape, slice, spread, transpose } from './grid.js';
import type { OwningModel as Model } from './owner.js';
import { contentOf, type Scalar, scalarToString, VARIABLES } from './scalar.js';
import { inCall, readShape, type Shape, type ShapeArguments, whole } from './shape.js';
import {
  dot,
  multiply,
  multiplyEntries,
  type Operand,
  sum,
  type Tensor,
  TensorHolder,
  toTensor,
  weightedSum,
} from './tensor.js';
import { simpleTerm, type Term } from './term.js';

/** A scalar, vector, matrix or higher array of affine functions of variables and parameters. It never changes. */
export class Expression extends TensorHolder {
  getShape(): number[] {
    return [...this.tensor.shape];
  }

  /** The number of dimensions: 0 for a scalar. */
  getND(): number {
    return this.tensor.shape.length;
  }

  getDim(dimension: number): number {
    return inCall('getDim', () => this.tensor.shape[whole(dimension, 'the dimension', 0, this.getND() - 1)]);
  }

  getSize(): number {
    return this.tensor.entries.length;
  }

  /** Undefined for a constant. */
  getModel(): Model | undefined {
    return this.tensor.store?.model;
  }

  /** One entry. Indices start at 0. */
  index(...indices: readonly number[] | [Shape]): this {
    return this.view('index', (grid) => index(grid, indices));
  }

  /** From `first` up to, but not including, `last`: numbers for a vector, and one for each dimension otherwise. */
  slice(first: number | Shape, last: number | Shape): this {
    return this.view('slice', (grid) => slice(grid, first, last));
  }

  /** A vector of entries, from a list of indices or of index tuples, or from one list for each dimension. */
  pick(...indices: readonly ArrayLike<number>[] | [readonly Shape[]]): this {
    return this.view('pick', (grid) => pick(grid, indices));
  }

  reshape(...shape: ShapeArguments): this {
    return this.view('reshape', (grid) => reshape(grid, readShape(shape) ?? []));
  }

  /** The entries as a vector, row by row. */
  flatten(): this {
    return this.reshape(this.getSize());
  }

  transpose(): this {
    return this.view('transpose', transpose);
  }

  plus(other: Operand): Expression {
    return derive('plus', () => weightedSum([this.tensor, toTensor(other)]));
  }

  minus(other: Operand): Expression {
    return derive('minus', () => weightedSum([this.tensor, toTensor(other)], [1, -1]));
  }

  neg(): Expression {
    return new Expression(weightedSum([this.tensor], [-1]));
  }

  /** `Expr.mul(this, factor)`: by a scalar, or the matrix product. */
  times(factor: Operand): Expression {
    return derive('times', () => multiply(this, factor));
  }

  /** The product entry by entry. */
  mulElm(factors: Operand): Expression {
    return derive('mulElm', () => multiplyEntries(this.tensor, toTensor(factors)));
  }

  dividedBy(divisor: number): Expression {
    return derive('dividedBy', () => {
      if (!Number.isFinite(divisor) || divisor === 0) throw new ModelError('the divisor must be finite and not 0');
      return multiply(this, 1 / divisor);
    });
  }

  dot(other: Operand): Expression {
    return derive('dot', () => dot(this.tensor, toTensor(other)));
  }

  /** Of all entries, or along some dimensions: `sum(0)` of a matrix has the sum of each column. */
  sum(dimensions?: number | Shape): Expression {
    return derive('sum', () => sum(this.tensor, dimensions === undefined ? undefined : [dimensions].flat()));
  }

  /** The term `this ≤ other`, on every entry. */
  le(other: Operand): Term {
    return compare('le', this.tensor, other, Domain.lessThan);
  }

  /** The term `this ≥ other`, on every entry. */
  ge(other: Operand): Term {
    return compare('ge', this.tensor, other, Domain.greaterThan);
  }

  /** The term `this = other`, on every entry. */
  eq(other: Operand): Term {
    return compare('eq', this.tensor, other, Domain.equalsTo);
  }

  /** The term `lower ≤ this ≤ upper`, for sides with no variables. */
  between(lower: Operand, upper: Operand): Term {
    return inCall('between', () => simpleTerm(this.tensor, Domain.inRange(lower, upper)));
  }

  override toString(): string {
    const text = this.tensor.entries.map(scalarToString).join(', ');
    return this.getND() === 0 ? text : `[${text}]`;
  }

  /** JavaScript's operators would turn an expression into text or NaN, and `x <= 3` into false, so they throw. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.toString();
    throw new ModelError('operators do not work on expressions; use plus, minus, times, le, ge and eq');
  }

  /** @internal The same entries rearranged, so a view of a variable is a variable. */
  protected view(call: string, arrange: (grid: Grid<Scalar>) => Grid<Scalar>): this {
    const { shape, entries } = inCall(call, () => arrange(this.tensor));
    return new (this.constructor as new (tensor: Tensor) => this)({ store: this.tensor.store, shape, entries });
  }
}

/** @internal */
export function derive(call: string, make: () => Tensor): Expression {
  return new Expression(inCall(call, make));
}

function compare(call: string, left: Tensor, other: Operand, domain: (side: Operand) => Domain): Term {
  return inCall(call, () => {
    // The domain checks the constants, of which some may be infinite.
    const right = toTensor(other, (value) => value as number);
    if (right.entries.some((entry) => contentOf(entry) & VARIABLES)) {
      return simpleTerm(weightedSum([left, toTensor(other)], [1, -1]), domain(0));
    }
    const shape = commonShape([left, right]);
    return simpleTerm({ store: left.store, shape, entries: spread(left, shape) }, domain(other));
  });
}
