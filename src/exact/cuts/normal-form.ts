import type { Cone } from '../../djc/problem.js';
import { RowsBuilder } from '../../djc/rows.js';
import { type Expression, addExpression, combine, evaluate, rowExpression } from './expression.js';

/**
 * Every cone, with its entries rescaled and reordered, has one of two shapes:
 * - with `powers`, which sum to 1, a mean cone: `Π vᵢ^powersᵢ ≥ ‖the other entries‖` with those vᵢ ≥ 0;
 * - without, the exponential cone: `v₀ ≥ v₁·exp(v₂/v₁)` with v₁ ≥ 0.
 */
export interface NormalCone {
  readonly entries: readonly Expression[];
  readonly powers?: readonly number[];
}

/** Entry k of the normal form is `factor[k]` times entry `source[k]` of the cone. */
interface Mapping {
  readonly source: readonly number[];
  readonly factor: readonly number[];
  readonly powers?: readonly number[];
}

function mapping({ type, rows, weights }: Cone): Mapping {
  if (type === 'dualExponential') return { source: [0, 2, 1], factor: [Math.E, -1, -1] };
  const source = Array.from({ length: rows.count }, (_, i) => i);
  const factor = source.map(() => 1);
  if (type === 'exponential') return { source, factor };
  if (type === 'quadratic') return { source, factor, powers: [1] };
  if (type === 'rotatedQuadratic') return { source, factor: factor.with(0, 2), powers: [0.5, 0.5] };
  const given = weights ?? factor.slice(1);
  const total = given.reduce((sum, weight) => sum + weight, 0);
  const powers = given.map((weight) => weight / total);
  if (type === 'dualPower' || type === 'dualGeometricMean') powers.forEach((power, i) => (factor[i] = 1 / power));
  return { source, factor, powers };
}

export function normalForm(cone: Cone): NormalCone {
  const { source, factor, powers } = mapping(cone);
  return { entries: source.map((row, k) => rowExpression(cone.rows, row, factor[k])), powers };
}

/** The cone with this normal form. */
export function coneOf({ entries, powers }: NormalCone): Cone {
  const isRotated = powers?.length === 2 && powers[0] === 0.5;
  const builder = new RowsBuilder();
  for (const entry of isRotated ? entries.with(0, combine([entries[0]], [0.5])) : entries) {
    addExpression(builder, entry);
    builder.finishRow(entry.constant, 0);
  }
  const rows = builder.buildAffine();
  if (!powers) return { type: 'exponential', rows };
  if (powers.length === 1) return { type: 'quadratic', rows };
  return isRotated ? { type: 'rotatedQuadratic', rows } : { type: 'power', rows, weights: powers };
}

/** Whether values of the entries are in the cone, with no tolerance. */
export function isInside(powers: readonly number[] | undefined, v: readonly number[]): boolean {
  if (!powers) return v[1] > 0 ? v[0] >= v[1] * Math.exp(v[2] / v[1]) : v[1] === 0 && v[0] >= 0 && v[2] <= 0;
  if (powers.length === 1) return v[0] >= norm(v, 1);
  return powers.every((_, i) => v[i] >= 0) && weightedMean(v, powers) >= norm(v, powers.length);
}

/** An entry must be at least `value` if `direction` is 1, at most that if it is −1, and at most that in size if it is 0. */
export interface Limit {
  readonly value: number;
  readonly direction: number;
}

/** What a cone asks of entry k, given the values of the others. The value is not finite if nothing will do or is known. */
export function limitOf(powers: readonly number[] | undefined, v: readonly number[], k: number): Limit {
  if (!powers) {
    const [a, b, c] = v;
    if (k === 0) return { value: b > 0 ? b * Math.exp(c / b) : b <= 0 && c <= 0 ? 0 : NaN, direction: 1 };
    return { value: k === 1 || Number.isNaN(a) ? NaN : b <= 0 ? 0 : b * Math.log(a / b), direction: -1 };
  }
  if (k >= powers.length) {
    const [mean, others] = [weightedMean(v, powers), norm(v.with(k, 0), powers.length)];
    return { value: Math.sqrt((mean - others) * (mean + others)), direction: 0 };
  }
  const [others, length] = [weightedMean(v.with(k, 1), powers), norm(v, powers.length)];
  return { value: length === 0 && others >= 0 ? 0 : (length / others) ** (1 / powers[k]), direction: 1 };
}

/** The values of the entries at a point, or with `origin` 0 their rates of change along a direction. */
export function entriesAt({ entries }: NormalCone, x: ArrayLike<number>, origin: 0 | 1 = 1): number[] {
  return entries.map((entry) => evaluate(entry, x, origin));
}

/**
 * The point of the normal form's surface at which an estimate of the cone's dual vector is the normal. Undefined if
 * the estimate is at a face of the dual cone, where it says nothing that the sign constraints do not.
 */
export function touchingPoint(cone: Cone, dual: ArrayLike<number>): number[] | undefined {
  const { source, factor, powers } = mapping(cone);
  const w = source.map((row, k) => dual[row] / factor[k]);
  if (!powers) {
    const ratio = -w[2] / w[0];
    return w[0] > 0 && ratio > 0 ? [ratio, 1, Math.log(ratio)] : undefined;
  }
  const left = powers.map((power, i) => power / w[i]);
  const length = norm(w, powers.length);
  if (!(length > 0) || !left.every((value) => value > 0 && value < Infinity)) return undefined;
  const mean = weightedMean(left, powers);
  return [...left.map((value) => value / mean), ...w.slice(powers.length).map((value) => -value / length)];
}

/** The 2-norm of the values from `first` on. */
export function norm(values: readonly number[], first: number): number {
  let sum = 0;
  for (let i = first; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum);
}

/** `Π (max(0, valuesᵢ) + shift)^powersᵢ`. */
export function weightedMean(values: readonly number[], powers: readonly number[], shift: number = 0): number {
  let mean = 1;
  for (let i = 0; i < powers.length; i++) {
    const value = Math.max(0, values[i]) + shift;
    mean *= powers[i] === 0.5 ? Math.sqrt(value) : value ** powers[i];
  }
  return mean;
}
