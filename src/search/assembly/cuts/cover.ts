// Lifted covers of a knapsack of 0-1 variables with a continuous slack (Marchand and Wolsey 1999).
import { F64s, I32s, Meter, greater, lesser, sortBy, unset, vec } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { Columns } from '../relaxation/columns';
import { Knapsack, addDistance, addSlacks, complement, widthOf } from './knapsack';
import { SAFETY, proposeCut } from './selection';

let order = unset<I32s>();
let key = unset<F64s>();
/** Sums of the cover's largest weights. */
let partial = unset<F64s>();

export function createCover(): void {
  order = vec<i32>(Columns.count + Lp.mostRows);
  key = vec<f64>(Columns.count + Lp.mostRows);
  partial = vec<f64>(Columns.count + Lp.mostRows + 1);
}

/** The superadditive lifting function of a cover that has this excess, and `large` weights above it. */
function lifted(weight: f64, excess: f64, large: i32): f64 {
  for (let h = 0; h < large; h++) {
    if (weight <= partial[h + 1] - excess) return <f64>h * excess;
    if (weight <= partial[h + 1]) return <f64>(h + 1) * excess + weight - partial[h + 1];
  }
  return <f64>large * excess + weight - partial[large];
}

export function separateCover(): bool {
  const count = Knapsack.count;
  const weight = Knapsack.weight;
  for (let k = 0; k < count; k++) if (widthOf(k) !== 1) return false;
  let candidates = 0;
  for (let k = 0; k < count; k++) {
    if (weight[k] < 0) complement(k);
    if (Knapsack.level[k] > 1e-6) order[candidates++] = k;
    key[k] = Knapsack.level[k] > 1 - 1e-6 ? -Infinity : -Knapsack.level[k] * weight[k];
  }
  Meter.work += 10 * count;
  sortBy(order, candidates, key);
  const noise = 1e-6 * Knapsack.magnitude;
  let size = 0;
  let excess = -Knapsack.limit - 1e-3 * SAFETY * Knapsack.magnitude;
  while (size < candidates && excess <= noise) excess += weight[order[size++]];
  if (excess <= noise) return false;

  for (let k = 0; k < count; k++) key[k] = -weight[k];
  sortBy(order, size, key);
  let large = 0;
  for (; large < size && weight[order[large]] > excess; large++)
    partial[large + 1] = partial[large] + weight[order[large]];
  if (large === 0) return false;
  let limit = -excess;
  for (let k = 0; k < count; k++) key[k] = lifted(weight[k], excess, large);
  for (let k = 0; k < size; k++) limit += key[order[k]] = lesser(weight[order[k]], excess);
  let violation = -limit - Knapsack.slack;
  for (let k = 0; k < count; k++) violation += key[k] * Knapsack.level[k];
  if (violation < 1e-3 * excess) return false;
  limit = (limit + SAFETY * greater(Knapsack.magnitude, excess)) / excess + addSlacks(1 / excess);
  for (let k = 0; k < count; k++) limit += addDistance(Knapsack.side[k], key[k] / excess);
  return proposeCut(limit);
}
