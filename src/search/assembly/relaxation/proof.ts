// The safe bound of any duals (Neumaier and Shcherbina 2004), in f64 on the unscaled rows. It is itself a valid row, so
// it gives reasons for what it prunes and fixes (Witzig, Berthold and Heinz 2017).
import { F64s, I32s, Meter, greater, lesser, sortBy, unset, vec } from '../../../simplex/assembly/memory';
import { Matrix } from '../../../simplex/assembly/sparse';
import { Domain, Kind, fail, isAllowed, isSet, raise, setValue, storedReason } from '../core/domain';
import { Model } from '../core/model';
import { BY_END_POINTS, Columns, blameColumn, isWhole, rootBound } from './columns';

/** Simplex leaves a basic column's reduced cost at about this share of its terms, where it should be 0. */
export const SIMPLEX_NOISE: f64 = 1e-9;

export class Proof {
  static reduced: F64s = unset<F64s>();
  /** With costs, a bound on the objective. Without, the box is empty if this is above 0. */
  static bound: f64 = 0;
  /** What has been taken off `bound` for rounding. */
  static margin: f64 = 0;
}

let magnitude = unset<F64s>();
let size: f64 = 0;
let terms: i32 = 0;
let sides = unset<I32s>();
let gains = unset<F64s>();
/** The root's proof, which fixes more with each better solution: its reduced costs, and the bound that each was charged. */
let rootReduced = unset<F64s>();
let rootCharged = unset<F64s>();
let rootProved: f64 = 0;

export function createProof(): void {
  Proof.reduced = vec<f64>(Columns.count);
  magnitude = vec<f64>(Columns.count);
  sides = vec<i32>(Columns.count);
  gains = vec<f64>(2 * Columns.count);
  rootReduced = vec<f64>(Columns.count);
  rootCharged = vec<f64>(Columns.count);
  rootProved = -Infinity;
}

export function beginProof(withCosts: bool): void {
  for (let j = 0; j < Columns.count; j++) {
    const cost = withCosts ? Columns.cost[j] : 0;
    Proof.reduced[j] = cost;
    magnitude[j] = abs(cost);
  }
  Proof.bound = withCosts ? Columns.offset : 0;
  size = abs(Proof.bound);
  terms = 2;
}

/** A row with an infinite side, or a dual that is no number, is left out as if its dual were 0. */
export function addToProof(matrix: Matrix, row: i32, dual: f64, lower: f64, upper: f64): void {
  const worth = dual * (dual > 0 ? lower : upper);
  if (!(abs(worth) < Infinity)) return;
  const index = matrix.index.data;
  const value = matrix.value.data;
  const reduced = Proof.reduced;
  const sizes = magnitude;
  const end = matrix.start[row + 1];
  Proof.bound += worth;
  size += abs(worth);
  terms++;
  for (let e = matrix.start[row]; e < end; e++) {
    const product = dual * value[e];
    reduced[index[e]] -= product;
    sizes[index[e]] += abs(product);
  }
  Meter.work += 8 + 1.5 * (end - matrix.start[row]);
}

/** A reduced cost that points at an infinite bound gives −Infinity, unless it is at most `noise` times its own terms. */
export function endProof(noise: f64): f64 {
  // No sum here has more terms than this, so none has a larger relative error.
  const rounding = <f64>(terms + Columns.count) * 1.2e-16;
  let bound = Proof.bound;
  let total = size;
  for (let j = 0; j < Columns.count; j++) {
    const own = magnitude[j];
    if (own === 0) continue;
    const r = Proof.reduced[j];
    const side = r > 0 ? Columns.lower[j] : Columns.upper[j];
    if (abs(side) < Infinity) {
      bound += r * side;
      total += own * abs(side);
    } else if (abs(r) <= noise * own) Proof.reduced[j] = 0;
    else bound = -Infinity;
    // Where rounding may have changed the sign of r, the other side may be the one that counts.
    if (abs(r) < rounding * own) {
      const farthest = greater(-Columns.lower[j], Columns.upper[j]);
      if (farthest < Infinity) total += own * farthest;
      else if (noise === 0) bound = -Infinity;
    }
  }
  Meter.work += 5 * Columns.count;
  bound -= Proof.margin = rounding * total;
  return (Proof.bound = bound < Infinity ? bound : -Infinity);
}

/** The bounds that the proof needs if it may lose `room`, as a reason. */
function reasonWithin(room: f64): i32 {
  const first = Domain.stored.length;
  let count = 0;
  for (let j = 0; j < Columns.count; j++) {
    const r = Proof.reduced[j];
    if (r === 0) continue;
    const side = r > 0 ? 2 * j : 2 * j + 1;
    const gain = abs(r) * ((r > 0 ? Columns.lower[j] : -Columns.upper[j]) - rootBound(side));
    if (!(gain > 0)) continue;
    if (gain >= room) blameColumn(side);
    else gains[(sides[count++] = side)] = gain;
  }
  sortBy(sides, count, gains);
  for (let k = 0; k < count; k++) if ((room -= gains[sides[k]]) <= 0) blameColumn(sides[k]);
  Meter.work += 4 * Columns.count;
  return storedReason(first);
}

/** Makes the proof, which is above `limit`, the conflict. */
export function failByProof(limit: f64): void {
  fail(reasonWithin(0.999 * (Proof.bound - limit)));
}

/** A column's reduced cost, or 0 for noise. That would give it a bound so far away that no later proof bears its rounding. */
function rateOf(j: i32): f64 {
  return abs(Proof.reduced[j]) > SIMPLEX_NOISE * magnitude[j] ? Proof.reduced[j] : 0;
}

/** Lowers the bound opposite a side whose column costs `rate` for each unit above `from`. */
function limitColumn(j: i32, rate: f64, from: f64, room: f64, reason: i32): i32 {
  const side = 2 * Columns.kept[j] + <i32>(rate < 0);
  const upper = -Domain.bounds[side ^ 1];
  const lower = Domain.bounds[side];
  let most = from + (room / abs(rate)) * (1 + 1e-9) + 1e-15 * abs(from);
  if (isWhole(j)) most = floor(most);
  else if (Domain.level > 0 || most > lower + 0.9 * (upper - lower)) return reason;
  if (!(most < upper) || most < lower) return reason;
  const own = reason < 0 ? reasonWithin(1e-6 * room) : reason;
  raise(side ^ 1, 0 - most, own);
  return own;
}

function excludeTerms(reduced: F64s, room: f64, reason: i32): void {
  const columns = Columns.termColumns;
  for (let t = 0; t < columns.count; t++) {
    const side = Model.termSide[t];
    if (Columns.form[t] !== BY_END_POINTS || !isAllowed(t) || isSet(side)) continue;
    let cheapest: f64 = Infinity;
    for (let e = columns.start[t]; e < columns.start[t + 1]; e++)
      cheapest = lesser(cheapest, reduced[columns.index[e]]);
    if (!(cheapest > room * (1 + 1e-9) && cheapest < Infinity)) continue;
    if (reason < 0) reason = reasonWithin(0);
    raise(side ^ 1, setValue(side ^ 1), reason);
  }
}

/** Raises the bounds that the proof implies for any better solution, to be propagated. Returns whether there are any. */
export function fixByProof(): bool {
  const room = Model.cutoff - Proof.bound;
  const before = Domain.length;
  if (!(room < Infinity && room > 0)) return false;
  let reason = Domain.level === 0 ? <i32>Kind.Decision : -1;
  for (let j = 0; j < Columns.keptCount; j++) {
    const r = rateOf(j);
    if (!(abs(r) * (Columns.upper[j] - Columns.lower[j]) > room)) continue;
    reason = limitColumn(j, r, r > 0 ? Columns.lower[j] : -Columns.upper[j], room * (1 + 1e-6), reason);
  }
  excludeTerms(Proof.reduced, room * (1 + 1e-6), reason);
  Meter.work += 3 * Columns.count;
  return Domain.length > before;
}

export function keepRootProof(): void {
  if (!(Proof.bound >= rootProved)) return;
  rootProved = Proof.bound;
  rootReduced.copy(Proof.reduced, Columns.count);
  for (let j = 0; j < Columns.keptCount; j++) rootReduced[j] = rateOf(j);
  for (let j = 0; j < Columns.count; j++) rootCharged[j] = rootReduced[j] > 0 ? Columns.lower[j] : -Columns.upper[j];
}

/** At the root. */
export function fixByRootProof(): void {
  const room = Model.cutoff - rootProved;
  if (!(room < Infinity && room > 0)) return;
  for (let j = 0; j < Columns.keptCount; j++) {
    if (rootReduced[j] !== 0) limitColumn(j, rootReduced[j], rootCharged[j], room, Kind.Decision);
  }
  excludeTerms(rootReduced, room, Kind.Decision);
}
