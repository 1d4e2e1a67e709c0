import { FileError } from '../errors.js';
import { extensionOf } from '../formats.js';
import { parseJson } from '../json/parse.js';
import { tidy } from '../text/decode.js';
import { finite, valuesOf, type Entry, type SolutionFile } from './entries.js';
import { parseForeign } from './foreign.js';

const OBJECTIVE: RegExp = /^(?:#\s*objective value\s*=|objective value:|=obj=)\s*(\S+)/i;
const STATUS: RegExp = /^(?:#\s*status\s*=|solution status:)\s*(.*)/i;
const SOL_LINE: RegExp = /^("(?:[^"\\]|\\.)*"|\S+)\s*(\S*)/;

/** JSON as it is, and any other solution as a `SolutionFile`. `raw` has its line ends as they were, since a name may hold one. */
export async function parseSolution(raw: string, name: string): Promise<unknown> {
  const text = tidy(raw);
  const extension = extensionOf(name);
  const foreign = parseForeign(text, name);
  if (foreign) return foreign;
  if (extension === 'csv' || text.startsWith('variable,value\n')) {
    return { values: valuesOf(await csvEntries(raw.replace(/^\uFEFF/, ''), name), name) };
  }
  return extension === 'json' || /^\s*[{[]/.test(text) ? parseJson(text, name) : parseSol(text, name);
}

/** Ours, Gurobi's, and that of SCIP and MIPLIB, which states its objective outside a comment. */
function parseSol(text: string, name: string): SolutionFile {
  const entries: Entry[] = [];
  let objective: number | undefined;
  let status: string | undefined;
  let omitsZeros = false;
  text.split('\n').forEach((whole, index) => {
    const line = whole.trim();
    const stated = OBJECTIVE.exec(line);
    if (stated) objective = finite(stated[1], name, index + 1);
    if (stated && line[0] !== '#') omitsZeros = true;
    status ??= STATUS.exec(line)?.[1];
    if (stated || /^(?:$|#|solution status:|no solution available)/i.test(line)) return;
    const [, variable, value] = SOL_LINE.exec(line)!;
    entries.push([index + 1, variable[0] === '"' ? String(parseJson(variable, name, index + 1)) : variable, value]);
  });
  if (status !== undefined && objective === undefined && entries.length === 0) return { values: null, status };
  const values = valuesOf(entries, name);
  return omitsZeros ? { values, objective, printing: { digits: 15, omitsZeros } } : { values, objective };
}

async function csvEntries(text: string, name: string): Promise<Entry[]> {
  const { parse, CsvError } = await import('csv-parse/browser/esm/sync');
  const [first] = text.split(/[\r\n]/, 1);
  const declared = /^sep=(.)$/i.exec(first)?.[1];
  const delimiter = declared ?? /[;\t]/.exec(first)?.[0] ?? ',';
  const rows: Entry[] = [];
  try {
    parse(text, {
      delimiter,
      from_line: declared ? 2 : 1,
      record_delimiter: ['\r\n', '\n', '\r'],
      skip_records_with_empty_values: true,
      skip_empty_lines: true,
      trim: true,
      on_record: ([left, right = ''], { lines }) => void rows.push([lines, left, right]),
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new FileError(name, Number(error.lines), 'expected a variable and its value, with any quotes closed');
  }
  const hasHeader = /^[a-z]/i.test(rows[0]?.[2] ?? '');
  const isValueFirst = hasHeader && /^value$/i.test(rows[0][1]);
  return rows.slice(Number(hasHeader)).map(([line, left, right]) => {
    const [variable, value] = isValueFirst ? [right, left] : [left, right];
    // A spreadsheet puts semicolons between the cells where the comma is its decimal mark.
    return [line, nameInCell(variable, name, line), delimiter === ';' ? value.replace(/(?<=^-?\d+),/, '.') : value];
  });
}

/** Undoes `csvText`. */
function nameInCell(cell: string, name: string, line: number): string {
  return cell.startsWith(`'"`) ? String(parseJson(cell.slice(1), name, line)) : cell.replace(/^'/, '');
}
