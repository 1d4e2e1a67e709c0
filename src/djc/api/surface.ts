import { span } from '../draft.js';
import { ModelError } from '../errors.js';
import { expected, readNumber, readObject } from '../json/values.js';
import { isList } from '../parameters.js';
import type { Expression } from './expression.js';
import { DJC, type Term } from './term.js';

/** A function of two variables, by its values on a grid. */
export interface Surface {
  /** At least two, rising. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** `z[i][j]` is the value at `x[i]`, `y[j]`; or a function that gives it. */
  z: readonly ArrayLike<number>[] | ((x: number, y: number) => number);
}

interface Table {
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  readonly zs: readonly (readonly number[])[];
}

export function readSurface(given: unknown): Table {
  const { x, y, z } = readObject(given, ['x', 'y', 'z']);
  const [xs, ys] = [readAxis(x, 'x'), readAxis(y, 'y')];
  const isTable =
    isList(z) && z.length === xs.length && Array.from(z).every((row) => isList(row) && row.length === ys.length);
  if (typeof z !== 'function' && !isTable)
    throw expected(`as z a function, or ${xs.length} rows of ${ys.length} numbers`, z);
  const zs = xs.map((atX, i) =>
    ys.map((atY, j) => {
      const value: unknown = typeof z === 'function' ? z(atX, atY) : (z as number[][])[i][j];
      if (!Number.isFinite(value)) throw expected(`a finite number as z at (${atX}, ${atY})`, value);
      return value as number;
    }),
  );
  return { xs, ys, zs };
}

function readAxis(given: unknown, axis: string): number[] {
  if (!isList(given) || given.length < 2) throw expected(`as ${axis} an array of at least 2 numbers`, given);
  const values = Array.from(given, (value) => readNumber(value));
  const fall = values.findIndex((value, k) => k > 0 && value <= values[k - 1]);
  if (fall > 0) throw new ModelError(`the grid's ${axis} must rise, but ${values[fall]} follows ${values[fall - 1]}`);
  return values;
}

/** Two terms for each cell, row by row: the triangle below its rising diagonal, and the one above. */
export function triangles({ xs, ys, zs }: Table, z: Expression, x: Expression, y: Expression): Term[] {
  function cell(i: number, j: number): Term[] {
    // Both run from 0 to 1 across the cell.
    const u = x.minus(xs[i]).dividedBy(xs[i + 1] - xs[i]);
    const v = y.minus(ys[j]).dividedBy(ys[j + 1] - ys[j]);
    const box = [x.between(xs[i], xs[i + 1]), y.between(ys[j], ys[j + 1])];
    const [near, far] = [zs[i][j], zs[i + 1][j + 1]];
    const half = (more: Expression, less: Expression, corner: number): Term =>
      DJC.AND(
        ...box,
        more.ge(less),
        z.eq(
          more
            .times(corner - near)
            .plus(less.times(far - corner))
            .plus(near),
        ),
      );
    return [half(u, v, zs[i + 1][j]), half(v, u, zs[i][j + 1])];
  }
  return span(0, xs.length - 1, (i) => span(0, ys.length - 1, (j) => cell(i, j))).flat(2);
}
