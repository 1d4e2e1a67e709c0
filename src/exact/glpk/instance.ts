import { HullboundError } from '../../djc/errors.js';
import type { Halt } from '../backend.js';

/** GLPK's C functions, and three of glpk.js's own. Rows and columns count from 1. */
export interface GlpkApi {
  createProblem(): number;
  deleteProblem(problem: number): void;
  addRows(problem: number, count: number): number;
  addColumns(problem: number, count: number): number;
  setRowBounds(problem: number, row: number, type: number, lower: number, upper: number): void;
  setColumnBounds(problem: number, column: number, type: number, lower: number, upper: number): void;
  setColumnKind(problem: number, column: number, kind: number): void;
  setCost(problem: number, column: number, cost: number): void;
  loadMatrix(problem: number, size: number, rows: number, columns: number, values: number): void;
  sortMatrix(problem: number): void;
  newSimplexParameters(iterations: number, messages: number, milliseconds: number, presolve: number): number;
  simplex(problem: number, parameters: number): number;
  status(problem: number): number;
  columnValue(problem: number, column: number): number;
  rowDual(problem: number, row: number): number;
  solveMip(problem: number, messages: number, milliseconds: number, presolve: number, gap: number): number;
  mipStatus(problem: number): number;
  mipColumnValue(problem: number, column: number): number;
  malloc(bytes: number): number;
  free(address: number): void;
  initialize(): void;
}

/**
 * The names in the binary of glpk.js 5.0.0, which is why that version is pinned. The package's JavaScript wrapper
 * builds a problem from strings for each call and hides the basis, the dual method and the tolerances.
 */
const EXPORT_NAMES: Readonly<Record<keyof GlpkApi, string>> = {
  initialize: 'm',
  createProblem: 'o',
  addRows: 'r',
  addColumns: 's',
  setRowBounds: 'v',
  setColumnBounds: 'w',
  setCost: 'x',
  loadMatrix: 'y',
  sortMatrix: 'z',
  deleteProblem: 'A',
  simplex: 'I',
  status: 'J',
  rowDual: 'M',
  columnValue: 'N',
  setColumnKind: 'O',
  mipStatus: 'R',
  mipColumnValue: 'U',
  newSimplexParameters: 'W',
  malloc: 'X',
  free: 'Y',
  solveMip: '$',
};
const BINARY_BYTES: number = 294_072;

/** The time limit given to GLPK, in milliseconds. After a halt, its clock leaps by this at each look. */
export const TIME_LIMIT: number = 2 ** 31 - 2;
const PAGE_BYTES: number = 65_536;
/** GLPK logs its progress every 5 s of its own clock, which is moved on by that much this often, in milliseconds. */
const LOG_PERIOD: number = 5000;
const TICK: number = 400;
/**
 * At a steady rate those moves would reach the time limit in 48 hours. So ticks are at least this share of the call's
 * age apart, and a century holds some 17,000 of the 429,000 that the limit has room for.
 */
const TICK_SHARE: number = 1e-3;
/** An instance is renewed after this many milliseconds, so that nothing builds up in one that a worker keeps for weeks. */
const LIFETIME: number = 3_600_000;
/** A WebAssembly memory never shrinks, so an instance that has grown past this is left to the garbage collector. */
const LARGEST_KEPT_MEMORY: number = 128 * 2 ** 20;

/** GLPK called `abort`, as it does when an assertion fails or memory runs out. */
class GlpkAbort extends Error {}

export async function compileGlpk(binary: Uint8Array<ArrayBuffer>): Promise<WebAssembly.Module> {
  if (binary.length !== BINARY_BYTES) {
    throw new HullboundError('this is not the glpk.wasm of glpk.js 5.0.0; run `npm install glpk.js@5.0.0`');
  }
  return WebAssembly.compile(binary);
}

/** One copy of GLPK with its own memory. */
export class GlpkInstance {
  readonly api: GlpkApi;
  readonly memory: WebAssembly.Memory;
  /** After a crash the heap cannot be trusted, and nothing more is run. */
  crashed: boolean = false;
  private halt: Halt | undefined;
  private onLine: ((line: string) => void) | undefined;
  private unfinishedLine: string = '';
  private clock: number = 1;
  private nextTick: number = 0;
  private callStart: number = 0;
  private readonly born: number = performance.now();

  constructor(module: WebAssembly.Module) {
    const imports = {
      a: abort,
      b: abort,
      c: (_file: number, parts: number, count: number, written: number) => this.write(parts, count, written),
      d: abort,
      e: abort,
      f: abort,
      g: abort,
      h: abort,
      i: () => this.readClock(),
      j: (bytes: number) => this.grow(bytes >>> 0),
      k: abort,
    };
    const { exports } = new WebAssembly.Instance(module, { a: imports });
    this.memory = exports.l as WebAssembly.Memory;
    const functions = Object.entries(EXPORT_NAMES).map(([name, short]) => [name, exports[short]]);
    this.api = Object.fromEntries(functions) as GlpkApi;
    this.api.initialize();
  }

  /** Whether new work should go to a new instance. */
  get spent(): boolean {
    const large = this.memory.buffer.byteLength > LARGEST_KEPT_MEMORY;
    return this.crashed || large || performance.now() - this.born > LIFETIME;
  }

  /** Runs calls into GLPK; undefined if it crashes or has crashed. */
  guard<T>(work: (api: GlpkApi) => T, halt?: Halt, onLine?: (line: string) => void): T | undefined {
    if (this.crashed) return undefined;
    this.halt = halt;
    this.onLine = onLine;
    this.clock = 1;
    if (onLine) this.callStart = this.nextTick = performance.now();
    try {
      return work(this.api);
    } catch (error) {
      this.crashed = true;
      // A RangeError is an overflow of the call stack.
      if (error instanceof GlpkAbort || error instanceof WebAssembly.RuntimeError || error instanceof RangeError) {
        return undefined;
      }
      throw error;
    }
  }

  private readClock(): number {
    if (this.halt?.()) this.clock += TIME_LIMIT + 1;
    else if (this.onLine && performance.now() >= this.nextTick) {
      this.clock += LOG_PERIOD;
      const now = performance.now();
      this.nextTick = now + Math.max(TICK, TICK_SHARE * (now - this.callStart));
    }
    return this.clock;
  }

  /** WASI's `fd_write`: `parts` points at `count` pairs of address and length. */
  private write(parts: number, count: number, written: number): number {
    const view = new DataView(this.memory.buffer);
    let total = 0;
    for (let at = parts; at < parts + 8 * count; at += 8) {
      const bytes = new Uint8Array(view.buffer, view.getUint32(at, true), view.getUint32(at + 4, true));
      const lines = (this.unfinishedLine + String.fromCharCode(...bytes)).split('\n');
      this.unfinishedLine = lines.pop()!;
      for (const line of lines) this.onLine?.(line);
      total += bytes.length;
    }
    view.setUint32(written, total, true);
    return 0;
  }

  private grow(bytes: number): boolean {
    const size = this.memory.buffer.byteLength;
    // The binary takes addresses as signed 32-bit numbers.
    const wanted = Math.min(Math.max(bytes, 1.25 * size), 2 ** 31);
    if (wanted < bytes) return false;
    try {
      this.memory.grow(Math.ceil((wanted - size) / PAGE_BYTES));
      return true;
    } catch {
      return false;
    }
  }
}

function abort(): never {
  throw new GlpkAbort();
}
