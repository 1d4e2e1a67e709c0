import { quote } from '../../djc/errors.js';
import type { Problem } from '../../djc/problem.js';
import { Draft } from '../assemble/draft.js';
import { addOrderedSet, type OrderedSet } from '../assemble/logic.js';
import { withoutStandIns } from '../flat/stand-ins.js';
import type { Source } from '../source.js';
import { Bounds } from './bounds.js';
import { Cards } from './cards.js';
import {
  openCalls,
  openCone,
  openIndicators,
  openPiecewiseCosts,
  openProducts,
  openSets,
  type Context,
  type SectionReader,
} from './extensions.js';
import { readByLayouts } from './layouts.js';
import { Matrix } from './matrix.js';

/** A header takes at most `fields` words. A line of data that starts with the same word has more, or is indented. */
interface SectionType {
  readonly fields: number;
  open(reader: MpsReader): SectionReader;
}

const ROWS: SectionType = { fields: 2, open: ({ matrix }) => ({ line: () => matrix.readRow() }) };
const SENSE: SectionType = { fields: 2, open: (reader) => reader.openValue((word) => reader.setSense(word)) };
const PRODUCTS: SectionType = { fields: 2, open: openProducts };

const SECTIONS: ReadonlyMap<string, SectionType> = new Map<string, SectionType>([
  ['NAME', { fields: Infinity, open: (reader) => reader.openValue((name) => (reader.draft.builder.name = name)) }],
  ['OBJSENSE', SENSE],
  ['OBJSENS', SENSE],
  ['OBJNAME', { fields: 2, open: (reader) => reader.openValue((name) => (reader.matrix.objectiveName = name)) }],
  ['ROWS', ROWS],
  ['LAZYCONS', ROWS],
  ['USERCUTS', ROWS],
  ['COLUMNS', { fields: 1, open: (reader) => reader.openColumns() }],
  ['RHS', { fields: 2, open: (reader) => reader.openVector((row, value) => reader.matrix.setSide(row, value)) }],
  ['RANGES', { fields: 2, open: (reader) => reader.openVector((row, value) => reader.matrix.setRange(row, value)) }],
  ['BOUNDS', { fields: 2, open: (reader) => reader.openBounds() }],
  ['SOS', { fields: 1, open: openSets }],
  ['SETS', { fields: 1, open: openSets }],
  ['INDICATORS', { fields: 1, open: openIndicators }],
  ['QUADOBJ', PRODUCTS],
  ['QMATRIX', PRODUCTS],
  ['QSECTION', PRODUCTS],
  ['QCMATRIX', PRODUCTS],
  ['CSECTION', { fields: 4, open: openCone }],
  ['PWLOBJ', { fields: 1, open: openPiecewiseCosts }],
  ['GENCONS', { fields: 1, open: openCalls }],
]);

/** Reads MPS with blanks between fields, which suits most fixed files too; and if that fails, by fixed columns. */
export function readMps(source: Source): Problem {
  return readByLayouts(source, [{ fixed: false }, { fixed: true }], readLayout);
}

export function readFixedMps(source: Source): Problem {
  return readByLayouts(source, [{ fixed: true }], readLayout);
}

function readLayout(source: Source, fixed: boolean): Problem {
  return withoutStandIns(new MpsReader(source, fixed).read(), source.text);
}

class MpsReader implements Context {
  readonly draft: Draft;
  readonly cards: Cards;
  readonly matrix: Matrix;
  private readonly bounds: Bounds;
  private readonly seen: Set<string> = new Set();

  constructor(source: Source, fixed: boolean) {
    this.draft = new Draft(source);
    this.cards = new Cards(source, fixed);
    this.matrix = new Matrix(this.draft, this.cards);
    this.bounds = new Bounds(this.draft, this.cards);
  }

  read(): Problem {
    const { draft, cards, matrix } = this;
    const { source } = draft;
    if (/^\*SENSE:Max/i.test(source.text.slice(0, 10))) {
      draft.builder.sense = 'maximize';
      source.warn(0, 'sense', "PuLP's comment gives the sense: maximize; other solvers ignore it");
    }
    const isName = (word: string): boolean => matrix.hasRow(word) || draft.builder.findVariable(word) !== undefined;
    let section: SectionReader | undefined;
    for (;;) {
      if (!cards.next()) source.fail(source.text.length, 'the file ends before ENDATA; it may be truncated');
      cards.dropComment(isName);
      if (cards.count === 0) continue;
      const header = this.header();
      if (header === undefined) {
        (section ?? cards.fail(`expected NAME or ROWS, found ${quote(cards.rest(0))}`)).line();
        continue;
      }
      section?.close?.();
      if (header === 'ENDATA') break;
      if (header === 'USERCUTS') source.warn(cards.at, 'cuts', 'user cuts are read as ordinary constraints');
      this.seen.add(header);
      if (this.seen.has('CSECTION') && matrix.products.size + Number(header.startsWith('Q')) > 0) {
        cards.fail(
          'a file with both CSECTION cones and a quadratic section is not supported, here or in MOSEK; write the quadratic as a cone',
        );
      }
      section = SECTIONS.get(header)?.open(this);
    }
    if (!this.seen.has('ROWS')) cards.fail('the file has no ROWS section');
    this.checkTail();
    this.bounds.finish();
    matrix.finish();
    return draft.finish();
  }

  /** A section with one value, on the header's line or the next. */
  openValue(set: (value: string) => void): SectionReader {
    const { cards } = this;
    let isSet = cards.count > 1;
    if (isSet) set(cards.rest(1));
    return {
      line(): void {
        if (isSet) cards.fail(`expected a section such as ROWS, found ${quote(cards.rest(0))}`);
        isSet = true;
        set(cards.rest(0));
      },
    };
  }

  setSense(word: string): void {
    if (!/^(?:min|max)(?:imi[sz]e)?$/i.test(word)) this.cards.fail(`expected MIN or MAX, found ${quote(word)}`);
    this.draft.builder.sense = /^max/i.test(word) ? 'maximize' : 'minimize';
  }

  openColumns(): SectionReader {
    const { draft, cards, matrix } = this;
    let isInteger = false;
    let set: OrderedSet | undefined;
    let name: string | undefined;
    let column = -1;
    const readMarker = (marker: string): void => {
      if (marker === 'INTORG' || marker === 'INTEND') isInteger = marker === 'INTORG';
      else if (marker === 'SOSEND') set = undefined;
      else if (marker !== 'SOSORG') cards.fail(`the marker ${quote(marker)} is not supported`);
      else {
        const width = cards.keyword(0) === 'S2' ? 2 : 1;
        addOrderedSet(draft, (set = { at: cards.at, name: cards.field(cards.count - 3), width, members: [] }));
      }
    };
    return {
      line: (): void => {
        const last = cards.count - 1;
        if (
          last > 0 &&
          Number.isNaN(cards.optionalNumber(last)) &&
          /^['"]?MARKER['"]?$/.test(cards.keyword(last - 1))
        ) {
          return readMarker(cards.keyword(last).replace(/['"]/g, ''));
        }
        const continues = last % 2 === 1 && name !== undefined && cards.lacksName;
        if (last % 2 === 1 && !continues)
          cards.fail(`expected a column, and pairs of a row and a value, found ${quote(cards.rest(0))}`);
        if (!continues && cards.field(0) !== name) {
          name = cards.field(0);
          const known = draft.builder.findVariable(name);
          column = known ?? draft.addVariable(cards.at, name, 0, Infinity);
          if (known === undefined) set?.members.push({ column, weight: column });
          if (isInteger) {
            draft.builder.integer[column] = 1;
            this.bounds.unbounded.set(column, cards.at);
          }
        }
        for (let k = continues ? 0 : 1; k < last; k += 2)
          matrix.addEntry(matrix.row(k), column, cards.finiteNumber(k + 1));
      },
    };
  }

  /** RHS or RANGES: `[set] row value [row value]`. */
  openVector(set: (row: number, value: number) => void): SectionReader {
    const { cards, matrix } = this;
    const inUse = this.firstSetOnly();
    return {
      line(): void {
        cards.expectFields(2, Infinity, 'a set, and pairs of a row and a value');
        const first = cards.count % 2;
        for (let k = first; k < cards.count; k += 2) {
          const [row, value] = [matrix.row(k), cards.number(k + 1)];
          if (inUse(first === 0 ? undefined : cards.field(0))) set(row, value);
        }
      },
    };
  }

  openBounds(): SectionReader {
    const inUse = this.firstSetOnly();
    return { line: () => this.bounds.read(inUse) };
  }

  /**
   * A file may hold alternative sets of sides, ranges or bounds, of which the first is the model's. A line that names no
   * set belongs to that of the line above.
   */
  private firstSetOnly(): (set: string | undefined) => boolean {
    const section = this.cards.keyword(0);
    let first: string | undefined;
    let last: string | undefined;
    return (given) => {
      const set = (last = given ?? last);
      if (set === undefined || (first ??= set) === set) return true;
      const message = `${section} has several sets; the first, ${quote(first)}, is used and ${quote(set)} is not`;
      this.draft.source.warn(this.cards.at, section, message);
      return false;
    };
  }

  /** The section that this line starts. An unknown one is refused, since it may change the model. */
  private header(): string | undefined {
    const { cards, seen } = this;
    const hasRows = seen.has('ROWS');
    if (cards.indent > 0 && cards.count > 1 && hasRows) return undefined;
    const word = cards.keyword(0);
    const isColumn = this.draft.builder.findVariable(cards.field(0)) !== undefined;
    if (cards.indent > 0 && isColumn) return undefined;
    if (word === 'ENDATA') return word;
    if (cards.count <= (SECTIONS.get(word)?.fields ?? 0) && !(word === 'NAME' && hasRows)) return word;
    if (cards.indent === 0 && cards.count === 1 && !isColumn && seen.size > 0 && !/^(?:MIN|MAX|S\d$)/.test(word)) {
      cards.fail(`the section ${quote(cards.field(0))} is unknown or not supported`);
    }
    return undefined;
  }

  /** Text after ENDATA is ignored, unless it is a part of the model. COIN-OR keeps the quadratic part there. */
  private checkTail(): void {
    const { source, end } = this.cards;
    const tail = source.text.slice(end);
    const quadratic = tail.search(/^(?:QUADOBJ|QMATRIX|QSECTION)\b/m);
    if (quadratic >= 0) source.fail(end + quadratic, 'a quadratic section follows ENDATA; move it before');
    const other = tail.search(new RegExp(`^(?:${[...SECTIONS.keys()].join('|')}) *$`, 'm'));
    if (other >= 0)
      source.fail(end + other, 'a section follows ENDATA, and would be left out; move it before, or delete it');
  }
}
