// The ratio test of the dual method, with bound flipping and Harris's tolerance (Koberstein 2005).
import { F64s, I32s, Meter, lesser, unset, vec } from './memory';
import { EITHER_WAY, Lp } from './state';

export const DUAL_TOLERANCE: f64 = 1e-9;
const LEAST_ENTRY: f64 = 1e-9;
/** A shorter step is taken rather than a pivot below this share of one that was passed. */
const STABLE_SHARE: f64 = 0.01;

export class Ratio {
  /** The candidates. The first `flips` of them go to their other bounds. */
  static variable: I32s = unset<I32s>();
  static flips: i32 = 0;
}

/** By candidate: the size of its entry, and its reduced cost in the direction that it would move. */
let size = unset<F64s>();
let room = unset<F64s>();

export function createRatio(variables: i32): void {
  Ratio.variable = vec<i32>(variables);
  size = vec<f64>(variables);
  room = vec<f64>(variables);
}

/** Moves the candidates in a range that a step passes to its front, and returns where they end. */
function partition(first: i32, end: i32, step: f64): i32 {
  const variable = Ratio.variable;
  let front = first;
  for (let k = first; k < end; k++) {
    if (room[k] > step * size[k]) continue;
    const own = variable[k];
    const ownSize = size[k];
    const ownRoom = room[k];
    variable[k] = variable[front];
    size[k] = size[front];
    room[k] = room[front];
    variable[front] = own;
    size[front] = ownSize;
    room[front++] = ownRoom;
  }
  Meter.work += 3 * (end - first);
  return front;
}

/** The longest step that leaves every candidate in a range within the tolerance. */
function longestStep(first: i32, end: i32): f64 {
  let step: f64 = Infinity;
  for (let k = first; k < end; k++) {
    if (room[k] + DUAL_TOLERANCE < step * size[k]) step = (room[k] + DUAL_TOLERANCE) / size[k];
  }
  return step * (1 + 1e-12);
}

/** How much of the leaving variable's excess the flips of a range would remove. */
function relief(first: i32, end: i32): f64 {
  let sum: f64 = 0;
  for (let k = first; k < end; k++) sum += size[k] * (Lp.upper[Ratio.variable[k]] - Lp.lower[Ratio.variable[k]]);
  return sum;
}

/** The entering variable for a leaving one that is `excess` above its bound, or below if negative. −1 if there is none. */
export function chooseEntering(excess: f64): i32 {
  const index = Lp.alpha.index;
  const entries = Lp.alpha.value;
  const moves = Lp.move;
  const reduced = Lp.reduced;
  const variable = Ratio.variable;
  const sign: f64 = excess > 0 ? 1 : -1;
  let count = 0;
  for (let k = 0, end = Lp.alpha.count; k < end; k++) {
    const j = index[k];
    const entry = sign * entries[j];
    let move = <f64>moves[j];
    if (moves[j] === EITHER_WAY) move = entry > 0 ? 1 : -1;
    const own = move * reduced[j];
    variable[count] = j;
    size[count] = move * entry;
    room[count] = (own + abs(own)) / 2;
    count += <i32>(move * entry > LEAST_ENTRY);
  }
  Meter.work += 3 * Lp.alpha.count;

  let left = abs(excess) - Lp.primalTolerance;
  if (count > 16) {
    // Only those before the point where the slope turns can matter, so the rest are set aside in a few wide passes.
    let near = 0;
    let sum: f64 = 0;
    for (let step = longestStep(0, count); near < count && sum < left; step = 8 * step + 1e-7) {
      const end = partition(near, count, step);
      sum += relief(near, end);
      near = end;
    }
    count = near;
  }

  let entering = -1;
  let steadiest: f64 = 0;
  for (let first = 0; first < count;) {
    const end = max(first + 1, partition(first, count, longestStep(first, count)));
    let best = first;
    for (let k = first + 1; k < end; k++) if (size[k] > size[best]) best = k;
    if (size[best] >= STABLE_SHARE * lesser(steadiest, 1)) {
      entering = variable[best];
      Ratio.flips = first;
    }
    if (size[best] > steadiest) steadiest = size[best];
    left -= relief(first, end);
    if (!(left > 0)) return entering;
    first = end;
  }
  return -1;
}
