import { coneHolds } from '../cones.js';
import type { Problem } from '../problem.js';
import type { Rows } from '../rows.js';
import { Sum } from '../sum.js';
import { rowHolds, rowTolerance, toleranceOf } from '../tolerance.js';
import type { Quadratic, Squares } from './curve.js';
import { addAt, type Affine, type Linear, linearOf } from './linear.js';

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
  if (!Number.isFinite(sum.magnitude)) return false;
  const [below, above] = [-sum.less(rows.lower[row]), sum.less(rows.upper[row])];
  if (below <= 0 && above <= 0) return true;
  const side = (below > 0 ? rows.lower : rows.upper)[row];

  const linear = linearOf(rows, row);
  const coefficients = [...curve.values, ...linear.values];
  const columns = [...curve.first, ...curve.second, ...linear.columns];
  const isWhole = (j: number): boolean => problem.integer[j] === 1 && Number.isInteger(x[j]);
  if (Number.isInteger(side) && coefficients.every(Number.isInteger) && columns.every(isWhole)) return false;
  const largest = coefficients.reduce((most, coefficient) => Math.max(most, Math.abs(coefficient)), 0);
  const squares = shapes[id]?.squares;
  const size = squares && !(strictly && squares.heads.length === 0) ? squaresAt(squares, x) : 0;
  // The terms grow with the square of the distance from the origin. Compensated sums need room only for x's own rounding.
  const room = rowTolerance(squares?.unit ?? largest, sensitivity(linear, curve, x, x), tolerance);
  return Math.max(below, above) <= room + SQUARES_ROOM * tolerance * size + (squares?.snapped ?? 0);
}

/** `Σ|slopeⱼ·moveⱼ|`: by how much small moves from `x` can change `linear + quadratic`. */
export function sensitivity(
  linear: Linear,
  quadratic: Quadratic,
  x: ArrayLike<number>,
  move: ArrayLike<number>,
): number {
  const { first, second, values } = quadratic;
  const slopes = new Map<number, number>();
  const add = (column: number, value: number): void => void slopes.set(column, (slopes.get(column) ?? 0) + value);
  linear.columns.forEach((column, k) => add(column, linear.values[k]));
  values.forEach((value, k) => {
    add(first[k], value * x[second[k]]);
    add(second[k], value * x[first[k]]);
  });
  return [...slopes].reduce((sum, [column, slope]) => sum + Math.abs(slope * move[column]), 0);
}

/** The size at `x` of the squares to which a cone's tolerance is relative. */
export function squaresAt({ unit, heads, rows }: Squares, x: ArrayLike<number>): number {
  const at = (row: Affine): number => addAt(new Sum().add(row.constant), row, (column) => x[column]).value;
  const squares = rows.reduce((sum, row) => sum + at(row) ** 2, 0);
  if (heads.length === 0) return squares;
  const [y, z = y] = heads.map((head) => Math.abs(at(head)));
  return Math.max(squares, y * z) + Math.sqrt(unit) * (y + z);
}
