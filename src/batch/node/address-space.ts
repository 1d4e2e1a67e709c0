import { readFileSync } from 'node:fs';
import { MemoryError } from '../../djc/memory.js';

/** What a thread reserves as it starts: room for compiled code, an arena of the allocator, and its heap. */
const THREAD_BYTES: number = 768 * 2 ** 20;

let limit: number | undefined;
/** Threads that were started but may not yet have reserved theirs. */
let starting: number = 0;

/** NaN where there is no such file or no number in it. */
function numberIn(path: string, pattern: RegExp): number {
  try {
    return Number(pattern.exec(readFileSync(path, 'latin1'))?.[1]);
  } catch {
    return NaN;
  }
}

/**
 * Under `ulimit -v`, refuses a thread for which there is no room, since V8 would end the process. Call the result once the
 * thread runs.
 */
export function claimThreadSpace(): () => void {
  limit ??= numberIn('/proc/self/limits', /^Max address space +(\d+)/m);
  if (limit > 0 && 1024 * numberIn('/proc/self/status', /^VmSize:\s+(\d+)/m) + (starting + 1) * THREAD_BYTES > limit) {
    const size = `${Math.round(limit / 2 ** 20)} MB`;
    throw new MemoryError(`the limit of ${size} on address space (ulimit -v) leaves no room for a solving thread`);
  }
  starting++;
  return () => void starting--;
}
