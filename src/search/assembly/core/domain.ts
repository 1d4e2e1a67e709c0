// Bounds on every side, and the trail of how they got there. Every deduction raises a bound and has a reason.
import { F64s, I32s, List, claim, list, unset, vec } from '../../../simplex/assembly/memory';
import { Model } from './model';

/** A reason is `index << 2 | kind`. */
export enum Kind {
  Decision,
  Inequality,
  Nogood,
  /** A list in `Stored`. */
  Stored,
}

@unmanaged
export class Entry {
  value: f64;
  before: f64;
  side: i32;
  /** The same side's entry before this one, or −1. */
  previous: i32;
  reason: i32;
  level: i32;
}

/** Facts `value(side) ≥ value`. */
@unmanaged
export class Literals {
  side: List<i32>;
  value: List<f64>;

  static empty(): Literals {
    const literals = changetype<Literals>(claim(8));
    literals.side = list<i32>();
    literals.value = list<f64>();
    return literals;
  }

  @inline
  get length(): i32 {
    return this.side.length;
  }

  @inline
  push(side: i32, value: f64): void {
    this.side.push(side);
    this.value.push(value);
  }

  @inline
  truncate(length: i32): void {
    this.side.length = this.value.length = length;
  }
}

export class Domain {
  static bounds: F64s = unset<F64s>();
  /** The bounds before any decision. */
  static root: F64s = unset<F64s>();
  /** Each side's newest entry, or −1. */
  static latest: I32s = unset<I32s>();
  static trail: usize = 0;
  static length: i32 = 0;
  /** The entries before this one have been propagated. */
  static head: i32 = 0;
  static level: i32 = 0;
  /** For each level, the lengths of the trail and of `stored` when it was opened. */
  static marks: List<i32> = unset<List<i32>>();
  /** Reasons that were written out when they were found, each ended by the side −1. */
  static stored: Literals = unset<Literals>();
  /** The reason that could not be met. */
  static conflict: i32 = 0;
  /** Whether the root itself has no solution below the cutoff. */
  static refuted: bool = false;
}

let capacity: i32 = 0;

export function createDomain(bounds: F64s): void {
  const sides = 2 * Model.size + 2;
  Domain.bounds = vec<f64>(sides).copy(bounds, sides - 2);
  Domain.root = vec<f64>(sides).copy(bounds, sides - 2);
  Domain.latest = vec<i32>(sides).fill(-1, sides);
  Domain.length = Domain.head = Domain.level = capacity = 0;
  Domain.marks = list<i32>();
  Domain.stored = Literals.empty();
  Domain.refuted = false;
}

export function entryAt(at: i32): Entry {
  return changetype<Entry>(Domain.trail + ((<usize>at) << 5));
}

function grow(): void {
  const trail = Domain.trail;
  Domain.trail = claim((<u64>(capacity = 2 * capacity + 256)) << 5);
  memory.copy(Domain.trail, trail, (<usize>Domain.length) << 5);
}

/** The value must be above the side's bound, and not beyond the opposite one. */
export function raise(side: i32, value: f64, reason: i32): void {
  if (Domain.length === capacity) grow();
  const entry = entryAt(Domain.length);
  entry.value = value;
  entry.before = Domain.bounds[side];
  entry.side = side;
  entry.previous = Domain.latest[side];
  entry.reason = reason;
  entry.level = Domain.level;
  Domain.latest[side] = Domain.length++;
  Domain.bounds[side] = value;
  if (Domain.level === 0) Domain.root[side] = value;
}

export function fail(reason: i32): bool {
  Domain.conflict = reason;
  return false;
}

/** Ends the list that has been pushed on `Domain.stored` since it had this length, and returns it as a reason. */
export function storedReason(from: i32): i32 {
  Domain.stored.push(-1, 0);
  return (from << 2) | Kind.Stored;
}

export function openLevel(): void {
  Domain.marks.push(Domain.length);
  Domain.marks.push(Domain.stored.length);
  Domain.level++;
}

/** What a switch's side is raised to when it is set. */
export function setValue(side: i32): f64 {
  return <f64>(1 - (side & 1));
}

export function isSet(side: i32): bool {
  return Domain.bounds[side] >= <f64>(1 - (side & 1));
}

export function isAllowed(term: i32): bool {
  return !isSet(Model.termSide[term] ^ 1);
}

export function isFixed(variable: i32): bool {
  return Domain.bounds[2 * variable] >= -Domain.bounds[2 * variable + 1];
}

/** The chosen term of a disjunction, or −1. */
export function chosenTerm(disjunction: i32): i32 {
  for (let t = Model.termStart[disjunction], end = Model.termStart[disjunction + 1]; t < end; t++) {
    if (isSet(Model.termSide[t])) return t;
  }
  return -1;
}

/** A side's newest entry before a place on the trail, or −1. */
export function entryBefore(side: i32, place: i32): i32 {
  let at = Domain.latest[side];
  while (at >= place) at = entryAt(at).previous;
  return at;
}
