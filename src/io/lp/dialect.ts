import { hasWideBlank, WIDE_BLANKS } from '../text/typography.js';

/** What a file shows of how it was written, which settles cases that the format leaves open. */
export interface Dialect {
  /** Gurobi puts blanks around every number and sign, and writes names such as `a-b` and `1st`. */
  readonly gurobi: boolean;
  /** PuLP also puts a blank after every number, but a person may have added to its file. */
  readonly pulp: boolean;
  /** A program wrote it, so its names are meant as they stand. */
  readonly generated: boolean;
  /** Wide blanks serve as blanks, so one at the edge of a name is no part of it. */
  readonly padded: boolean;
}

/** The comment with which our own files start. */
export const SIGNATURE: string = 'Written by hullbound';

const GUROBI: string = '\\ LP format - for model browsing';
const PULP: RegExp = /^\\\* \S+ \*\\\n(?:Min|Max)imize\n\S/;
const OTHER_WRITERS: RegExp = new RegExp(
  `^\\\\[ *]*(?:${SIGNATURE}|ENCODING=|File written by|SCIP STATISTICS|Source Pyomo|Written by MOSEK)`,
  'm',
);

const WIDE: string = `[${WIDE_BLANKS}]`;
const PADDING: RegExp = new RegExp(
  `${WIDE}(?:[-+−<>=≤≥]|to\\b(?<=subject.to)|(?<=(?:^|[-+−<>=:≤≥]|[-+<>= ][\\d.]{1,30}|^[\\d.]{1,30}).)|(?<=[ \\t].)(?=\\s))`,
  'im',
);

export function dialectOf(text: string): Dialect {
  const head = text.slice(0, 1000);
  const [gurobi, pulp] = [head.includes(GUROBI), PULP.test(head)];
  const generated = gurobi || pulp || OTHER_WRITERS.test(head);
  return { gurobi, pulp, generated, padded: hasWideBlank(text) && PADDING.test(text) };
}
