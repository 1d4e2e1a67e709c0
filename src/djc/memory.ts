import { HullboundError } from './errors.js';

/** The model needs more memory than the process may have. */
export class MemoryError extends HullboundError {
  override name: string = 'MemoryError';

  constructor(detail: string) {
    super(`memory ran out: ${detail}`);
  }
}

export const LARGER_HEAP: string = 'give Node a larger heap, as with NODE_OPTIONS=--max-old-space-size=8192';

const RESERVED: string =
  'Node reserves 10 GB of address space for each WebAssembly instance, so under a limit such as ulimit -v, ' +
  'set NODE_OPTIONS=--disable-wasm-trap-handler';

/** How V8, Node and the WebAssembly solvers say it, and what to say of each. */
const SIGNS: readonly (readonly [RegExp, string])[] = [
  [/WebAssembly\.\w+\(\): (?:Out of memory|could not allocate memory)/, `WebAssembly got none. ${RESERVED}`],
  [/JS heap out of memory|JavaScript heap out of memory/, `the JavaScript heap is full; ${LARGER_HEAP}`],
  [
    /Array buffer allocation failed|Failed to allocate memory|Data cannot be cloned, out of memory/,
    'the system refused more; raise any limit on the process, or use fewer threads',
  ],
  [
    /WebAssembly\.Memory\.grow\(\)|Cannot enlarge memory|Aborted\(OOM\)|bad_alloc|no memory available/,
    'WebAssembly could not grow, for a limit on the process or its own of 4 GB',
  ],
];

/** The error as a `MemoryError`, if memory that ran out is its cause. */
export function asMemoryError(error: unknown): MemoryError | undefined {
  if (error instanceof HullboundError) return error instanceof MemoryError ? error : undefined;
  const sign = error instanceof Error ? SIGNS.find(([pattern]) => pattern.test(error.message)) : undefined;
  return sign && new MemoryError(sign[1]);
}
