// Memory for what is needed only while one disjunction is being written. The next one uses it again.
import { Vec, claim } from '../../../simplex/assembly/memory';

let first: usize = 0;
let top: usize = 0;
let end: usize = 0;

export function createScratch(): void {
  first = top = end = 0;
}

export function clearScratch(): void {
  top = first;
}

function take(wanted: usize): usize {
  const bytes = (wanted + 7) & ~7;
  if (bytes > end - top) {
    const size = 2 * <u64>(end - first) + bytes + 4096;
    first = top = claim(size);
    end = first + <usize>size;
  }
  const at = top;
  top += bytes;
  return at;
}

/** An array with any contents. */
export function scratch<T>(count: i32): Vec<T> {
  return changetype<Vec<T>>(take((<usize>count) << alignof<T>()));
}

/** A record with any contents. */
export function scratchRecord<T>(): T {
  return changetype<T>(take(offsetof<T>()));
}
