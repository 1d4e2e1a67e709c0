import { span } from '../draft.js';
import { ModelError } from '../errors.js';
import { expected, readNumber } from '../json/values.js';
import { isList } from '../parameters.js';
import type { SparseRows } from '../rows.js';
import { commonShape, fibres, type Grid, spread, stack, transpose } from './grid.js';
import { Matrix } from './matrix.js';
import { combine, inner, type Scalar } from './scalar.js';
import { sameShape, type Shape, shapeText } from './shape.js';
import type { Store } from './store.js';

/** The entries of an expression, and the model of its variables and parameters. */
export interface Tensor extends Grid<Scalar> {
  readonly store: Store | undefined;
}

/** The base of `Expression`, by which the algebra knows one. */
export class TensorHolder {
  /** @internal */
  readonly tensor: Tensor;

  /** @internal */
  constructor(tensor: Tensor) {
    this.tensor = tensor;
  }
}

/** An expression, a number, a matrix, or nested arrays of these. */
export type Operand = TensorHolder | number | Matrix | ArrayLike<number> | readonly Operand[];

/** The one model that all the parts belong to, if any has one. */
export function commonStore(parts: readonly { readonly store: Store | undefined }[]): Store | undefined {
  let common: Store | undefined;
  for (const { store } of parts) {
    if (store && common && store !== common) throw new ModelError('the parts belong to different models');
    common ??= store;
  }
  return common;
}

/** `read` checks each constant; by default it must be finite. */
export function toTensor(operand: unknown, read: (value: unknown) => number = readNumber): Tensor {
  if (operand instanceof TensorHolder) return operand.tensor;
  if (typeof operand === 'number') return { store: undefined, shape: [], entries: [read(operand)] };
  if (operand instanceof Matrix) {
    return { store: undefined, shape: shapeOf(operand), entries: operand.getDataAsArray() };
  }
  if (!isList(operand)) throw expected('an expression, a number, an array or a Matrix', operand);
  const members = Array.from(operand);
  if (members.every((member) => typeof member === 'number')) {
    return { store: undefined, shape: [members.length], entries: members.map((member) => read(member)) };
  }
  const parts = members.map((member) => toTensor(member, read));
  const { shape } = parts[0];
  const other = parts.find((part) => !sameShape(part.shape, shape));
  if (other) throw new ModelError(`an array holds both ${shapeText(shape)} and ${shapeText(other.shape)}`);
  return { store: commonStore(parts), shape: [parts.length, ...shape], entries: parts.flatMap((part) => part.entries) };
}

/** The arguments of a call that takes either several things or one array of them. */
export function listed<T>(given: readonly (T | readonly T[])[]): readonly T[] {
  return (given.length === 1 && Array.isArray(given[0]) ? given[0] : given) as readonly T[];
}

/** `Σ weights[k] · parts[k]`, entry by entry. */
export function weightedSum(parts: readonly Tensor[], weights: readonly number[] = parts.map(() => 1)): Tensor {
  return entrywise(parts, (entries) => combine(entries, weights));
}

export function multiplyEntries(a: Tensor, b: Tensor): Tensor {
  return entrywise([a, b], ([left, right]) => inner([left], [right]));
}

function entrywise(parts: readonly Tensor[], join: (entries: Scalar[]) => Scalar): Tensor {
  const shape = commonShape(parts);
  const columns = parts.map((part) => spread(part, shape));
  const entries = span(0, columns[0]?.length ?? 1, (at) => join(columns.map((column) => column[at])));
  return { store: commonStore(parts), shape, entries };
}

export function dot(a: Tensor, b: Tensor): Tensor {
  // A row, a column and a vector of one length all pair up.
  const [left, right] = [a, b].map(({ shape }) => shape.filter((length) => length !== 1));
  if (!sameShape(left, right)) throw new ModelError(`${shapeText(a.shape)} does not match ${shapeText(b.shape)}`);
  return { store: commonStore([a, b]), shape: [], entries: [inner(a.entries, b.entries)] };
}

export function outer(a: Tensor, b: Tensor): Tensor {
  if (a.shape.length > 1 || b.shape.length > 1) throw new ModelError('an outer product is of two vectors');
  const entries = a.entries.flatMap((left) => b.entries.map((right) => inner([left], [right])));
  return { store: commonStore([a, b]), shape: [a.entries.length, b.entries.length], entries };
}

/** Over the `dimensions`, or over all. */
export function sum(tensor: Tensor, dimensions: readonly number[] | undefined): Tensor {
  const { shape, entries } = dimensions ? fibres(tensor, dimensions) : { shape: [], entries: [tensor.entries] };
  return { store: tensor.store, shape, entries: entries.map((group) => combine(group)) };
}

export function stackTensors(dimension: number, parts: readonly Tensor[]): Tensor {
  return { store: commonStore(parts), ...stack(dimension, parts) };
}

/** The matrix product, in which a vector is a row on the left and a column on the right; or a scalar times anything. */
export function multiply(left: unknown, right: unknown): Tensor {
  const [a, b] = [left, right].map((operand) => (operand instanceof Matrix ? operand : toTensor(operand)));
  const [aShape, bShape] = [shapeOf(a), shapeOf(b)];
  if (aShape.length === 0 || bShape.length === 0) return multiplyEntries(dense(a), dense(b));
  const length = bShape[0];
  const shape = [...aShape.slice(0, -1), ...bShape.slice(1)];
  if (aShape.length > 2 || bShape.length > 2 || aShape.at(-1) !== length || shape.length === 0) {
    const hint = shape.length === 0 ? '; for two vectors use dot, mulElm or outer' : '';
    throw new ModelError(`${shapeText(aShape)} cannot be multiplied by ${shapeText(bShape)}${hint}`);
  }
  if (a instanceof Matrix) {
    const other = dense(b);
    const columns = lines(transpose(other));
    const entries = span(0, a.numRows(), (i) => columns.map((column) => sparseInner(a.rows, i, column))).flat();
    return { store: other.store, shape, entries };
  }
  if (b instanceof Matrix) {
    const { rows } = b.transpose();
    const entries = lines(a).flatMap((row) => span(0, rows.count, (j) => sparseInner(rows, j, row)));
    return { store: a.store, shape, entries };
  }
  const columns = lines(transpose(b));
  const entries = lines(a).flatMap((row) => columns.map((column) => inner(row, column)));
  return { store: commonStore([a, b]), shape, entries };
}

/** The diagonal of the matrix product. */
export function multiplyDiagonal(a: Tensor, b: Tensor): Tensor {
  if (a.shape.length !== 2 || b.shape.length !== 2 || !sameShape(a.shape, b.shape.toReversed())) {
    throw new ModelError(`${shapeText(a.shape)} times ${shapeText(b.shape)} is not a square matrix`);
  }
  const columns = lines(transpose(b));
  const entries = lines(a).map((row, i) => inner(row, columns[i]));
  return { store: commonStore([a, b]), shape: [entries.length], entries };
}

function shapeOf(operand: Tensor | Matrix): Shape {
  return operand instanceof Matrix ? [operand.numRows(), operand.numColumns()] : operand.shape;
}

function dense(operand: Tensor | Matrix): Tensor {
  return operand instanceof Matrix ? toTensor(operand) : operand;
}

/** The rows of a matrix; a vector is one row. */
function lines({ shape, entries }: Grid<Scalar>): (readonly Scalar[])[] {
  const [count, length] = shape;
  if (shape.length === 1 || count === 1) return [entries];
  return span(0, count, (i) => entries.slice(i * length, (i + 1) * length));
}

function sparseInner({ start, index, value }: SparseRows, row: number, other: readonly Scalar[]): Scalar {
  const parts = span(start[row], start[row + 1], (e) => other[index[e]]);
  const weights = span(start[row], start[row + 1], (e) => value[e]);
  return combine(parts, weights);
}
