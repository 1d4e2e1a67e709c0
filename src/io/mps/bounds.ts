import { quote } from '../../djc/errors.js';
import { hugeAsInfinite, type Draft } from '../assemble/draft.js';
import { addSemicontinuous } from '../assemble/logic.js';
import { refuseLookalikes } from '../lookalikes.js';
import type { Cards } from './cards.js';

const WITH_VALUE: ReadonlySet<string> = new Set(['LO', 'UP', 'FX', 'LI', 'UI']);
const WITHOUT_VALUE: ReadonlySet<string> = new Set(['FR', 'MI', 'PL', 'BV', 'SC', 'SI']);

/** The BOUNDS section, and the defaults that depend on what it leaves out. Maps go from a column to an offset. */
export class Bounds {
  /** Columns between integer markers that have no bound yet. */
  readonly unbounded: Map<number, number> = new Map();
  private readonly draft: Draft;
  private readonly cards: Cards;
  /** Columns that are not in COLUMNS. */
  private readonly unused: Map<number, number> = new Map();
  private readonly hasLower: Set<number> = new Set();
  /** Columns that a bound makes integer. */
  private readonly integers: Set<number> = new Set();
  private readonly negativeUppers: Map<number, number> = new Map();
  private readonly semis: Map<number, number> = new Map();
  /** Columns that have an SC bound, and are integer only by their markers. */
  private readonly markedSemis: Set<number> = new Set();

  constructor(draft: Draft, cards: Cards) {
    this.draft = draft;
    this.cards = cards;
  }

  /** `type [set] column [value]`. `inUse` says whether a set's lines count. */
  read(inUse: (set: string | undefined) => boolean): void {
    const { cards } = this;
    const type = cards.keyword(0);
    if (!WITH_VALUE.has(type) && !WITHOUT_VALUE.has(type))
      cards.fail(`${quote(cards.field(0))} is not a type of bound`);
    cards.expectFields(WITH_VALUE.has(type) ? 3 : 2, 4, 'a type, a set, a column and a value');
    const isColumn = (k: number): boolean => this.draft.builder.findVariable(cards.field(k)) !== undefined;
    const hasSet =
      cards.count === 4 || (cards.count === 3 && (WITH_VALUE.has(type) ? !isColumn(1) : !isColumn(1) || isColumn(2)));
    const place = hasSet ? 2 : 1;
    const value = WITH_VALUE.has(type) || cards.count > place + 1 ? hugeAsInfinite(cards.number(place + 1)) : 0;
    if (inUse(hasSet ? cards.field(1) : undefined)) this.apply(type, this.column(cards.field(place)), value);
  }

  finish(): void {
    const { draft } = this;
    const { builder, source } = draft;
    refuseLookalikes(draft, this.unused);
    for (const [column, at] of this.unbounded) {
      builder.upper[column] = 1;
      source.warn(
        at,
        'binary',
        `the integer ${draft.nameOf(column)} has no bounds, so it is binary; MOSEK would not cap it`,
      );
    }
    for (const [column, at] of this.negativeUppers) {
      if (this.hasLower.has(column) || builder.upper[column] >= 0) continue;
      builder.lower[column] = -Infinity;
      const message = `${draft.nameOf(column)} has only a negative upper bound, so it is unbounded below, as in CPLEX`;
      source.warn(at, 'negative', message);
    }
    for (const [column, at] of this.semis) {
      if (this.markedSemis.has(column)) {
        const message = `${draft.nameOf(column)} has integer markers and an SC bound, so it is semi-integer`;
        source.warn(at, 'semi-integer', `${message}; HiGHS would make it semicontinuous`);
      }
      addSemicontinuous(draft, at, column);
    }
  }

  /** Some writers leave a column with no entries out of COLUMNS. */
  private column(name: string): number {
    const { draft, cards } = this;
    const known = draft.builder.findVariable(name);
    if (known !== undefined) return known;
    draft.source.warn(
      cards.at,
      'new column',
      `${quote(name)} is not in COLUMNS, so it is a new variable with no entries`,
    );
    this.unused.set(draft.builder.variableCount, cards.at);
    return draft.addVariable(cards.at, name, 0, Infinity);
  }

  private apply(type: string, column: number, value: number): void {
    const { draft, cards } = this;
    const { lower, upper, integer } = draft.builder;
    this.unbounded.delete(column);
    if (type === 'LO' || type === 'LI' || type === 'FX') this.setLower(column, value);
    if (type === 'UP' || type === 'UI' || type === 'FX') upper[column] = value;
    if (type === 'FR' || type === 'MI') this.setLower(column, -Infinity);
    if (type === 'FR' || type === 'PL') upper[column] = Infinity;
    if (type === 'BV') {
      lower[column] = Math.max(lower[column], 0);
      upper[column] = Math.min(upper[column], 1);
    }
    if (type === 'SC' || type === 'SI') {
      if (value === 0) draft.source.warn(cards.at, 'no cap', `${type} with no value, or with 0, means no upper bound`);
      upper[column] = value || Infinity;
      this.semis.set(column, cards.at);
      if (type === 'SC' && integer[column] && !this.integers.has(column)) this.markedSemis.add(column);
    }
    if (type === 'LI' || type === 'UI' || type === 'BV' || type === 'SI') {
      integer[column] = 1;
      this.integers.add(column);
      this.markedSemis.delete(column);
    }
    if (upper[column] < 0) this.negativeUppers.set(column, cards.at);
    draft.checkSides(cards.at, lower[column], upper[column]);
  }

  /**
   * Files differ on SC between integer markers. CPLEX, Gurobi and SCIP mean semi-integer by it, and write LO first.
   * HiGHS means semicontinuous. A fractional LO after the SC shows the second meaning.
   */
  private setLower(column: number, value: number): void {
    const { draft } = this;
    draft.builder.lower[column] = value;
    this.hasLower.add(column);
    if (Math.floor(value) === value || !this.markedSemis.delete(column)) return;
    draft.builder.integer[column] = 0;
    const message = `${draft.nameOf(column)} has integer markers, but SC and then a fractional LO, so it is semicontinuous`;
    draft.source.warn(this.cards.at, 'semicontinuous', `${message}, as in HiGHS; write SI for semi-integer`);
  }
}
