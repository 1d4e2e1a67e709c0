import { EngineError, ITERATION } from '../relax/engine.js';
import type { Lane, LaneResult, ScaledLp, Shift, SparseRows32 } from '../relax/engine.js';
import type { Kernel } from './kernel.js';

/** Lines to a slice, one in each SIMD lane. */
const SLICE: number = 4;
/** An address and a value for each line. */
const ENTRY_WORDS: number = 2 * SLICE;
/** How many vectors each half-step of assembly/spread.ts has. Its last is the result. */
const PRIMAL_VECTORS: number = 6;
const DUAL_VECTORS: number = 5;
/** The place of 2x⁺ − x among the primal vectors. */
const REFLECTED: number = 4;

const padded = (count: number): number => SLICE * Math.ceil(count / SLICE);

/** A slice has as many entries as its longest line, and at least one. */
function sliceLength({ count, start }: SparseRows32, first: number): number {
  let longest = 1;
  for (let i = first; i < first + SLICE && i < count; i++) longest = Math.max(longest, start[i + 1] - start[i]);
  return longest;
}

const listWords = (matrix: SparseRows32): number => padded(padded(matrix.count) / SLICE + 1);

function matrixWords(matrix: SparseRows32): number {
  let words = listWords(matrix);
  for (let first = 0; first < matrix.count; first += SLICE) words += ENTRY_WORDS * sliceLength(matrix, first);
  return words;
}

/** One LP in the kernel's memory, as sliced ELLPACK by rows and by columns. Places are in words. */
export class SpreadLp {
  /** What an iteration passes over. */
  readonly entries: number;
  private readonly floats: Float32Array;
  private readonly addresses: Uint32Array;
  private readonly primalApart: number;
  private readonly dualApart: number;
  private readonly primal: number;
  private readonly dual: number;
  private readonly byColumns: number;
  private readonly byRows: number;

  constructor(
    private readonly kernel: Kernel,
    readonly lp: ScaledLp,
  ) {
    const { rows, columns } = lp;
    this.primalApart = padded(columns.count);
    this.dualApart = padded(rows.count);
    const vectorWords = PRIMAL_VECTORS * this.primalApart + DUAL_VECTORS * this.dualApart;
    const columnWords = matrixWords(columns);
    const words = vectorWords + columnWords + matrixWords(rows);
    this.entries = words / 2;
    this.primal = kernel.claim(4 * words) >>> 2;
    if (this.primal === 0) {
      throw new EngineError(`An LP with ${rows.index.length} nonzeros does not fit in WebAssembly memory`);
    }
    this.dual = this.primal + PRIMAL_VECTORS * this.primalApart;
    this.byColumns = this.primal + vectorWords;
    this.byRows = this.byColumns + columnWords;
    this.floats = new Float32Array(kernel.memory.buffer).fill(0, this.primal, this.primal + words);
    this.addresses = new Uint32Array(kernel.memory.buffer);
    this.pack(columns, this.byColumns, this.dual);
    this.pack(rows, this.byRows, this.primal + REFLECTED * this.primalApart);
  }

  start({ start, lower, upper }: Lane, shift: Shift): void {
    const { floats } = this;
    for (const [k, vector] of [start.x, shift.cost, lower, upper].entries()) {
      floats.set(vector, this.primal + k * this.primalApart);
    }
    for (const [k, vector] of [start.y, shift.slackDual, shift.rowLower, shift.rowUpper].entries()) {
      floats.set(vector, this.dual + k * this.dualApart);
    }
  }

  iterate(weight: number, sinceRestart: number, last: boolean): void {
    const { kernel } = this;
    const keep = (sinceRestart + 1) / (sinceRestart + 2);
    kernel.spreadPrimal(4 * this.byColumns, 4 * this.primal, 4 * this.primalApart, ITERATION.step / weight, keep, last);
    kernel.spreadDual(4 * this.byRows, 4 * this.dual, 4 * this.dualApart, ITERATION.step * weight, keep, last);
  }

  read(): Pick<LaneResult, 'x' | 'y' | 'mean'> {
    const { floats, primal, dual } = this;
    const [columns, rows] = [this.lp.columns.count, this.lp.rows.count];
    const mean = new Float32Array(columns + rows);
    mean.set(floats.subarray(primal, primal + columns));
    mean.set(floats.subarray(dual, dual + rows), columns);
    const x = primal + (PRIMAL_VECTORS - 1) * this.primalApart;
    const y = dual + (DUAL_VECTORS - 1) * this.dualApart;
    return { x: floats.slice(x, x + columns), y: floats.slice(y, y + rows), mean };
  }

  /** Writes the list of slices and their entries. Padding stays zero: it multiplies address 0, which holds 0, by 0. */
  private pack(matrix: SparseRows32, list: number, vector: number): void {
    const { floats, addresses } = this;
    const { count, start, index, value } = matrix;
    let entries = list + listWords(matrix);
    for (let first = 0; first < count; first += SLICE) {
      addresses[list++] = 4 * entries;
      for (let i = first; i < first + SLICE && i < count; i++) {
        for (let e = start[i], end = start[i + 1], at = entries + i - first; e < end; e++, at += ENTRY_WORDS) {
          addresses[at] = 4 * (vector + index[e]);
          floats[at + SLICE] = value[e];
        }
      }
      entries += ENTRY_WORDS * sliceLength(matrix, first);
    }
    addresses[list] = 4 * entries;
  }
}
