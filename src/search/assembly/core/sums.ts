// Longer inequalities. A running slack only says when one is worth a look; each deduction sums it afresh.
import { F64s, I32s, List, Meter, U8s, accumulate, greater, list, unset, vec } from '../../../simplex/assembly/memory';
import { Domain, Kind, fail, isSet, raise, setValue } from './domain';
import { FARTHEST, Inequalities, ROUNDING } from './inequalities';
import { Model } from './model';
import { LEAST_PROGRESS, isPair } from './pairs';

/** With a bound this far out, a running slack loses its digits. */
const FAR: f64 = 1e9;

let watchStart = unset<I32s>();
let watcher = unset<I32s>();
/** 0 for a guard. */
let weight = unset<F64s>();
let slack = unset<F64s>();
/** An inequality with at least this much slack deduces nothing. NaN if the slack is not kept. */
let reach = unset<F64s>();
let queue = unset<List<i32>>();
let queued = unset<U8s>();
let next: i32 = 0;

function watch(side: i32, row: i32, coefficient: f64): void {
  const at = watchStart[side] - 1;
  watchStart[side] = at;
  watcher[at] = row;
  weight[at] = coefficient;
}

export function createSums(): void {
  const matrix = Inequalities.matrix;
  const sides = 2 * Model.size + 2;
  watchStart = vec<i32>(sides + 1);
  for (let row = 0; row < matrix.count; row++) {
    if (isPair(row)) continue;
    watchStart[Inequalities.guard[row]] += 1;
    for (let e = matrix.start[row]; e < matrix.start[row + 1]; e++) watchStart[matrix.index[e]] += 1;
  }
  const total = accumulate(watchStart, sides);
  watcher = vec<i32>(total);
  weight = vec<f64>(total);
  for (let row = matrix.count - 1; row >= 0; row--) {
    if (isPair(row)) continue;
    watch(Inequalities.guard[row], row, 0);
    for (let e = matrix.start[row]; e < matrix.start[row + 1]; e++) watch(matrix.index[e], row, matrix.value[e]);
  }
  slack = vec<f64>(matrix.count);
  reach = vec<f64>(matrix.count);
  queue = list<i32>();
  queued = vec<u8>(matrix.count);
  next = 0;
}

function enqueue(row: i32): void {
  queued[row] = 1;
  queue.push(row);
}

/** Sets an inequality's slack from the bounds, and has it looked at. At the root, with nothing left to propagate. */
export function refreshSum(row: i32): void {
  const matrix = Inequalities.matrix;
  const bounds = Domain.bounds;
  let left = Inequalities.limit[row];
  let widest: f64 = 0;
  for (let e = matrix.start[row]; e < matrix.start[row + 1]; e++) {
    const side = matrix.index[e];
    const range = matrix.value[e] * (-bounds[side ^ 1] - bounds[side]);
    left -= abs(bounds[side]) < FAR ? matrix.value[e] * bounds[side] : NaN;
    widest = greater(widest, Model.whole[side >> 1] ? range : (1 - LEAST_PROGRESS) * range);
  }
  slack[row] = left;
  reach[row] = Inequalities.limit[row] === Infinity ? -Infinity : widest;
  if (Inequalities.limit[row] === Infinity) slack[row] = 0;
  else if (!queued[row]) enqueue(row);
}

/** Notes that a side has risen by `change`. */
export function wakeSums(side: i32, change: f64): void {
  const end = watchStart[side + 1];
  const step = change < Infinity ? change : 0;
  for (let at = watchStart[side]; at < end; at++) {
    const row = watcher[at];
    const left = slack[row] - weight[at] * step;
    slack[row] = left;
    if (left >= reach[row] || queued[row]) continue;
    const guard = Inequalities.guard[row];
    if (isSet(guard) || !(left >= 0 || isSet(guard ^ 1))) enqueue(row);
  }
  Meter.work += 4 * (end - watchStart[side]);
}

export function unwindSums(side: i32, change: f64): void {
  if (!(change < Infinity)) return;
  for (let at = watchStart[side], end = watchStart[side + 1]; at < end; at++) slack[watcher[at]] += weight[at] * change;
}

export function clearSums(): void {
  while (next < queue.length) queued[queue[next++]] = 0;
  queue.length = next = 0;
}

function scan(row: i32): bool {
  const matrix = Inequalities.matrix;
  const sides = matrix.index.data;
  const coefficients = matrix.value.data;
  const bounds = Domain.bounds;
  const first = matrix.start[row];
  const end = matrix.start[row + 1];
  let left = Inequalities.limit[row];
  let size = abs(left);
  let unbounded = -1;
  Meter.work += 15 + 4 * (end - first);
  for (let e = first; e < end; e++) {
    const term = coefficients[e] * bounds[sides[e]];
    if (term > -Infinity) {
      left -= term;
      size += abs(term);
    } else if (unbounded >= 0) return true;
    else unbounded = e;
  }
  const margin = ROUNDING * size * <f64>(end - first + 2);
  left += margin;
  const tolerance = Inequalities.tolerance[row];
  const guard = Inequalities.guard[row];
  const reason = (row << 2) | Kind.Inequality;
  if (unbounded < 0 && left < -tolerance) {
    if (isSet(guard)) return fail(reason);
    if (!isSet(guard ^ 1)) raise(guard ^ 1, setValue(guard ^ 1), reason);
    return true;
  }
  if (!isSet(guard)) return true;
  for (let e = unbounded < 0 ? first : unbounded, last = unbounded < 0 ? end : unbounded + 1; e < last; e++) {
    const side = sides[e];
    const base = unbounded < 0 ? bounds[side] : 0;
    const upper = -bounds[side ^ 1];
    if (coefficients[e] * (upper - base) <= left) continue;
    let most: f64;
    if (Model.whole[side >> 1]) most = base + floor((left + tolerance) / coefficients[e]);
    else {
      // A bound that is no whole number may itself have been rounded outward, and is then no value to fix at.
      const isTight = left <= (base === nearest(base) ? 2 : 1) * margin && left <= 1e-3 * tolerance;
      most = base + (unbounded < 0 && isTight ? 0 : left / coefficients[e]);
      const width = unbounded < 0 && upper < Infinity ? upper - base : 1e-3 + abs(most);
      if (upper - most <= LEAST_PROGRESS * width || coefficients[e] * (upper - most) <= tolerance) continue;
    }
    if (most < upper && abs(most) < FARTHEST) raise(side ^ 1, 0 - most, reason);
  }
  return true;
}

/** Looks at inequalities until one deduces something. False at a conflict. */
export function propagateSums(): bool {
  while (next < queue.length && Domain.head === Domain.length) {
    const row = queue[next++];
    queued[row] = 0;
    if (!scan(row)) return false;
  }
  if (next === queue.length) queue.length = next = 0;
  return true;
}
