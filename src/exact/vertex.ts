import { int32s, uint8s } from '../djc/pool.js';
import { type SparseRows, activity, transpose } from '../djc/rows.js';
import { AT_LOWER, AT_UPPER, BASIC, type Basis, type LinearProgram } from './backend.js';

/** A value this close to a side, relative to its size, is on it. Scaled space. */
const ON_SIDE: number = 1e-7;
/** A point is no vertex if more than this share of the columns between their bounds find no row to hold them. */
const MOST_UNHELD: number = 0.1;
/** The matching may look at each entry this many times, and follow paths of this length. */
const LOOKS_PER_ENTRY: number = 20;
const LONGEST_PATH: number = 500;

function standing(value: number, lower: number, upper: number): number {
  const room = ON_SIDE * (1 + Math.abs(value));
  return value - lower <= room ? AT_LOWER : upper - value <= room ? AT_UPPER : BASIC;
}

/** Pairs columns with rows that are on a side, by augmenting paths (Duff 1981). */
class Matching {
  /** Each row's column plus 1, or 0. */
  readonly partner: Int32Array;
  private readonly visitor: Int32Array;
  private looks: number;

  constructor(
    private readonly columns: SparseRows,
    private readonly lp: LinearProgram,
    private readonly rows: Uint8Array,
  ) {
    this.partner = int32s(rows.length);
    this.visitor = int32s(rows.length).fill(-1);
    this.looks = LOOKS_PER_ENTRY * columns.index.length;
  }

  /** Finds a row for column j, on behalf of the column that began the path. An equation comes first: it never leaves its side. */
  assign(j: number, first: number, depth: number): boolean {
    const { partner, visitor, rows } = this;
    const { start, index } = this.columns;
    const { lower, upper } = this.lp.rows;
    let found = -1;
    for (let e = start[j]; e < start[j + 1]; e++) {
      const i = index[e];
      if (rows[i] !== BASIC && partner[i] === 0 && (found < 0 || lower[i] === upper[i])) found = i;
    }
    this.looks -= start[j + 1] - start[j];
    if (found < 0 && depth === LONGEST_PATH) return false;
    for (let e = start[j]; e < start[j + 1] && found < 0 && this.looks > 0; e++) {
      const i = index[e];
      if (rows[i] === BASIC || visitor[i] === first) continue;
      visitor[i] = first;
      if (this.assign(partner[i] - 1, first, depth + 1)) found = i;
    }
    if (found >= 0) partner[found] = j + 1;
    return found >= 0;
  }
}

/** The basis of a point that is a vertex or nearly one. It is judged by the matrix's pattern, so it may yet be singular. */
export function basisAt(lp: LinearProgram, x: Float64Array): Basis | undefined {
  const { lower, upper } = lp;
  const rows = uint8s(lp.rows.count);
  for (let i = 0; i < rows.length; i++) rows[i] = standing(activity(lp.rows, i, x), lp.rows.lower[i], lp.rows.upper[i]);
  const matching = new Matching(transpose(lp.rows, x.length), lp, rows);
  const columns = uint8s(x.length);
  let inside = 0;
  let unheld = 0;
  for (let j = 0; j < x.length; j++) {
    columns[j] = standing(x[j], lower[j], upper[j]);
    if (columns[j] !== BASIC) continue;
    inside++;
    if (matching.assign(j, j, 0)) continue;
    unheld++;
    columns[j] = x[j] - lower[j] > upper[j] - x[j] ? AT_UPPER : AT_LOWER;
  }
  for (let i = 0; i < rows.length; i++) if (matching.partner[i] === 0) rows[i] = BASIC;
  return unheld <= MOST_UNHELD * inside ? { columns, rows } : undefined;
}
