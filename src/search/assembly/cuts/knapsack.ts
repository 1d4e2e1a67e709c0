// A sum of rows, rewritten over distances from bounds: `Σ weight·w − Σ slackWeight·s ≤ limit` with whole w ≥ 0 and s ≥ 0.
import { F64s, I32s, Meter, unset, vec } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { Columns } from '../relaxation/columns';
import { SAFETY, Selection } from './selection';
import { Space } from './space';
import { Sum } from './sum';

/** An integer with a wider range is measured only from its nearer bound. */
const WIDEST: f64 = 1e5;

export class Knapsack {
  /** Whether the last sum had the bounds that it needs. */
  static isLoaded: bool = false;
  static count: i32 = 0;
  static side: I32s = unset<I32s>();
  static weight: F64s = unset<F64s>();
  /** w at the point. */
  static level: F64s = unset<F64s>();
  static slacks: i32 = 0;
  static slackSide: I32s = unset<I32s>();
  static slackWeight: F64s = unset<F64s>();
  static limit: f64 = 0;
  /** The size of all that went into the limit. */
  static magnitude: f64 = 0;
  /** `Σ slackWeight·s` at the point, and the squared length of those entries. */
  static slack: f64 = 0;
  static slackSquares: f64 = 0;
}

let integers = unset<Sum>();

export function createKnapsack(): void {
  const size = Columns.count + Lp.mostRows;
  Knapsack.side = vec<i32>(size);
  Knapsack.weight = vec<f64>(size);
  Knapsack.level = vec<f64>(size);
  Knapsack.slackSide = vec<i32>(size);
  Knapsack.slackWeight = vec<f64>(size);
  integers = Sum.of(size);
}

export function widthOf(k: i32): f64 {
  return -Space.bound[Knapsack.side[k]] - Space.bound[Knapsack.side[k] ^ 1];
}

function charge(amount: f64): bool {
  Knapsack.limit -= amount;
  Knapsack.magnitude += abs(amount);
  return abs(amount) < Infinity;
}

/** Writes a continuous variable as its nearest bound plus a distance, which is dropped if its weight is positive. */
function substitute(z: i32, value: f64): bool {
  const dropped = value > 0 ? 2 * z : 2 * z + 1;
  const own = Space.distance[dropped];
  const other = Space.distance[dropped ^ 1];
  const tie = abs(own - other) <= 1e-6 * Space.unit[z];
  const keepsSlack = tie ? Space.partner[dropped] < 0 && Space.partner[dropped ^ 1] >= 0 : other < own;
  const side = keepsSlack ? dropped ^ 1 : dropped;
  const weight = side & 1 ? -value : value;
  if (Space.partner[side] >= 0) integers.add(Space.partner[side], weight * Space.slope[side]);
  if (keepsSlack && Space.bound[side] + Space.bound[side ^ 1] < 0) {
    Knapsack.slackSide[Knapsack.slacks] = side;
    Knapsack.slackWeight[Knapsack.slacks++] = -weight;
    Knapsack.slack -= weight * Space.distance[side];
    Knapsack.slackSquares += weight * Space.unit[z] * weight * Space.unit[z];
  } else if (keepsSlack && Space.partner[side] >= 0) return false;
  return charge(weight * Space.base[side]);
}

/** Takes in `sign·sum ≤ 0`. False if a variable lacks the bound that it needs, or no integer is off its bounds. */
export function loadKnapsack(sum: Sum, sign: f64): bool {
  integers.clear();
  Knapsack.isLoaded = false;
  Knapsack.count = Knapsack.slacks = 0;
  Knapsack.limit = Knapsack.magnitude = Knapsack.slack = Knapsack.slackSquares = 0;
  Meter.work += 30 + 14 * sum.count;
  for (let k = 0; k < sum.count; k++) {
    const z = sum.index[k];
    const width = -Space.bound[2 * z] - Space.bound[2 * z + 1];
    if (sum.isNoise(z)) {
      if (width < 1e12) Knapsack.limit += abs(sum.value[z]) * (width + abs(Space.value[z]));
    } else if (Space.whole[z]) integers.add(z, sign * sum.value[z]);
    else if (!substitute(z, sign * sum.value[z])) return false;
  }
  let inside = false;
  for (let k = 0; k < integers.count; k++) {
    const z = integers.index[k];
    const side = 2 * z + <i32>(Space.distance[2 * z] > Space.distance[2 * z + 1]);
    const weight = side & 1 ? -integers.value[z] : integers.value[z];
    if (weight === 0) continue;
    if (!charge(weight * Space.bound[side])) return false;
    Knapsack.magnitude += integers.size[z];
    if (Space.bound[side] + Space.bound[side ^ 1] >= 0) continue;
    Knapsack.side[Knapsack.count] = side;
    Knapsack.weight[Knapsack.count] = weight;
    Knapsack.level[Knapsack.count++] = Space.distance[side];
    inside = inside || Space.distance[side] > 1e-3;
  }
  Knapsack.isLoaded = true;
  return inside;
}

/** Measures an integer from its other bound; false if it has none near. */
export function complement(k: i32): bool {
  const width = widthOf(k);
  if (width > WIDEST) return false;
  Knapsack.limit -= Knapsack.weight[k] * width;
  Knapsack.weight[k] = -Knapsack.weight[k];
  Knapsack.level[k] = width - Knapsack.level[k];
  Knapsack.side[k] ^= 1;
  return true;
}

/** Adds `coefficient` times the distance of a side from its bound to the cut, and returns what that adds to the limit. */
export function addDistance(side: i32, coefficient: f64): f64 {
  if (coefficient === 0) return 0;
  Selection.cut.add(side >> 1, side & 1 ? -coefficient : coefficient);
  if (Space.partner[side] >= 0) Selection.cut.add(Space.partner[side], -coefficient * Space.slope[side]);
  return coefficient * Space.base[side] + 1e-4 * SAFETY * abs(coefficient * Space.base[side]);
}

/** The same for `−factor·Σ slackWeight·s`. */
export function addSlacks(factor: f64): f64 {
  let limit: f64 = 0;
  for (let k = 0; k < Knapsack.slacks; k++)
    limit += addDistance(Knapsack.slackSide[k], -factor * Knapsack.slackWeight[k]);
  return limit;
}
