import { LARGER_HEAP, MemoryError } from '../djc/memory.js';
import { placed } from './errors.js';

interface HeapStatistics {
  used_heap_size: number;
  heap_size_limit: number;
}

type Host = { getBuiltinModule?(name: string): { getHeapStatistics(): HeapStatistics } };

/** The part of the limit that is kept for young objects, and so cannot hold a model. */
const YOUNG_BYTES: number = 48 * 2 ** 20;

/** Of the rest. Lists grow by half at a time, and what was read must still be built into a model. */
const FULL: number = 0.8;

/** Items that are read between two looks at the heap. */
const STRIDE: number = 1 << 14;

/**
 * Refuses a file for which the heap, with `bytes` more, is nearly full. Once it is quite full, V8 ends the process, and with
 * it a whole batch. Only Node can tell.
 */
export function checkHeap(name: string, bytes: number = 0): void {
  const heap = (globalThis as { process?: Host }).process?.getBuiltinModule?.('v8').getHeapStatistics();
  if (!heap || heap.used_heap_size + bytes < FULL * (heap.heap_size_limit - YOUNG_BYTES)) return;
  throw new MemoryError(placed(name, undefined, `the model does not fit the JavaScript heap; ${LARGER_HEAP}`));
}

/** `checkHeap` now and then, by the count of items so far. */
export function watchHeap(name: string, count: number): void {
  if (count % STRIDE === STRIDE - 1) checkHeap(name);
}
