import { AT_UPPER, BASIC, type Basis, type LinearProgram } from '../backend.js';
import type { GlpkInstance } from './instance.js';

/** Constants of glpk.h. */
const STATUS = { BS: 1, NL: 2, NU: 3, NF: 4, NS: 5 } as const;

/** Byte offsets of the lists of rows and of columns in `glp_prob`, and of the status in `GLPROW` and in `GLPCOL`. */
const OFFSET = { rows: 52, columns: 56, rowStatus: 56, columnStatus: 64 } as const;

function statusOf(standing: number, lower: number, upper: number): number {
  if (standing === BASIC) return STATUS.BS;
  if (lower === upper) return STATUS.NS;
  if (lower === -Infinity) return upper === Infinity ? STATUS.NF : STATUS.NU;
  return standing === AT_UPPER && upper < Infinity ? STATUS.NU : STATUS.NL;
}

/** Gives a basis to a problem that has not yet been solved. The binary lacks `glp_set_row_stat` and `glp_set_col_stat`. */
export function setBasis(glpk: GlpkInstance, problem: number, lp: LinearProgram, { rows, columns }: Basis): void {
  const words = new Int32Array(glpk.memory.buffer);
  const field = (list: number, k: number, offset: number): number =>
    (words[(words[(problem + list) >> 2] >> 2) + k + 1] + offset) >> 2;
  for (let i = 0; i < rows.length; i++)
    words[field(OFFSET.rows, i, OFFSET.rowStatus)] = statusOf(rows[i], lp.rows.lower[i], lp.rows.upper[i]);
  for (let j = 0; j < columns.length; j++)
    words[field(OFFSET.columns, j, OFFSET.columnStatus)] = statusOf(columns[j], lp.lower[j], lp.upper[j]);
}
