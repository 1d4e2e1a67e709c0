import { RowsBuilder } from '../../djc/rows.js';
import { rowHolds } from '../../djc/tolerance.js';
import { ASLEEP } from './frame.js';
import type { LinearProgram } from './linear-program.js';

/** What is left of a program when the columns that an iterate has decided are fixed (Rothberg, arXiv 2511.13894). */
export interface Undecided {
  readonly lp: LinearProgram;
  /** The program's number for each column. */
  readonly columnOf: Int32Array;
}

/** Fixes the sleeping columns at `x`. Undefined if that alone breaks a row. */
export function undecidedPart(
  program: LinearProgram,
  flags: Uint8Array,
  x: Float64Array,
  tolerance: number,
): Undecided | undefined {
  const { rows } = program;
  const place = new Int32Array(x.length);
  const kept: number[] = [];
  for (let j = 0; j < x.length; j++) place[j] = flags[j] === ASLEEP ? -1 : kept.push(j) - 1;
  const builder = new RowsBuilder();
  for (let i = 0; i < rows.count; i++) {
    let fixed = 0;
    let empty = true;
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
      const j = rows.index[e];
      if (place[j] < 0) fixed += rows.value[e] * x[j];
      else {
        builder.add(place[j], rows.value[e]);
        empty = false;
      }
    }
    if (!empty) builder.finishRow(rows.lower[i] - fixed, rows.upper[i] - fixed);
    else if (!rowHolds(rows, i, x, tolerance)) return undefined;
  }
  const [cost, lower, upper] = [program.cost, program.lower, program.upper].map((all) =>
    Float64Array.from(kept, (j) => all[j]),
  );
  return { lp: { cost, rows: builder.build(), lower, upper }, columnOf: Int32Array.from(kept) };
}
