// Flat arrays in the kernel's memory. Nothing is freed singly: a search takes what it needs, and the next starts afresh.

/** The host throws. */
declare function outOfMemory(): void;

/** Counted work, in units of about a nanosecond. Decisions rest on it and never on the clock, so that runs repeat. */
export class Meter {
  static work: f64 = 0;
}

let top: usize = 0;

export function resetMemory(): void {
  top = (__heap_base + 15) & ~15;
  Meter.work = 0;
}

/** The address of this many bytes, with any contents. */
export function claim(bytes: u64): usize {
  const at = top;
  const end = (<u64>at + bytes + 15) & ~15;
  const missing = <i64>(end >> 16) + 1 - <i64>memory.size();
  if (missing > 0 && (end >> 31 > 0 || memory.grow(max(<i32>missing, memory.size() >> 1)) < 0)) outOfMemory();
  top = <usize>end;
  return at;
}

export function zeroed(bytes: u64): usize {
  const at = claim(bytes);
  memory.fill(at, 0, <usize>bytes);
  return at;
}

/** A record with every field 0. */
export function record<T>(): T {
  return changetype<T>(zeroed(offsetof<T>()));
}

/** Stands in a static field until it is set up. */
export function unset<T>(): T {
  return changetype<T>(0);
}

/** An array that does not know its length. */
@unmanaged
export class Vec<T> {
  @inline
  @operator('[]')
  get(at: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>at) << alignof<T>()));
  }

  @inline
  @operator('[]=')
  set(at: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((<usize>at) << alignof<T>()), value);
  }

  fill(value: T, count: i32): Vec<T> {
    for (let at = 0; at < count; at++) this[at] = value;
    return this;
  }

  copy(from: Vec<T>, count: i32): Vec<T> {
    memory.copy(changetype<usize>(this), changetype<usize>(from), (<usize>count) << alignof<T>());
    return this;
  }
}

export type F64s = Vec<f64>;
export type F32s = Vec<f32>;
export type I32s = Vec<i32>;
export type U8s = Vec<u8>;

export function vec<T>(count: i32): Vec<T> {
  return changetype<Vec<T>>(zeroed((<u64>count) << alignof<T>()));
}

/** An array that grows. Its `data` moves when it does. */
@unmanaged
export class List<T> {
  data: Vec<T>;
  length: i32;
  capacity: i32;

  @inline
  @operator('[]')
  get(at: i32): T {
    return this.data[at];
  }

  @inline
  @operator('[]=')
  set(at: i32, value: T): void {
    this.data[at] = value;
  }

  @inline
  push(value: T): void {
    if (this.length === this.capacity) this.reserve(1);
    this.data[this.length++] = value;
  }

  @inline
  pop(): T {
    return this.data[--this.length];
  }

  /** Makes room for this many more. */
  reserve(more: i32): void {
    if (this.length + more <= this.capacity) return;
    this.capacity = max(2 * this.capacity, this.length + more + 15);
    this.data = changetype<Vec<T>>(claim((<u64>this.capacity) << alignof<T>())).copy(this.data, this.length);
  }
}

export function list<T>(): List<T> {
  return record<List<T>>();
}

/** Turns counts at `start[k]` into the ends of their ranges. Placing each entry at `--start[k]` then leaves the starts. */
export function accumulate(start: I32s, count: i32): i32 {
  for (let k = 1; k < count; k++) start[k] += start[k - 1];
  return (start[count] = count > 0 ? start[count - 1] : 0);
}

/** Sorts items by ascending `key[item]`, by Shell's method. */
export function sortBy(items: I32s, count: i32, key: F64s): void {
  let gap = 1;
  while (gap < count / 4) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let k = gap; k < count; k++) {
      const item = items[k];
      const own = key[item];
      let at = k;
      for (; at >= gap && key[items[at - gap]] > own; at -= gap) items[at] = items[at - gap];
      items[at] = item;
    }
    Meter.work += 6 * count;
  }
}

/** A fixed pseudo-random number in [0, 1) for each seed. */
export function scatter(seed: i32): f64 {
  let bits = <u32>(seed + 1) * 0x9e3779b1;
  bits = (bits ^ (bits >> 15)) * 0x85ebca6b;
  return <f64>(bits ^ (bits >> 13)) / 4294967296.0;
}

/** `min` and `max` without WebAssembly's slow care for NaN and −0. */
export function lesser(a: f64, b: f64): f64 {
  return a < b ? a : b;
}

export function greater(a: f64, b: f64): f64 {
  return a > b ? a : b;
}
