// Collects the cuts of one round, and gives the pool the deepest that are not nearly parallel.
import { F64s, List, Meter, greater, list, sortBy, unset, vec } from '../../../simplex/assembly/memory';
import { Matrix } from '../../../simplex/assembly/sparse';
import { Lp } from '../../../simplex/assembly/state';
import { Columns } from '../relaxation/columns';
import { Pool, activate, finishPoolRow } from '../relaxation/pool';
import { Space } from './space';
import { Sum } from './sum';

/** Of two cuts with a larger cosine, only the better is taken. */
const MOST_PARALLEL: f64 = 0.8;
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
let dense = unset<F64s>();

export function createSelection(): void {
  Selection.cut = Sum.of(Columns.count + Lp.mostRows);
  found = Matrix.empty();
  limits = list<f64>();
  lengths = list<f64>();
  merit = list<f64>();
  order = list<i32>();
  dense = vec<f64>(Columns.count);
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

function spread(cut: i32, factor: f64): void {
  for (let e = found.start[cut]; e < found.start[cut + 1]; e++) {
    const j = found.index[e];
    dense[j] = factor * found.value[e] * Space.unit[j] * Space.unit[j];
  }
}

/** Adds up to `most` cuts with `entries` entries in all to the LP, and returns how many. */
export function selectCuts(most: i32, entries: i32): i32 {
  let taken = 0;
  sortBy(order.data, order.length, merit.data);
  for (let k = 0; k < order.length && taken < most && entries > 0; k++) {
    const cut = order[k];
    let distinct = true;
    spread(cut, 1 / lengths[cut]);
    for (let other = 0; other < taken && distinct; other++) {
      distinct = found.dot(order[other], dense) < MOST_PARALLEL * lengths[order[other]];
      Meter.work += 4 + found.start[order[other] + 1] - found.start[order[other]];
    }
    spread(cut, 0);
    if (!distinct) continue;
    order[taken++] = cut;
    entries -= found.start[cut + 1] - found.start[cut];
    for (let e = found.start[cut]; e < found.start[cut + 1]; e++) Pool.matrix.push(found.index[e], found.value[e]);
    activate(finishPoolRow(-Infinity, limits[cut]));
  }
  found.truncate(0);
  limits.length = lengths.length = merit.length = order.length = 0;
  return taken;
}
