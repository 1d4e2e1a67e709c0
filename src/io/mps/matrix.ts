import { quote } from '../../djc/errors.js';
import { hugeAsInfinite, type Draft, type Linear } from '../assemble/draft.js';
import { Indicators, type Guard } from '../assemble/indicators.js';
import { type FileObjective, NOT_LINEAR, type Rank, setObjectives } from '../assemble/objectives.js';
import { addConstraint, addQuadraticObjective, type Products } from '../assemble/quadratic.js';
import type { Cards } from './cards.js';

/** The rows of an MPS file, which arrive by columns and get their sides and extras in later sections. */
export class Matrix {
  /** From OBJNAME. */
  objectiveName: string | undefined;
  objective: number = -1;
  readonly products: Map<number, Products> = new Map();
  readonly guards: Map<number, Guard> = new Map();
  private readonly draft: Draft;
  private readonly cards: Cards;
  private readonly numbers: Map<string, number> = new Map();
  private readonly types: string[] = [];
  private readonly offsets: number[] = [];
  /** NaN until given. */
  private readonly sides: number[] = [];
  /** Of the N rows that are one of several objectives. */
  private readonly ranks: Map<number, Rank> = new Map();
  private readonly ranges: Map<number, number> = new Map();
  /** The entries of a row are linked in the order of the file; -1 ends a list. */
  private readonly firstEntry: number[] = [];
  private readonly lastEntry: number[] = [];
  private readonly nextEntry: number[] = [];
  private readonly entries: Linear = { columns: [], values: [] };

  constructor(draft: Draft, cards: Cards) {
    this.draft = draft;
    this.cards = cards;
  }

  hasRow(name: string): boolean {
    return this.numbers.has(name);
  }

  /** The row that field k names. */
  row(k: number): number {
    const name = this.cards.field(k);
    return this.numbers.get(name) ?? this.cards.fail(`the row ${quote(name)} is not in ROWS`);
  }

  /** The column that field k names. */
  column(k: number): number {
    const name = this.cards.field(k);
    return this.draft.builder.findVariable(name) ?? this.cards.fail(`the column ${quote(name)} is not in COLUMNS`);
  }

  readRow(): void {
    const { cards, draft } = this;
    const [type, name] = [cards.keyword(0), cards.field(1)];
    const isRanked = type === 'N' && cards.count > 2 && !Number.isNaN(cards.optionalNumber(2));
    if (isRanked) cards.expectFields(6, 6, 'N, a name, a priority, a weight, and an absolute and a relative tolerance');
    else cards.expectFields(2, 2, 'a type and the name of a row');
    if (!/^[NLGE]$/.test(type)) cards.fail(`the type of a row is N, L, G or E, not ${quote(cards.field(0))}`);
    if (this.numbers.has(name)) cards.fail(`the row ${quote(name)} is declared twice`);
    draft.countRow(cards.at);
    if (isRanked) {
      const [priority, weight, absoluteLoss, relativeLoss] = [2, 3, 4, 5].map((k) => cards.finiteNumber(k));
      this.ranks.set(this.types.length, { priority, weight, absoluteLoss, relativeLoss });
    } else if (this.objective < 0 && type === 'N' && (this.objectiveName ?? name) === name) {
      this.objective = this.types.length;
    } else if (type === 'N' && this.objectiveName === undefined) {
      draft.source.warn(cards.at, 'free', `the first N row is the objective, and ${quote(name)} is a free row`);
    }
    this.numbers.set(name, this.types.length);
    this.types.push(type);
    this.offsets.push(cards.at);
    this.sides.push(NaN);
    this.firstEntry.push(-1);
    this.lastEntry.push(-1);
  }

  addEntry(row: number, column: number, value: number): void {
    const { columns, values } = this.entries;
    const { draft, cards } = this;
    draft.countNonzero(cards.at);
    const last = this.lastEntry[row];
    if (last >= 0 && columns[last] === column) {
      draft.source.warn(cards.at, 'repeat', `${draft.nameOf(column)} has two entries in one row, which are added`);
    }
    if (last < 0) this.firstEntry[row] = values.length;
    else this.nextEntry[last] = values.length;
    this.lastEntry[row] = values.length;
    this.nextEntry.push(-1);
    columns.push(column);
    values.push(value);
  }

  setSide(row: number, value: number): void {
    const { cards, sides } = this;
    if (!Number.isNaN(sides[row]) && sides[row] !== value) cards.fail('a row has two right-hand sides');
    sides[row] = value;
    if (row !== this.objective || value === 0) return;
    this.draft.builder.offset = -value;
    const message = `the right-hand side of the objective makes its constant ${-value}; GLPK takes the other sign`;
    this.draft.source.warn(cards.at, 'constant', message);
  }

  setRange(row: number, value: number): void {
    if ((this.ranges.get(row) ?? value) !== value) this.cards.fail('a row has two ranges');
    this.ranges.set(row, value);
  }

  /** Moves the rows into the draft. */
  finish(): void {
    const { draft } = this;
    const { builder, source } = draft;
    if (this.ranks.size > 0 && this.objective >= 0) {
      source.fail(
        this.offsets[this.objective],
        'among several objectives, each N row needs a priority, a weight and two tolerances',
      );
    }
    const objectives: FileObjective[] = [];
    if (
      this.ranks.size === 0 &&
      this.objectiveName !== undefined &&
      this.numbers.get(this.objectiveName) !== this.objective
    ) {
      source.fail(undefined, `OBJNAME gives ${quote(this.objectiveName)}, which is not an N row below it`);
    }
    const indicators = new Indicators(draft);
    for (const [name, row] of this.numbers) {
      const linear: Linear = { columns: [], values: [] };
      for (let e = this.firstEntry[row]; e >= 0; e = this.nextEntry[e]) {
        linear.columns.push(this.entries.columns[e]);
        linear.values.push(this.entries.values[e]);
      }
      const [lower, upper] = this.sidesOf(row);
      draft.checkSides(this.offsets[row], lower, upper);
      const products = this.products.get(row);
      const guard = this.guards.get(row);
      if (guard && this.types[row] === 'N')
        source.fail(guard.at, 'an indicator can switch only a row of type L, G or E');
      const rank = this.ranks.get(row);
      if (rank) {
        if (products) source.fail(products.at, NOT_LINEAR);
        objectives.push({ at: this.offsets[row], name, ...rank, linear, constant: -this.sides[row] || 0 });
      } else if (row === this.objective) {
        linear.columns.forEach((column, k) => (builder.cost[column] += linear.values[k]));
        if (products) addQuadraticObjective(draft, products);
      } else if (guard) {
        indicators.add(guard, { name, linear, products, lower, upper });
      } else {
        addConstraint(draft, { name, linear, products, lower, upper });
      }
    }
    if (objectives.length > 0) setObjectives(draft, objectives);
  }

  /** A range R gives a row its other side at a distance |R|; for an equation, R's sign says which. */
  private sidesOf(row: number): [number, number] {
    const type = this.types[row];
    if (type === 'N') return [-Infinity, Infinity];
    const side = hugeAsInfinite(this.sides[row] || 0);
    const range = hugeAsInfinite(this.ranges.get(row) ?? (type === 'E' ? 0 : Infinity));
    const width = Math.abs(range);
    if (type === 'L' || (type === 'E' && range < 0)) return [width < Infinity ? side - width : -Infinity, side];
    return [side, width < Infinity ? side + width : Infinity];
  }
}
