import { quote } from '../../djc/errors.js';
import type { Problem } from '../../djc/problem.js';
import { transpose, type AffineRows } from '../../djc/rows.js';
import { Draft } from '../assemble/draft.js';
import { LIMITS } from '../limits.js';
import type { Source } from '../source.js';
import { withPlainBlanks } from '../text/typography.js';
import { addRun, LINEAR_CONES, type Run } from './cones.js';
import { Room } from './room.js';
import { Words } from './words.js';

const NEWEST_VERSION: number = 4;
const SEMIDEFINITE: ReadonlySet<string> = new Set(['PSDVAR', 'PSDCON', 'OBJFCOORD', 'FCOORD', 'HCOORD', 'DCOORD']);

/** Reads the Conic Benchmark Format. Its variables have no names, and are called x0, x1, … */
export function readCbf(source: Source): Problem {
  return new CbfReader(source.withText(withPlainBlanks(source.text))).read();
}

class CbfReader {
  private readonly words: Words;
  private readonly room: Room;
  private readonly draft: Draft;
  /** The weights of POWCONES, and of POW*CONES. */
  private readonly weights: [number[][], number[][]] = [[], []];
  private variableRuns: Run[] = [];
  private rowRuns: Run[] = [];
  private constants: Float64Array = new Float64Array(0);
  private entries: { row: Int32Array; column: Int32Array; value: Float64Array } | undefined;

  constructor(source: Source) {
    this.words = new Words(source);
    this.room = new Room(this.words);
    this.draft = new Draft(source);
  }

  read(): Problem {
    const { words, draft } = this;
    const seen = new Set<string>();
    for (let section = words.keyword(); section !== '' || seen.size === 0; section = words.keyword()) {
      if (seen.size === 0 && section !== 'VER') words.fail(`expected VER, found ${quote(section)}`);
      if (seen.has(section)) words.fail(`the section ${section} occurs twice`);
      seen.add(section);
      this.readSection(section);
    }
    if (!seen.has('OBJSENSE')) words.fail('the file has no OBJSENSE; it may be truncated');
    if (!seen.has('VAR')) words.fail('the file has no VAR; it may be truncated');
    if (this.constants.length > 0 && !seen.has('ACOORD') && !seen.has('BCOORD')) {
      words.fail('the rows of CON have neither ACOORD nor BCOORD; the file may be truncated');
    }
    const variables = identity(draft.builder.variableCount);
    const rows = this.buildRows();
    for (const run of this.rowRuns) addRun(draft, rows, run);
    for (const run of this.variableRuns) if (!LINEAR_CONES.has(run.keyword)) addRun(draft, variables, run);
    return draft.finish();
  }

  private readSection(section: string): void {
    const { words, draft } = this;
    const { builder } = draft;
    const variable = (opensLine: boolean): number => words.index(opensLine, 'variable', builder.variableCount);
    const row = (): number => words.index(true, 'row', this.constants.length);
    const repeat = (read: () => unknown): void => {
      for (let k = words.count(true, 'entries', LIMITS.nonzeros); k > 0; k--) read();
    };
    switch (section) {
      case 'VER':
        if (words.number(true) > NEWEST_VERSION) words.fail(`versions after ${NEWEST_VERSION} are not supported`);
        return;
      case 'OBJSENSE': {
        const sense = words.keyword();
        if (sense !== 'MIN' && sense !== 'MAX') words.fail(`expected MIN or MAX, found ${quote(sense)}`);
        builder.sense = sense === 'MIN' ? 'minimize' : 'maximize';
        return;
      }
      case 'POWCONES':
      case 'POW*CONES':
        return this.readWeights(this.weights[section === 'POWCONES' ? 0 : 1]);
      case 'VAR':
        this.variableRuns = this.readRuns(this.room.size('variables', LIMITS.variables));
        for (const { at, keyword, first, size } of this.variableRuns) {
          const [lower, upper] = LINEAR_CONES.get(keyword) ?? [-Infinity, Infinity];
          for (let j = first; j < first + size; j++) draft.addVariable(at, `x${j}`, lower, upper);
        }
        return;
      case 'CON':
        this.constants = new Float64Array(this.room.size('rows', LIMITS.rows));
        this.rowRuns = this.readRuns(this.constants.length);
        return;
      case 'INT':
        return repeat(() => (builder.integer[variable(true)] = 1));
      case 'OBJACOORD':
        return repeat(() => (builder.cost[variable(true)] += words.number(false)));
      case 'OBJBCOORD':
        builder.offset = words.number(true);
        return;
      case 'BCOORD':
        return repeat(() => (this.constants[row()] += words.number(false)));
      case 'ACOORD': {
        const count = this.room.entries('nonzeros', LIMITS.nonzeros);
        const entries = { row: new Int32Array(count), column: new Int32Array(count), value: new Float64Array(count) };
        for (let e = 0; e < count; e++) {
          entries.row[e] = row();
          entries.column[e] = variable(false);
          entries.value[e] = words.number(false);
        }
        this.entries = entries;
        return;
      }
      default:
        if (section === 'CHANGE') words.fail('a sequence of models, with CHANGE, is not supported');
        if (!SEMIDEFINITE.has(section)) words.fail(`expected a section, found ${quote(section)}`);
        repeat(() => words.fail('semidefinite variables and cones are not supported'));
    }
  }

  private readWeights(table: number[][]): void {
    const { words } = this;
    const count = words.count(true, 'cones', LIMITS.rows);
    words.count(false, 'weights', LIMITS.nonzeros);
    while (table.length < count) {
      const weights: number[] = [];
      for (let k = words.count(true, 'weights', LIMITS.rows); k > 0; k--) weights.push(words.number(true));
      table.push(weights);
    }
  }

  private readRuns(total: number): Run[] {
    const { words } = this;
    const runs: Run[] = [];
    let first = 0;
    for (let k = words.count(false, 'cones', LIMITS.rows); k > 0; k--) {
      const word = words.keyword();
      const [, table, keyword] = /^(?:@(\d+):)?(.*)$/s.exec(word)!;
      if (keyword.includes('PSD')) words.fail('semidefinite variables and cones are not supported');
      const weights = table === undefined ? undefined : this.weights[keyword.endsWith('*') ? 1 : 0][Number(table)];
      if (table !== undefined && !weights) words.fail(`the weights of ${quote(word)} are not declared above`);
      const size = words.count(false, 'rows', LIMITS.rows);
      runs.push({ at: words.at, keyword, first, size, weights });
      first += size;
    }
    if (first !== total) words.fail(`the sizes of the cones add up to ${first}, not to ${total}`);
    return runs;
  }

  /** Sorts the entries by row: they are the transpose of a matrix with one entry in each row. */
  private buildRows(): AffineRows {
    const { row, column, value } = this.entries ?? { row: new Int32Array(0), column: [], value: new Float64Array(0) };
    const { constants } = this;
    const byRow = transpose({ count: row.length, start: countUp(row.length + 1), index: row, value }, constants.length);
    byRow.index.forEach((entry, e) => (byRow.index[e] = column[entry]));
    return { ...byRow, constant: constants };
  }
}

function countUp(length: number): Int32Array {
  return new Int32Array(length).map((_, k) => k);
}

/** The variables as rows. */
function identity(count: number): AffineRows {
  const value = new Float64Array(count).fill(1);
  return { count, start: countUp(count + 1), index: countUp(count), value, constant: new Float64Array(count) };
}
