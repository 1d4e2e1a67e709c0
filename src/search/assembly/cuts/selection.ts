// Collects the cuts of one round, and gives the pool the deepest that are not nearly parallel.
import { I32s, List, Meter, greater, list, sortBy, unset, vec } from '../../../simplex/assembly/memory';
import { Matrix } from '../../../simplex/assembly/sparse';
import { Lp } from '../../../simplex/assembly/state';
import { Columns } from '../relaxation/columns';
import { Pool, activate, finishPoolRow } from '../relaxation/pool';
import { Space } from './space';
import { Sum } from './sum';

/** Of two cuts with a larger cosine, only the better is taken. */
const MOST_PARALLEL: f64 = 0.65;
/** A cut is relaxed by this share of the numbers that went into it, which is far more than their rounding. */
export const SAFETY: f64 = 1e-11;
/** An entry that moves a cut by less than this share of the largest is replaced by its bound. */
const NEGLIGIBLE: f64 = 1e-5;
/** The distance from the point, in a space where each column's typical move is 1. */
const LEAST_DEPTH: f64 = 1e-3;

export class Selection {
  /** The cut that is being written, over the variables of `Space`. */
  static cut: Sum = unset<Sum>();
  /** Longer cuts cost more in every pivot than they gain. */
  static longest: i32 = 0;
}

let found = unset<Matrix>();
let limits = unset<List<f64>>();
let lengths = unset<List<f64>>();
let merit = unset<List<f64>>();
let order = unset<List<i32>>();
/** The entries of the cuts taken in this round, linked by column. Links count from 1. */
let latest = unset<I32s>();
let earlier = unset<List<i32>>();
let owner = unset<List<i32>>();
let share = unset<List<f64>>();
/** By cut taken. */
let cosine = unset<List<f64>>();
let touched = unset<List<i32>>();

export function createSelection(): void {
  Selection.cut = Sum.of(Columns.count + Lp.mostRows);
  found = Matrix.empty();
  limits = list<f64>();
  lengths = list<f64>();
  merit = list<f64>();
  order = list<i32>();
  latest = vec<i32>(Columns.count);
  earlier = list<i32>();
  owner = list<i32>();
  share = list<f64>();
  cosine = list<f64>();
  touched = list<i32>();
}

/** Ends `Selection.cut ≤ limit`, and returns whether it is worth keeping. */
export function proposeCut(limit: f64): bool {
  const cut = Selection.cut;
  const matrix = Pool.matrix;
  for (let k = 0, count = cut.count; k < count; k++) {
    const z = cut.index[k];
    if (z < Columns.count || cut.value[z] === 0) continue;
    const row = Pool.rowIn[z - Columns.count];
    for (let e = matrix.start[row]; e < matrix.start[row + 1]; e++)
      cut.add(matrix.index[e], cut.value[z] * matrix.value[e]);
    Meter.work += 4 * (matrix.start[row + 1] - matrix.start[row]);
  }
  let largest: f64 = 0;
  for (let k = 0; k < cut.count; k++) {
    const j = cut.index[k];
    if (j < Columns.count) largest = greater(largest, abs(cut.value[j]) * Space.unit[j]);
  }
  let value: f64 = 0;
  let squares: f64 = 0;
  limit += SAFETY * abs(limit);
  for (let k = 0; k < cut.count; k++) {
    const j = cut.index[k];
    if (j >= Columns.count) continue;
    const own = cut.value[j];
    const farthest = greater(abs(Space.bound[2 * j]), abs(Space.bound[2 * j + 1]));
    limit += 1e-15 * cut.size[j] * (farthest < 1e12 ? farthest : abs(Space.value[j]));
    if (own === 0 || (farthest >= 1e12 && cut.isNoise(j))) continue;
    const least = abs(own) * Space.bound[2 * j + <i32>(own < 0)];
    if (abs(own) * Space.unit[j] <= NEGLIGIBLE * largest) limit -= least;
    else {
      found.push(j, own);
      value += own * Space.value[j];
      squares += own * Space.unit[j] * own * Space.unit[j];
    }
  }
  Meter.work += 12 * cut.count;
  cut.clear();
  const length = found.index.length - found.start[found.count];
  const depth = (value - limit) / sqrt(squares);
  if (!(depth >= LEAST_DEPTH) || length === 0 || length > Selection.longest) {
    found.truncate(found.count);
    return false;
  }
  order.push(found.count);
  found.finish();
  limits.push(limit);
  lengths.push(sqrt(squares));
  merit.push(-depth / (1 + <f64>length / <f64>Selection.longest));
  return true;
}

/** Whether a cut is nearly parallel to one of those taken, which only those that share a column can be. */
function isParallel(cut: i32): bool {
  let parallel = false;
  for (let e = found.start[cut]; e < found.start[cut + 1]; e++) {
    const j = found.index[e];
    const own = (found.value[e] * Space.unit[j]) / lengths[cut];
    for (let at = latest[j] - 1; at >= 0; at = earlier[at] - 1) {
      if (cosine[owner[at]] === 0) touched.push(owner[at]);
      cosine[owner[at]] += own * share[at];
      Meter.work += 3;
    }
  }
  while (touched.length > 0) {
    const other = touched.pop();
    parallel = parallel || cosine[other] >= MOST_PARALLEL;
    cosine[other] = 0;
  }
  return parallel;
}

function take(cut: i32): void {
  for (let e = found.start[cut]; e < found.start[cut + 1]; e++) {
    const j = found.index[e];
    Pool.matrix.push(j, found.value[e]);
    earlier.push(latest[j]);
    owner.push(cosine.length);
    share.push((found.value[e] * Space.unit[j]) / lengths[cut]);
    latest[j] = owner.length;
  }
  cosine.push(0);
  activate(finishPoolRow(-Infinity, limits[cut]));
}

/** Adds up to `most` cuts with `entries` entries in all to the LP, and returns how many. */
export function selectCuts(most: i32, entries: i32): i32 {
  cosine.length = earlier.length = owner.length = share.length = 0;
  sortBy(order.data, order.length, merit.data);
  for (let k = 0; k < order.length && cosine.length < most && owner.length < entries; k++) {
    if (!isParallel(order[k])) take(order[k]);
  }
  for (let e = 0; e < found.index.length; e++) latest[found.index[e]] = 0;
  found.truncate(0);
  limits.length = lengths.length = merit.length = order.length = 0;
  return cosine.length;
}
