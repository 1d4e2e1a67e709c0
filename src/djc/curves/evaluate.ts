import { coneHolds } from '../cones.js';
import type { Problem } from '../problem.js';
import type { Rows } from '../rows.js';
import { Sum } from '../sum.js';
import { rowHolds, rowTolerance, toleranceOf } from '../tolerance.js';
import type { Quadratic, Squares } from './curve.js';
import { addAt, type Affine } from './linear.js';

/** A cone that is met to a relative ε leaves its squares up to this many times ε too large. */
const SQUARES_ROOM: number = 3;

/** Adds the value of a quadratic at `x` to `sum`. */
export function addQuadratic(sum: Sum, { first, second, values }: Quadratic, x: ArrayLike<number>): Sum {
  for (let k = 0; k < values.length; k++) sum.addProduct(values[k], x[first[k]], x[second[k]]);
  return sum;
}

/**
 * Whether a row of `problem` holds as it was written, with the curve `id` if it has one. With `strictly`, a quadratic
 * gets no more room than a linear row, unless it spells out a cone.
 */
export function writtenRowHolds(
  problem: Problem,
  rows: Rows,
  row: number,
  id: number | undefined,
  x: ArrayLike<number>,
  strictly: boolean = false,
): boolean {
  const tolerance = toleranceOf(problem);
  if (id === undefined) return rowHolds(rows, row, x, tolerance, problem.integer);
  const { all, shapes } = problem.written!.curves;
  const curve = all[id];
  if ('rows' in curve) return coneHolds(curve, x, tolerance);

  const sum = addQuadratic(new Sum().addRow(rows, row, x), curve, x);
  const { value, magnitude } = sum;
  if (!Number.isFinite(magnitude)) return false;
  const side = value < rows.lower[row] ? rows.lower[row] : value > rows.upper[row] ? rows.upper[row] : undefined;
  if (side === undefined) return true;

  const [first, end] = [rows.start[row], rows.start[row + 1]];
  const coefficients = [...curve.values, ...rows.value.subarray(first, end)];
  const columns = [...curve.first, ...curve.second, ...rows.index.subarray(first, end)];
  const isWhole = (j: number): boolean => problem.integer[j] === 1 && Number.isInteger(x[j]);
  if (Number.isInteger(side) && coefficients.every(Number.isInteger) && columns.every(isWhole)) return false;
  const largest = coefficients.reduce((most, coefficient) => Math.max(most, Math.abs(coefficient)), 0);
  const squares = shapes[id]?.squares;
  const size = squares && !(strictly && squares.heads.length === 0) ? squaresAt(squares, x) : 0;
  return (
    Math.abs(sum.add(-side).value) <= rowTolerance(largest, magnitude, tolerance) + SQUARES_ROOM * tolerance * size
  );
}

/** The size at `x` of the squares to which a cone's tolerance is relative. */
export function squaresAt({ unit, heads, rows }: Squares, x: ArrayLike<number>): number {
  const at = (row: Affine): number => addAt(new Sum().add(row.constant), row, (column) => x[column]).value;
  const squares = rows.reduce((sum, row) => sum + at(row) ** 2, 0);
  if (heads.length === 0) return squares;
  const [y, z = y] = heads.map((head) => Math.abs(at(head)));
  return Math.max(squares, y * z) + Math.sqrt(unit) * (y + z);
}
