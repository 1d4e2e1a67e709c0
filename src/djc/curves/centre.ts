import { Sum } from '../sum.js';
import { ROUNDING_ROOM } from '../tolerance.js';
import type { Quadratic } from './curve.js';
import { addAt, type Affine, type Bounds, type Linear, scaled } from './linear.js';

/** `sign · (convex + affine)`, which is `‖factor · x‖² + sign · affine`. */
export interface ConvexFunction {
  readonly sign: number;
  readonly convex: Quadratic;
  readonly factor: readonly Linear[];
  readonly affine: Affine;
}

/** The function as `Σ squares² + rest`, where the squares vanish at a centre. */
export interface Expansion {
  readonly squares: Affine[];
  readonly rest: Affine;
  /** The function's value at the centre, and the size of the terms that gave it. */
  readonly value: number;
  readonly magnitude: number;
}

/** A point, as the value of each column. */
export type Centre = (column: number) => number;

/** A ball is a simpler cone than a paraboloid, and is worth a right side this many times larger. */
const BALL_PREFERENCE: number = 100;

/**
 * A cone's tolerance is relative to its squares, so they should be small where the solution lies. Of the function's
 * minimiser, the nearest point of the box to that, and the origin, this takes the centre with the value nearest 0.
 * That completes `x² − 62000x + 961000000`, and leaves `1e-6·x² + 100x` as it is.
 */
export function expandWell(f: ConvexFunction, box: () => Bounds, isRow: boolean): Expansion {
  if (f.affine.columns.length === 0) return expandAround(f, () => 0);
  const { lower, upper } = box();
  const inBox = (column: number, value: number): number => Math.min(Math.max(value, lower[column]), upper[column]);
  const least = minimiser(f, (column) => inBox(column, 0));
  let best = expandAround(f, least);
  const isBall = isRow && best.rest.columns.length === 0;
  let size = Number.isFinite(best.value) ? Math.abs(best.value) / (isBall ? BALL_PREFERENCE : 1) : Infinity;
  for (const centre of [(column: number) => inBox(column, least(column)), () => 0]) {
    const other = expandAround(f, centre);
    if (Math.abs(other.value) < size) [best, size] = [other, Math.abs(other.value)];
  }
  return best;
}

/**
 * A point where the slope vanishes in each variable that leads a row of the factor: `2Fᵀg = a`, then `Fx = −g`. The
 * other variables are as in `rest`.
 */
export function minimiser({ sign, factor, affine }: ConvexFunction, rest: Centre): Centre {
  const slopes = new Map<number, number>();
  const add = (column: number, value: number): void => void slopes.set(column, (slopes.get(column) ?? 0) + value);
  affine.columns.forEach((column, k) => add(column, (sign * affine.values[k]) / 2));
  const shifts = factor.map(({ columns, values }) => {
    const shift = (slopes.get(columns[0]) ?? 0) / values[0];
    if (shift !== 0) columns.forEach((column, k) => add(column, -shift * values[k]));
    return shift;
  });
  const leads = new Map(factor.map(({ columns }) => [columns[0], 0]));
  const at = (column: number): number => leads.get(column) ?? rest(column);
  for (let i = factor.length - 1; i >= 0; i--) {
    leads.set(factor[i].columns[0], -addAt(new Sum().add(shifts[i]), factor[i], at).value / factor[i].values[0]);
  }
  return at;
}

/**
 * Value and slope come from the quadratic as it was written, in compensated arithmetic, so the rounding of the factor
 * counts only with the distance from the centre. A slope below `noise` times its terms is taken for 0.
 */
export function expandAround(f: ConvexFunction, at: Centre, noise: number = ROUNDING_ROOM): Expansion {
  const { sign, convex, factor, affine } = f;
  const slopes = new Map<number, Sum>();
  const slope = (column: number): Sum => slopes.get(column) ?? slopes.set(column, new Sum()).get(column)!;
  const sum = addAt(new Sum().add(affine.constant), affine, at);
  affine.columns.forEach((column, k) => slope(column).add(affine.values[k]));
  convex.values.forEach((value, k) => {
    const [i, j] = [convex.first[k], convex.second[k]];
    sum.addProduct(value, at(i), at(j));
    slope(i).addProduct(value, at(j));
    slope(j).addProduct(value, at(i));
  });
  const { value, magnitude } = sum;
  const isNoise = (each: Sum): boolean => Math.abs(each.value) <= noise * each.magnitude;
  // A rounded minimiser leaves a slope, which far from the centre adds up. A tiny shift of each square takes it over.
  const squares = factor.map((row) => {
    const lead = slope(row.columns[0]);
    const shift = isNoise(lead) ? (sign * lead.value) / (2 * row.values[0]) : 0;
    if (shift !== 0) row.columns.forEach((column, k) => slope(column).addProduct(-2 * sign * shift, row.values[k]));
    sum.addProduct(-sign * shift, shift);
    return { ...row, constant: 0 - addAt(new Sum().add(-shift), row, at).value };
  });
  const gradient: Linear = { columns: [], values: [] };
  for (const [column, each] of slopes) {
    if (isNoise(each)) continue;
    gradient.columns.push(column);
    gradient.values.push(each.value);
  }
  const constant = addAt(sum, gradient, (column) => -at(column)).value;
  return {
    squares,
    rest: scaled({ ...gradient, constant }, sign),
    value: sign * value,
    magnitude,
  };
}
