import { ModelError } from './errors.js';
import type { Cone, ConeType } from './problem.js';
import { FEASIBILITY_TOLERANCE, ROUNDING_ROOM } from './tolerance.js';

/** The largest `coneViolation` of a point that counts as inside, unless its problem has another tolerance. */
export const CONE_TOLERANCE: number = FEASIBILITY_TOLERANCE;

const FEWEST_ROWS: Readonly<Record<ConeType, number>> = {
  quadratic: 1,
  rotatedQuadratic: 2,
  exponential: 3,
  dualExponential: 3,
  power: 1,
  dualPower: 1,
  geometricMean: 2,
  dualGeometricMean: 2,
};

export const CONE_TYPES: readonly ConeType[] = Object.keys(FEWEST_ROWS) as ConeType[];

/** Throws unless a cone of this type can have `size` rows and these weights. */
export function validateCone(type: ConeType, size: number, weights: readonly number[] | undefined): void {
  const fixed = type === 'exponential' || type === 'dualExponential';
  if (fixed ? size !== 3 : size < FEWEST_ROWS[type]) {
    throw new ModelError(
      `the ${type} cone has ${fixed ? 'exactly' : 'at least'} ${FEWEST_ROWS[type]} rows, not ${size}`,
    );
  }
  if (type !== 'power' && type !== 'dualPower') {
    if (weights) throw new ModelError(`the ${type} cone has no weights`);
  } else if (!weights || weights.length === 0 || weights.length > size) {
    throw new ModelError(`a ${type} cone of ${size} rows needs 1 to ${size} weights, one for each row on the left`);
  } else if (!weights.every((weight) => weight > 0) || !Number.isFinite(total(weights))) {
    throw new ModelError(`the weights of a ${type} cone must be positive and finite`);
  }
}

/** Whether `x` puts the cone's rows inside it, to the tolerance. NaN never does. */
export function coneHolds(cone: Cone, x: ArrayLike<number>, tolerance: number = CONE_TOLERANCE): boolean {
  return reachTest(cone, x)?.(tolerance) ?? false;
}

/**
 * The relative distance from the cone: the least t such that moving each entry v by `t/2 · max(unit, |v|)` reaches it.
 * A norm counts as one entry, and `unit` is the cone's largest coefficient or constant entry, at most 1. Each entry may
 * also move by a row's room for rounding, and nothing else depends on the variables' origin. For a quadratic cone
 * this is the shortfall divided by the mean size of the two sides. Unlike the shortfall in the defining inequality it is
 * continuous at the faces, and unlike a distance in norm it does not let one large entry excuse the others.
 */
export function coneViolation(cone: Cone, x: ArrayLike<number>): number {
  const reaches = reachTest(cone, x);
  if (!reaches) return Infinity;
  if (reaches(0)) return 0;
  // Bisection on the logarithm. At t = 2 every entry can move to 0, which is in every cone.
  let low = 1e-18;
  let high = 2;
  while (high > low * (1 + 1e-6)) {
    const middle = Math.sqrt(low * high);
    if (reaches(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** A test of whether the violation is at most t; undefined if an entry is not finite. */
function reachTest(cone: Cone, x: ArrayLike<number>): ((t: number) => boolean) | undefined {
  const { count, start, index, value, constant } = cone.rows;
  const entries: number[] = [];
  const magnitudes: number[] = [];
  let largest = 0;
  for (let i = 0; i < count; i++) {
    let sum = constant[i];
    let magnitude = 0;
    if (start[i] === start[i + 1]) largest = Math.max(largest, Math.abs(sum));
    for (let e = start[i]; e < start[i + 1]; e++) {
      const product = value[e] * x[index[e]];
      sum += product;
      magnitude += Math.abs(product);
      largest = Math.max(largest, Math.abs(value[e]));
    }
    if (!Number.isFinite(sum + magnitude)) return undefined;
    entries.push(sum);
    magnitudes.push(magnitude);
  }
  const unit = Math.min(1, largest);
  const room =
    (entry: number, magnitude: number) =>
    (t: number): number =>
      (t * Math.max(unit, Math.abs(entry))) / 2 + ROUNDING_ROOM * magnitude;
  const rooms = entries.map((entry, i) => room(entry, magnitudes[i]));

  if (cone.type === 'exponential' || cone.type === 'dualExponential') {
    const [a, b, c] = entries;
    const [roomA, roomB, roomC] = rooms;
    // (a, b, c) is in the dual cone exactly when (e·a, −c, −b) is in the primal one.
    return cone.type === 'exponential'
      ? (t) => inExponential(a + roomA(t), b - roomB(t), b + roomB(t), c - roomC(t))
      : (t) => inExponential(Math.E * (a + roomA(t)), -c - roomC(t), -c + roomC(t), -b - roomB(t));
  }

  const { powers, factor } = meanForm(cone);
  const right = norm(entries, powers.length);
  const rightRoom = room(right, norm(magnitudes, powers.length));
  return (t) => {
    let mean = factor;
    for (let i = 0; i < powers.length; i++) {
      const moved = entries[i] + rooms[i](t);
      if (moved < 0) return false;
      mean *= moved ** powers[i];
    }
    return mean >= right - rightRoom(t);
  };
}

/** Whether `a ≥ b·exp(c/b)`, or its limit at b = 0, for some b ≥ 0 in a range. The right side is least at b = c. */
function inExponential(a: number, lowB: number, highB: number, c: number): boolean {
  if (a < 0 || highB < 0) return false;
  const b = Math.min(highB, Math.max(lowB, c, 0));
  return b === 0 ? c <= 0 : Math.log(a) - Math.log(b) >= c / b;
}

/** Every cone but the exponential ones is `factor · Π vᵢ^powersᵢ ≥ ‖the other entries‖`, with those vᵢ ≥ 0. */
function meanForm({ type, rows, weights }: Cone): { powers: readonly number[]; factor: number } {
  if (type === 'quadratic') return { powers: [1], factor: 1 };
  if (type === 'rotatedQuadratic') return { powers: [0.5, 0.5], factor: Math.SQRT2 };
  const given = weights ?? Array.from({ length: rows.count - 1 }, () => 1);
  const sum = total(given);
  const powers = given.map((weight) => weight / sum);
  const dual = type === 'dualPower' || type === 'dualGeometricMean';
  return { powers, factor: dual ? powers.reduce((product, power) => product / power ** power, 1) : 1 };
}

function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** The 2-norm of the values from `first` on, scaled so that no square overflows. */
function norm(values: readonly number[], first: number): number {
  let largest = 0;
  for (let i = first; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  if (largest === 0) return 0;
  let sum = 0;
  for (let i = first; i < values.length; i++) sum += (values[i] / largest) ** 2;
  return largest * Math.sqrt(sum);
}
