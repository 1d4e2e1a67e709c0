import type { Problem } from '../../djc/problem.js';
import { FileError } from '../errors.js';
import type { Source } from '../source.js';
import { hasWideBlank, WIDE_BLANKS, withPlainBlanks } from '../text/typography.js';

const WIDE: string = `[${WIDE_BLANKS}]`;

/** A wide blank where no name can be: as an indent, alone, after a header or the type of a row, or beside a number. */
const PADDING: RegExp = new RegExp(
  `${WIDE}(?:(?<=^(?:NAME|ROWS|COLUMNS|RHS| *[NLGE])?.)|(?<=[ \\t].)(?=\\s|[-\\d.]{1,30}$)|(?<=[ \\t][-\\d.]{1,30}.)(?=\\s))`,
  'm',
);
const RUN: RegExp = new RegExp(`${WIDE}+`, 'g');

/**
 * Reads by each layout in turn until one fits: `fixed` says whether by fixed columns. If none does, the fault is that of
 * the one that came furthest.
 */
export function readByLayouts(
  source: Source,
  layouts: readonly { fixed: boolean }[],
  read: (source: Source, fixed: boolean) => Problem,
): Problem {
  let fault: FileError | undefined;
  for (const text of spacings(source.text)) {
    for (const { fixed } of layouts) {
      source.forgetWarnings();
      if (fixed && fault && layouts.length > 1) {
        source.warn(0, 'fixed', `read by fixed columns, since line ${fault.line} does not fit free MPS`);
      }
      try {
        return read(source.withText(text), fixed);
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        if (!fault || (error.line ?? 0) > (fault.line ?? 0)) fault = error;
      }
    }
  }
  throw fault;
}

/** Wide blanks are first taken for parts of names, and only if that fails for the blanks between fields. */
function* spacings(text: string): Generator<string> {
  if (!hasWideBlank(text)) return yield text;
  const atEdge = (run: string, at: number): string =>
    text.charCodeAt(at - 1) > 32 && text.charCodeAt(at + run.length) > 32 ? run : withPlainBlanks(run);
  yield PADDING.test(text) ? text.replace(RUN, atEdge) : text;
  yield withPlainBlanks(text);
}
