// Learned sets of bounds that cannot all hold, each watched at two of them (Ohrimenko, Stuckey and Codish 2009).
import { F64s, List, Meter, claim, list, sortBy, unset, zeroed } from '../../../simplex/assembly/memory';
import { Domain, Kind, Literals, fail, raise } from './domain';
import { Model } from './model';

@unmanaged
class Literal {
  value: f64;
  side: i32;
}

@unmanaged
class Nogood {
  length: i32;
  /** How many levels it spanned. */
  glue: i32;
  /** The count of nogoods when it last served in a conflict. */
  used: i32;

  @inline
  at(k: i32): Literal {
    return changetype<Literal>(changetype<usize>(this) + 12 * <usize>(k + 1));
  }
}

@unmanaged
class Watch {
  threshold: f64;
  /** If the bound on this side is above `blockedAbove`, another literal is false. */
  blockedAbove: f64;
  blocker: i32;
  nogood: i32;
}

@unmanaged
class Watches {
  data: usize;
  length: i32;
  capacity: i32;
}

const WATCH_BYTES: usize = 24;

export class Nogoods {
  static learned: i32 = 0;
  /** The places of those that are kept, in units of 12 bytes. */
  static all: List<i32> = unset<List<i32>>();
  /** Nogoods of one literal, which wait for the root. */
  static units: Literals = unset<Literals>();
}

let arena = unset<List<i32>>();
let watches: usize = 0;
/** The newest nogood, until it has been applied once. */
let fresh: i32 = -1;
let order = unset<List<i32>>();
let worth = unset<List<f64>>();

export function createNogoods(): void {
  Nogoods.learned = 0;
  Nogoods.all = list<i32>();
  Nogoods.units = Literals.empty();
  arena = list<i32>();
  order = list<i32>();
  worth = list<f64>();
  watches = zeroed(12 * <u64>(2 * Model.size + 2));
  fresh = -1;
}

function nogoodAt(place: i32): Nogood {
  return changetype<Nogood>(changetype<usize>(arena.data) + 12 * <usize>place);
}

function watchesOf(side: i32): Watches {
  return changetype<Watches>(watches + 12 * <usize>side);
}

function watch(place: i32, own: Literal, other: Literal): void {
  const all = watchesOf(own.side);
  if (all.length === all.capacity) {
    const data = claim(<u64>WATCH_BYTES * <u64>(all.capacity = 2 * all.capacity + 4));
    memory.copy(data, all.data, WATCH_BYTES * all.length);
    all.data = data;
  }
  const entry = changetype<Watch>(all.data + WATCH_BYTES * all.length++);
  entry.threshold = own.value;
  entry.blockedAbove = -other.value;
  entry.blocker = other.side ^ 1;
  entry.nogood = place;
}

function watchBoth(place: i32): void {
  const nogood = nogoodAt(place);
  Nogoods.all.push(place);
  watch(place, nogood.at(0), nogood.at(1));
  watch(place, nogood.at(1), nogood.at(0));
}

/** Keeps a nogood whose first two literals became true last. */
export function addNogood(literals: Literals, glue: i32): void {
  Nogoods.learned++;
  if (literals.length === 1) Nogoods.units.push(literals.side[0], literals.value[0]);
  fresh = arena.length / 3;
  arena.reserve(3 * (literals.length + 1));
  arena.length += 3 * (literals.length + 1);
  const nogood = nogoodAt(fresh);
  nogood.length = literals.length;
  nogood.glue = glue;
  nogood.used = Nogoods.learned;
  for (let k = 0; k < literals.length; k++) {
    nogood.at(k).side = literals.side[k];
    nogood.at(k).value = literals.value[k];
  }
  if (literals.length > 1) watchBoth(fresh);
}

/** Makes a literal false. A continuous one can only be held at its value. */
export function negate(side: i32, value: f64, reason: i32): bool {
  if (Domain.bounds[side] >= value) return fail(reason);
  const opposite = Model.whole[side >> 1] ? 1 - value : -value;
  if (opposite > Domain.bounds[side ^ 1]) raise(side ^ 1, opposite, reason);
  return true;
}

/** Applies the newest nogood, whose watches have missed what was already true. */
export function propagateFresh(): bool {
  if (fresh < 0) return true;
  const place = fresh;
  const nogood = nogoodAt(place);
  fresh = -1;
  for (let k = 1; k < nogood.length; k++) if (Domain.bounds[nogood.at(k).side] < nogood.at(k).value) return true;
  return negate(nogood.at(0).side, nogood.at(0).value, (place << 2) | Kind.Nogood);
}

function swap(a: Literal, b: Literal): void {
  const side = a.side;
  const value = a.value;
  a.side = b.side;
  a.value = b.value;
  b.side = side;
  b.value = value;
}

/** Visits the watches that a side has passed on its way up from `before` to `value`. */
export function propagateNogoods(side: i32, before: f64, value: f64): bool {
  const all = watchesOf(side);
  const bounds: F64s = Domain.bounds;
  let end = all.data + WATCH_BYTES * all.length;
  let passed = all.length;
  let holds = true;
  for (let at = all.data; at < end && holds; at += WATCH_BYTES) {
    const entry = changetype<Watch>(at);
    if (entry.threshold > value || entry.threshold <= before || bounds[entry.blocker] > entry.blockedAbove) continue;
    const nogood = nogoodAt(entry.nogood);
    const first = nogood.at(0);
    const second = nogood.at(1);
    if (first.side === side) swap(first, second);
    entry.blocker = first.side ^ 1;
    entry.blockedAbove = -first.value;
    passed += 8;
    if (bounds[first.side ^ 1] > -first.value) continue;
    let k = 2;
    const length = nogood.length;
    while (k < length && bounds[nogood.at(k).side] >= nogood.at(k).value) k++;
    passed += k;
    if (k === length) {
      holds = negate(first.side, first.value, (entry.nogood << 2) | Kind.Nogood);
      continue;
    }
    swap(second, nogood.at(k));
    watch(entry.nogood, second, first);
    end -= WATCH_BYTES;
    v128.store(at, v128.load(end));
    store<u64>(at, load<u64>(end, 16), 16);
    at -= WATCH_BYTES;
    all.length--;
  }
  Meter.work += 2.5 * passed;
  return holds;
}

/** Lists a nogood's literals but for the one that `raised` negates. */
export function explainNogood(place: i32, raised: i32, out: Literals): void {
  const nogood = nogoodAt(place);
  for (let k = 0; k < nogood.length; k++) {
    if ((nogood.at(k).side ^ 1) !== raised) out.push(nogood.at(k).side, nogood.at(k).value);
  }
}

export function touchNogood(place: i32): void {
  nogoodAt(place).used = Nogoods.learned;
}

/** Moves a nogood down to the end of the arena, less what the root has settled. */
function repack(place: i32): void {
  const length = nogoodAt(place).length;
  const target = arena.length / 3;
  const nogood = nogoodAt(target);
  memory.copy(changetype<usize>(nogood), changetype<usize>(nogoodAt(place)), 12 * (length + 1));
  let kept = 0;
  for (let k = 0; k < length; k++) {
    const literal = nogood.at(k);
    if (Domain.root[literal.side ^ 1] > -literal.value) return;
    if (Domain.root[literal.side] < literal.value) swap(nogood.at(kept++), literal);
  }
  nogood.length = kept;
  if (kept < 2) Nogoods.units.push(nogood.at(0).side, nogood.at(0).value);
  else {
    arena.length += 3 * (kept + 1);
    watchBoth(target);
  }
}

/** Keeps the `most` nogoods that span few levels or have served lately. At the root, with an empty trail. */
export function reduceNogoods(most: i32): void {
  const all = Nogoods.all;
  const count = all.length;
  order.length = worth.length = 0;
  for (let k = 0; k < count; k++) {
    const nogood = nogoodAt(all[k]);
    order.push(k);
    worth.push(<f64>(Nogoods.learned - nogood.used + 100) * <f64>(nogood.glue * nogood.glue));
  }
  sortBy(order.data, count, worth.data);
  for (let k = most; k < count; k++) all[order[k]] = -1;
  for (let side = 0; side < 2 * Model.size; side++) watchesOf(side).length = 0;
  all.length = arena.length = 0;
  fresh = -1;
  for (let k = 0; k < count; k++) if (all[k] >= 0) repack(all[k]);
  Meter.work += 4 * arena.length + 2 * Model.size;
}
