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

/** Variables that it leaves out are 0. */
export type Centre = ReadonlyMap<number, number>;

/** A ball is a simpler cone than a paraboloid, and is worth a right side this many times larger. */
const BALL_PREFERENCE: number = 100;

/**
 * A cone's tolerance is relative to its squares, so they should be small where the solution lies. Of the function's
 * minimiser, the nearest point of the box to that, and the origin, this takes the centre with the value nearest 0.
 * That completes `x² − 62000x + 961000000`, and leaves `1e-6·x² + 100x` as it is.
 */
export function expandWell(f: ConvexFunction, box: () => Bounds, isRow: boolean): Expansion {
  const least = minimiser(f);
  let best = expandAround(f, least);
  if (best.value === 0 || [...least.values()].every((value) => value === 0)) return best;
  const isBall = isRow && best.rest.columns.length === 0;
  let size = Number.isFinite(best.value) ? Math.abs(best.value) / (isBall ? BALL_PREFERENCE : 1) : Infinity;
  const { lower, upper } = box();
  const inBox = new Map([...least].map(([j, value]) => [j, Math.min(Math.max(value, lower[j]), upper[j])]));
  for (const centre of [inBox, new Map<number, number>()]) {
    const other = expandAround(f, centre);
    if (Math.abs(other.value) < size) [best, size] = [other, Math.abs(other.value)];
  }
  return best;
}

/** A point where the slope vanishes in each variable that leads a row of the factor: `2Fᵀg = a`, then `Fx = −g`. */
export function minimiser({ sign, factor, affine }: ConvexFunction): Centre {
  const rest = new Map<number, number>();
  const add = (column: number, value: number): void => void rest.set(column, (rest.get(column) ?? 0) + value);
  affine.columns.forEach((column, k) => add(column, (sign * affine.values[k]) / 2));
  const shifts = factor.map(({ columns, values }) => {
    const shift = (rest.get(columns[0]) ?? 0) / values[0];
    if (shift !== 0) columns.forEach((column, k) => add(column, -shift * values[k]));
    return shift;
  });
  const point = new Map<number, number>();
  for (let i = factor.length - 1; i >= 0; i--) {
    const { value } = addAt(new Sum().add(shifts[i]), factor[i], (column) => point.get(column) ?? 0);
    point.set(factor[i].columns[0], -value / factor[i].values[0]);
  }
  return point;
}

/**
 * Value and slope come from the quadratic as it was written, in compensated arithmetic, so the rounding of the factor
 * counts only with the distance from the centre. A slope below `noise` times its terms is dropped.
 */
export function expandAround(f: ConvexFunction, centre: Centre, noise: number = ROUNDING_ROOM): Expansion {
  const { sign, convex, factor, affine } = f;
  const at = (column: number): number => centre.get(column) ?? 0;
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
  const gradient: Linear = { columns: [], values: [] };
  for (const [column, each] of slopes) {
    if (Math.abs(each.value) <= noise * each.magnitude) continue;
    gradient.columns.push(column);
    gradient.values.push(each.value);
  }
  const constant = addAt(sum, gradient, (column) => -at(column)).value;
  return {
    squares: factor.map((row) => ({ ...row, constant: 0 - addAt(new Sum(), row, at).value })),
    rest: scaled({ ...gradient, constant }, sign),
    value: sign * value,
    magnitude,
  };
}
