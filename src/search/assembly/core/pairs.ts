// Inequalities of one or two entries, such as precedences and conditional bounds, as edges from one side to another.
import { I32s, Meter, accumulate, claim, unset, vec } from '../../../simplex/assembly/memory';
import { Domain, Kind, entryAt, entryBefore, fail, isSet, raise, setValue, storedReason } from './domain';
import { FARTHEST, Inequalities, OBJECTIVE, ROUNDING } from './inequalities';
import { Model } from './model';

/** Once its guard is set: `value(other) ≤ limit − ratio·value(from)`. */
@unmanaged
class Edge {
  ratio: f64;
  limit: f64;
  other: i32;
  guard: i32;
  row: i32;
  tolerance: f32;
}

/** A continuous bound must move by this share of its range, or cycles would converge for ever. */
export const LEAST_PROGRESS: f64 = 0.05;
/** A side that one call has raised this often may be on a cycle. */
const SUSPICIOUS: i32 = 3;

let edges: usize = 0;
let from = unset<I32s>();
let edgeStart = unset<I32s>();
let guardedStart = unset<I32s>();
let guarded = unset<I32s>();

function edgeAt(at: i32): Edge {
  return changetype<Edge>(edges + ((<usize>at) << 5));
}

export function isPair(row: i32): bool {
  return row !== OBJECTIVE && Inequalities.matrix.start[row + 1] - Inequalities.matrix.start[row] <= 2;
}

/** The side that is always 0 stands in for a missing entry. */
function sideOf(row: i32, k: i32): i32 {
  const e = Inequalities.matrix.start[row] + k;
  return e < Inequalities.matrix.start[row + 1] ? Inequalities.matrix.index[e] : 2 * Model.size;
}

function coefficientOf(row: i32, k: i32): f64 {
  const matrix = Inequalities.matrix;
  const length = matrix.start[row + 1] - matrix.start[row];
  return length === 0 ? 1 : matrix.value[matrix.start[row] + min(k, length - 1)];
}

export function createPairs(): void {
  const sides = 2 * Model.size + 2;
  const count = Inequalities.matrix.count;
  edgeStart = vec<i32>(sides + 1);
  guardedStart = vec<i32>(sides + 1);
  for (let row = 0; row < count; row++) {
    if (!isPair(row)) continue;
    edgeStart[sideOf(row, 0)] += 1;
    edgeStart[sideOf(row, 1)] += 1;
    guardedStart[Inequalities.guard[row]] += 2;
  }
  const total = accumulate(edgeStart, sides);
  accumulate(guardedStart, sides);
  edges = claim((<u64>total) << 5);
  from = vec<i32>(total);
  guarded = vec<i32>(total);
  for (let row = count - 1; row >= 0; row--) {
    for (let k = 0; k < 2 && isPair(row); k++) {
      const side = sideOf(row, k);
      const at = edgeStart[side] - 1;
      const edge = edgeAt((edgeStart[side] = at));
      const divisor = coefficientOf(row, 1 - k);
      from[at] = side;
      edge.ratio = coefficientOf(row, k) / divisor;
      edge.limit = Inequalities.limit[row] / divisor;
      edge.other = sideOf(row, 1 - k);
      edge.guard = Inequalities.guard[row];
      edge.row = row;
      edge.tolerance = <f32>(Inequalities.tolerance[row] / divisor);
      guardedStart[edge.guard] -= 1;
      guarded[guardedStart[edge.guard]] = at;
    }
  }
}

/** Whether the differences that raised a side lead back to it with a gain. If so, their guards are the conflict. */
function closesCycle(side: i32): bool {
  const stored = Domain.stored;
  const first = stored.length;
  let gain: f64 = 0;
  let error: f64 = 0;
  for (let at = Domain.latest[side]; at >= 0 && (entryAt(at).reason & 3) === Kind.Inequality;) {
    const row = entryAt(at).reason >> 2;
    const raised = entryAt(at).side ^ 1;
    const own = <i32>(sideOf(row, 1) === raised);
    if (!isPair(row) || sideOf(row, own) !== raised || coefficientOf(row, 0) !== coefficientOf(row, 1)) break;
    const limit = Inequalities.limit[row] / coefficientOf(row, 0);
    gain -= limit;
    error += Inequalities.tolerance[row] / coefficientOf(row, 0) + 4 * ROUNDING * (abs(limit) + abs(gain));
    stored.push(Inequalities.guard[row], setValue(Inequalities.guard[row]));
    Meter.work += 20;
    if (sideOf(row, 1 - own) !== side) at = entryBefore(sideOf(row, 1 - own), at);
    else if (gain > error) return !fail(storedReason(first));
    else break;
  }
  stored.truncate(first);
  return false;
}

function isRaisedOften(side: i32, since: i32): bool {
  let at = Domain.latest[side];
  for (let count = 1; count < SUSPICIOUS && at >= since; count++) at = entryAt(at).previous;
  return at >= since;
}

/** Applies an edge whose limit on the other side, `most`, is below that side's upper bound. */
function apply(edge: Edge, most: f64, since: i32): bool {
  const bounds = Domain.bounds;
  const other = edge.other;
  const reason = (edge.row << 2) | Kind.Inequality;
  const margin = 2 * ROUNDING * (abs(edge.limit) + abs(edge.limit - most));
  const loose = most + margin + <f64>edge.tolerance;
  if (!isSet(edge.guard)) {
    if (bounds[other] > loose) raise(edge.guard ^ 1, setValue(edge.guard ^ 1), reason);
    return true;
  }
  if (bounds[other] > loose) return fail(reason);
  const upper = -bounds[other ^ 1];
  let next = floor(loose);
  if (!Model.whole[other >> 1]) {
    // A bound that is no whole number may itself have been rounded outward, and is then no value to fix at.
    const reach = bounds[other] === nearest(bounds[other]) ? min(margin, 1e-3 * <f64>edge.tolerance) : 0;
    next = most - reach <= bounds[other] ? bounds[other] : most + margin;
    if (edge.ratio === 1 && most === nearest(most) && edge.limit === nearest(edge.limit) && margin < 0.5) next = most;
    if (next < bounds[other]) next = bounds[other];
    // Differences are followed to the end, so that lower bounds can be a solution.
    const width = upper - bounds[other];
    const least = edge.ratio === 1 || width === Infinity ? <f64>edge.tolerance : LEAST_PROGRESS * width;
    if (upper - next <= least && next > bounds[other]) return true;
  }
  if (!(next < upper && abs(next) < FARTHEST)) return true;
  raise(other ^ 1, 0 - next, reason);
  Meter.work += 12;
  return !(edge.ratio === 1 && isRaisedOften(other ^ 1, since) && closesCycle(other ^ 1));
}

/** Follows the edges from a raised side, and those that it guards. `since` is where this round began on the trail. */
export function propagatePairs(side: i32, since: i32): bool {
  const bounds = Domain.bounds;
  const value = bounds[side];
  const end = edgeStart[side + 1];
  for (let at = edgeStart[side]; at < end; at++) {
    const edge = edgeAt(at);
    if (isSet(edge.guard ^ 1)) continue;
    const most = edge.limit - edge.ratio * value;
    const bar = isSet(edge.guard) ? -bounds[edge.other ^ 1] : bounds[edge.other];
    if (most < bar && !apply(edge, most, since)) return false;
  }
  Meter.work += 4 * (end - edgeStart[side]);
  if (side >> 1 < Model.variables || !isSet(side)) return true;
  for (let k = guardedStart[side]; k < guardedStart[side + 1]; k++) {
    const edge = edgeAt(guarded[k]);
    const most = edge.limit - edge.ratio * bounds[from[guarded[k]]];
    if (most < -bounds[edge.other ^ 1] && !apply(edge, most, since)) return false;
    Meter.work += 5;
  }
  return true;
}
