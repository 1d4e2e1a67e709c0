import { quote } from '../../djc/errors.js';
import { FileError } from '../errors.js';
import { finite, valuesOf, type Entry, type SolutionFile } from './entries.js';

type Reader = (lines: readonly string[], name: string) => SolutionFile;

const CBC_HEAD: RegExp = /^([A-Z][^\n]*?) - objective value\s+(\S+)/;
/** Two stars mark a value outside its bounds. */
const CBC_LINE: RegExp = /^(?:\*\*)?\s*(\d+) +(\S+)\s+(\S+)\s+\S+\s*$/;
const HIGHS_TABLE_LINE: RegExp =
  /^\s*\d+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+\s+(\S+)\s+(?:[-\d]\S*\s+(?=\S))?(?:(?:Continuous|Integer|Semi-\S+)\s+)?(\S.*?) *$/;

const READERS: readonly (readonly [RegExp, Reader])[] = [
  [CBC_HEAD, readCbc],
  [/^name,solution\n/, readCbcCsv],
  [/^Model status\n/, readHighs],
  [/^Columns\n\s+Index Status/, readHighsTable],
  [/^(?:c )?Problem: /, refuseGlpsol],
];

/** A solution file of cbc or HiGHS, whatever its name; undefined if the text is neither. */
export function parseForeign(text: string, name: string): SolutionFile | undefined {
  const head = text.slice(0, 1000);
  return READERS.find(([opening]) => opening.test(head))?.[1](text.split('\n'), name);
}

/** Asked to print all, cbc lists the rows first, and then counts from 0 again. */
function readCbc(lines: readonly string[], name: string): SolutionFile {
  const [, status, objective] = CBC_HEAD.exec(lines[0])!;
  let entries: Entry[] = [];
  let last = -1;
  lines.forEach((line, k) => {
    if (k === 0 || line.trim() === '') return;
    const [, index, variable, value] =
      CBC_LINE.exec(line) ?? unexpected(name, k, line, 'a number, a name and two values');
    if (Number(index) <= last) entries = [];
    last = Number(index);
    entries.push([k + 1, variable, value]);
  });
  const printing = { digits: 8, omitsZeros: true };
  return { status, objective: finite(objective, name, 1), values: valuesOf(entries, name), printing };
}

/** A comma in a name is not quoted. */
function readCbcCsv(lines: readonly string[], name: string): SolutionFile {
  const entries = lines.flatMap((line, k): Entry[] => {
    const comma = line.lastIndexOf(',');
    return k === 0 || line.trim() === '' ? [] : [[k + 1, line.slice(0, comma), line.slice(comma + 1)]];
  });
  return { values: valuesOf(entries, name), printing: { digits: 15, omitsZeros: true } };
}

/** `# Columns n` heads the values. A negative n says that only those that are not 0 follow, each with its index. */
function readHighs(lines: readonly string[], name: string): SolutionFile {
  const status = lines[1]?.trim();
  const head = lines.findIndex((line) => /^# (?:Columns|Dual solution)/.test(line));
  const count = /^# Columns (-?)(\d+)/.exec(lines[head] ?? '');
  if (!count) return { status, values: null };
  const omitsZeros = count[1] === '-' || count[2] === '0';
  const pattern = omitsZeros ? /^(.*?) (\S+) \d+ *$/ : /^(.*?) (\S+) *$/;
  const entries: Entry[] = [];
  for (let k = head + 1; k <= head + Number(count[2]); k++) {
    const line = lines[k] ?? '';
    const [, variable, value] = pattern.exec(line) ?? unexpected(name, k, line, `${count[2]} names with their values`);
    entries.push([k + 1, variable, value]);
  }
  const objective = objectiveIn(lines.slice(0, head), /^Objective (\S+)/, name);
  return { status, objective, values: valuesOf(entries, name), printing: { digits: 12, omitsZeros } };
}

/** The style that HiGHS calls pretty. */
function readHighsTable(lines: readonly string[], name: string): SolutionFile {
  const status = lines.find((line) => line.startsWith('Model status: '))?.slice('Model status: '.length);
  const primalEnd = lines[1].indexOf('Primal') + 'Primal'.length;
  const entries: Entry[] = [];
  for (let k = 2; lines[k] !== 'Rows'; k++) {
    const line = lines[k] ?? '';
    if (line[primalEnd - 1] === ' ') return { status, values: null };
    const [, value, variable] = HIGHS_TABLE_LINE.exec(line) ?? unexpected(name, k, line, 'a column, or Rows');
    entries.push([k + 1, variable, value]);
  }
  const objective = objectiveIn(lines, /^Objective value: (\S+)/, name);
  return { status, objective, values: valuesOf(entries, name), printing: { digits: 6, omitsZeros: false } };
}

function refuseGlpsol(_: readonly string[], name: string): never {
  throw new FileError(name, 1, "glpsol's reports are not read; give a name and a value on each line");
}

function objectiveIn(lines: readonly string[], pattern: RegExp, name: string): number | undefined {
  const k = lines.findIndex((line) => pattern.test(line));
  return k < 0 ? undefined : finite(pattern.exec(lines[k])![1], name, k + 1);
}

function unexpected(name: string, index: number, line: string, wanted: string): never {
  const found = line === '' ? 'nothing; the file may be truncated' : quote(line);
  throw new FileError(name, index + 1, `expected ${wanted}, found ${found}`);
}
