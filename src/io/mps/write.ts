import type { Problem } from '../../djc/problem.js';
import { RowsBuilder, transpose } from '../../djc/rows.js';
import type { Warn } from '../errors.js';
import { flatten, type FlatRow } from '../flat/flatten.js';
import { legalNames, type NameRule } from '../flat/names.js';
import { type FlatObjective, flatObjectives } from '../flat/objectives.js';
import { warnOfReaders } from '../flat/readers.js';
import { withStandIns, type Portable } from '../flat/stand-ins.js';
import { FIXED_FIELDS } from './cards.js';

/** Some readers take these for comments, signs, headers, markers or the names of sets, wherever they stand. */
const RESERVED: RegExp =
  /^(?:[$*'"#]|(?:[+-]|NAME|OBJSENSE?|OBJNAME|MAX|MIN|ROWS|COLUMNS|RHS|RANGES|BOUNDS|RNG|BND|SOS|SETS|MARKER|ENDATA|INDICATORS|GENCONS|LAZYCONS|USERCUTS|PWLOBJ|QUADOBJ|QC?MATRIX|[QC]SECTION)$)/i;

/** cbc overruns its buffer on a name of 160 bytes. */
const FREE_NAMES: NameRule = nameRule(/[\s\p{C}]/gu, 159);
const FIXED_NAMES: NameRule = nameRule(/[^!-~]/g, 8);
const FIXED_DIGITS: number = 12;

function nameRule(illegal: RegExp, bytes: number): NameRule {
  const fits = (name: string): boolean => 3 * name.length <= bytes || new TextEncoder().encode(name).length <= bytes;
  return {
    isLegal: (name) => name !== '' && fits(name) && name.search(illegal) < 0 && !RESERVED.test(name),
    mend: (name) => (RESERVED.test(name) ? '_' : '') + name.replace(illegal, '_'),
  };
}

/** Free MPS, whose fields stand in the fixed columns wherever they fit. */
export function writeMps(problem: Problem, warn: Warn): Iterable<string> {
  return new MpsWriter(portable(problem, warn), false, warn).lines();
}

/** Fixed MPS, with names of 8 characters and numbers of 12. */
export function writeFixedMps(problem: Problem, warn: Warn): Iterable<string> {
  return new MpsWriter(portable(problem, warn), true, warn).lines();
}

function portable(problem: Problem, warn: Warn): Portable {
  const flat = flatten(problem, holdsRange);
  warnOfReaders(flat, 'MPS', warn);
  return withStandIns(flat, false);
}

/** A range is written as a G row and a width, which must give back the upper side exactly. */
function holdsRange(lower: number, upper: number): boolean {
  return lower < upper && lower + (upper - lower) === upper;
}

class MpsWriter {
  private readonly problem: Problem;
  private readonly rows: readonly FlatRow[];
  private readonly objectives: readonly FlatObjective[];
  private readonly note: string | undefined;
  private readonly fixed: boolean;
  private readonly warn: Warn;
  private readonly names: string[];
  /** Those of the objectives come last. */
  private readonly rowNames: string[];
  private hasRounded: boolean = false;

  constructor({ problem, rows, note }: Portable, fixed: boolean, warn: Warn) {
    const rule = fixed ? FIXED_NAMES : FREE_NAMES;
    const generated = (i: number): string =>
      i >= rows.length ? `obj${i - rows.length || ''}` : `c${i.toString(i < 1e7 ? 10 : 36)}`;
    this.problem = problem;
    this.rows = rows;
    this.objectives = flatObjectives(problem);
    this.note = note;
    this.fixed = fixed;
    this.warn = warn;
    this.names = legalNames(problem.variableNames, rule, (j) => `x${j.toString(j < 1e7 ? 10 : 36)}`, warn);
    this.rowNames = legalNames(
      [...rows, ...this.objectives].map(({ name }) => name),
      rule,
      generated,
      warn,
    );
  }

  *lines(): Generator<string> {
    const { problem, rows, objectives, rowNames, names } = this;
    if (this.note) yield `* ${this.note}\n`;
    yield `${`NAME          ${problem.name?.slice(0, 50).replace(/[\s\p{C}$]+/gu, '_') ?? ''}`.trimEnd()}\n`;
    if (objectives[0].sense === 'maximize') yield 'OBJSENSE\n    MAX\n';
    yield 'ROWS\n';
    for (const [k, { rank = [] }] of objectives.entries()) yield this.card('N', rowNames[rows.length + k], ...rank);
    for (const [i, { lower, upper }] of rows.entries()) {
      yield this.card(lower === upper ? 'E' : lower > -Infinity ? 'G' : upper < Infinity ? 'L' : 'N', rowNames[i]);
    }
    yield* this.columns();
    yield 'RHS\n';
    for (const [k, { offset }] of objectives.entries()) {
      if (offset !== 0) yield this.card('', 'RHS', rowNames[rows.length + k], -offset);
    }
    for (const [i, { lower, upper }] of rows.entries()) {
      const side = lower > -Infinity ? lower : upper;
      if (side !== 0 && side < Infinity) yield this.card('', 'RHS', rowNames[i], side);
    }
    yield* this.section('RANGES', ({ lower, upper }, name) =>
      lower < upper && upper - lower < Infinity ? this.card('', 'RNG', name, upper - lower) : undefined,
    );
    yield 'BOUNDS\n';
    for (let j = 0; j < names.length; j++) yield* this.bounds(j);
    for (const [i, { products }] of rows.entries()) {
      if (products) yield `QCMATRIX      ${rowNames[i]}\n`;
      for (const [a, b, value] of products ?? []) {
        yield this.card('', names[a], names[b], a === b ? value : value / 2);
        if (a !== b) yield this.card('', names[b], names[a], value / 2);
      }
    }
    yield* this.section(
      'INDICATORS',
      ({ guard }, name) => guard && this.card('IF', name, names[guard.column], guard.value),
    );
    yield 'ENDATA\n';
  }

  /** A section with a line for some of the rows; left out if there are none. */
  private *section(header: string, lineOf: (row: FlatRow, name: string) => string | undefined): Generator<string> {
    let head = `${header}\n`;
    for (const [i, row] of this.rows.entries()) {
      const line = lineOf(row, this.rowNames[i]);
      if (line === undefined) continue;
      yield head + line;
      head = '';
    }
  }

  private *columns(): Generator<string> {
    const { problem, rows, objectives, rowNames, names } = this;
    const copy = new RowsBuilder();
    for (const { row } of rows) copy.copyRow(problem.constraints, row);
    const { start, index, value } = transpose(copy.build(), names.length);
    yield 'COLUMNS\n';
    for (let j = 0; j <= names.length; j++) {
      const isInteger = problem.integer[j] === 1;
      if (isInteger !== (problem.integer[j - 1] === 1)) {
        yield this.card('', 'MARKER', "'MARKER'", '', isInteger ? "'INTORG'" : "'INTEND'");
      }
      if (j === names.length) break;
      for (let k = 0; k < objectives.length; k++) {
        const cost = objectives[k].cost[j];
        if (cost !== 0 || (k === 0 && start[j] === start[j + 1]))
          yield this.card('', names[j], rowNames[rows.length + k], cost);
      }
      for (let e = start[j]; e < start[j + 1]; e++) yield this.card('', names[j], rowNames[index[e]], value[e]);
    }
  }

  /** Nothing is left to a default on which readers differ. */
  private *bounds(j: number): Generator<string> {
    const [lower, upper, isInteger] = [this.problem.lower[j], this.problem.upper[j], this.problem.integer[j] === 1];
    const bound = (type: string, value: number | string = ''): string => this.card(type, 'BND', this.names[j], value);
    if (lower === upper) return yield bound('FX', lower);
    if (lower === -Infinity && upper === Infinity) return yield bound('FR');
    if (isInteger && lower === 0 && upper === 1) return yield bound('BV');
    if (lower === -Infinity) yield bound('MI');
    else if (lower !== 0 || upper < 0) yield bound('LO', lower);
    if (upper < Infinity) yield bound('UP', upper);
    else if (isInteger) yield bound('PL');
  }

  private card(...fields: (string | number)[]): string {
    let line = '';
    fields.forEach((field, k) => {
      if (field !== '')
        line = `${line} `.padEnd(FIXED_FIELDS[k][0]) + (typeof field === 'number' ? this.number(field) : field);
    });
    return `${line}\n`;
  }

  private number(value: number): string {
    let text = String(value);
    for (let digits = FIXED_DIGITS; this.fixed && text.length > FIXED_DIGITS; digits--) {
      const rounded = Number(value.toPrecision(digits));
      const [plain, scientific] = [
        String(rounded).replace(/^(-?)0\./, '$1.'),
        rounded.toExponential().replace('+', ''),
      ];
      text = plain.length <= scientific.length ? plain : scientific;
    }
    if (this.fixed && !this.hasRounded && Number(text) !== value) {
      this.hasRounded = true;
      this.warn(`fixed MPS rounds numbers to ${FIXED_DIGITS} characters, such as ${value} to ${text}`);
    }
    return text;
  }
}
