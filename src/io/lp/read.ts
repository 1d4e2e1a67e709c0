import { quote } from '../../djc/errors.js';
import type { Problem } from '../../djc/problem.js';
import { hugeAsInfinite } from '../assemble/draft.js';
import { type Arrow, type Guard, Indicators } from '../assemble/indicators.js';
import { addConstraint, addQuadraticObjective } from '../assemble/quadratic.js';
import { withoutStandIns } from '../flat/stand-ins.js';
import type { Source } from '../source.js';
import type { Comparison } from './characters.js';
import { LISTS } from './headers.js';
import { HEADER, type Section } from './keywords.js';
import { Lists } from './lists.js';
import { readCall, readOrderedSet, readPiecewise, readPiecewiseCost, readSetAsRow } from './logic.js';
import type { Setting } from './name-end.js';
import { readObjectives } from './objectives.js';
import { Parser, type Expression } from './parser.js';

/** The sides that a statement gives. */
interface Sides {
  lower?: number;
  upper?: number;
}

const SIDES: readonly (keyof Sides)[] = ['lower', 'upper'];
const MIRRORED: Readonly<Record<Comparison, Comparison>> = { '<': '>', '>': '<', '=': '=' };
const ARROW: RegExp = /<?->|<-/y;
const MODEL_NAME: RegExp = /^\\[ *]*(?:problem name *:|model |source pyomo model name=) *(.*?)[ *\\]*$/im;

/** Reads the LP format of CPLEX and Gurobi. */
export function readLp(source: Source): Problem {
  return withoutStandIns(new LpReader(source).read(), source.text);
}

class LpReader extends Parser {
  private readonly indicators: Indicators = new Indicators(this.draft);
  private readonly lists: Lists = new Lists(this);
  /** Columns, and where they got the bound. */
  private readonly negativeUppers: Map<number, number> = new Map();
  private hasObjective: boolean = false;
  private inRows: boolean = false;
  /** The piecewise costs that the objective names, until they are defined. */
  private piecewiseTerms: Expression['piecewise'];

  read(): Problem {
    const { lexer, source, draft } = this;
    const { builder } = draft;
    builder.name = MODEL_NAME.exec(source.text.slice(0, Math.min(lexer.start, 1000)))?.[1] || undefined;
    if (lexer.match(/\/[*/]|m(?:ax|in)\w* *:[^;]{0,9999};/iy, lexer.start)) {
      source.fail(lexer.start, "this is lp_solve's LP format; save it as MPS or in CPLEX's LP format");
    }
    let expected = 'Minimize or Maximize';
    for (;;) {
      const header = this.header() ?? lexer.unexpected(expected);
      const { section, start: at, end } = header;
      if (section === 'end') {
        this.checkTail(end);
        break;
      }
      if (section === 'unsupported')
        source.fail(at, `the section ${quote(source.text.slice(at, end))} is not supported`);
      this.headers.enter(header);
      lexer.names.setting = settingOf(section);
      lexer.moveTo(end);
      this.readSection(section, at);
      expected = section === 'minimize' || section === 'maximize' ? 'a sign or Subject To' : 'End';
    }
    for (const [column, at] of this.negativeUppers) {
      if (builder.lower[column] !== 0) continue;
      source.warn(at, 'negative', `${draft.nameOf(column)} has a negative upper bound, and keeps its lower bound of 0`);
    }
    for (const column of this.piecewiseTerms?.keys() ?? []) {
      source.fail(
        undefined,
        `the objective has a piecewise cost of ${draft.nameOf(column)}, but PWLObj does not give it`,
      );
    }
    this.doubts.settle();
    this.lists.finish();
    return draft.finish();
  }

  override variable(): number {
    const column = super.variable();
    if (this.inRows) this.lists.noteUse(column);
    return column;
  }

  /** Notes may follow End, but nothing that could be a part of the model. */
  private checkTail(end: number): void {
    const { source, draft, lexer } = this;
    for (const { 1: indent, 2: line, index } of source.text.slice(end).matchAll(/^([^\S\n]*)([^\s\\][^\n\\]*)/gm)) {
      const at = end + index + indent.length;
      const words = line.trimEnd().split(/\s+/);
      const header = lexer.match(HEADER, at)?.[0];
      if (words.length === 1 && header?.toLowerCase() === 'end') continue;
      const variables = words.filter((word) => draft.builder.findVariable(word) !== undefined).length;
      if (header === line.trimEnd() || 2 * variables >= words.length || /[<>=≤≥]\s*[-+]?[\d.]|::/.test(line)) {
        source.fail(
          at,
          `${quote(line)} follows End, and would be left out of the model; move it up, or start it with \\`,
        );
      }
      source.warn(at, 'end', 'the text after End is ignored');
    }
  }

  private readSection(section: Section, at: number): void {
    if (section === 'minimize' || section === 'maximize') {
      this.draft.builder.sense = section;
      return this.readObjective(at);
    }
    this.inRows = section !== 'bounds' && !LISTS.has(section);
    if (section === 'cuts') this.source.warn(at, 'cuts', 'user cuts are read as ordinary constraints');
    while (this.continues()) {
      if (section === 'bounds') this.readBound();
      else if (LISTS.has(section)) this.lists.readMember(section);
      else if (section === 'piecewiseCosts') readPiecewiseCost(this, this.piecewiseTerms);
      else if (section === 'piecewise') readPiecewise(this);
      else this.readConstraint(section);
    }
  }

  private readObjective(at: number): void {
    const { builder } = this.draft;
    if (this.hasObjective)
      this.source.fail(at, 'the objective is given twice; list several under Minimize multi-objectives');
    this.hasObjective = true;
    if (readObjectives(this)) return;
    if (this.header()?.section !== 'constraints') this.label();
    const { columns, values, constant, products, piecewise } = this.expression(true);
    this.piecewiseTerms = piecewise;
    columns.forEach((column, k) => (builder.cost[column] += values[k]));
    builder.offset = constant;
    if (products) addQuadraticObjective(this.draft, products);
  }

  private readConstraint(section: Section): void {
    const { lexer, source, draft } = this;
    const at = lexer.start;
    const name = this.label();
    if (readOrderedSet(this, name, section !== 'sos')) return;
    if (section === 'sos') {
      if (!readSetAsRow(this, at, name, this.expression(false))) source.fail(at, 'expected S1:: or S2::');
      return;
    }
    if (readCall(this, name, section !== 'functions')) return;
    draft.countRow(at);
    const leading = this.readSideOfRow();
    const left = this.expression(false);
    if (!leading && readSetAsRow(this, at, name, left)) return;
    let [row, lower, upper] = this.finishRow(leading, left);
    let guard: Guard | undefined;
    const arrow = lexer.match(ARROW, lexer.start)?.[0] as Arrow | undefined;
    if (arrow) {
      if (row.values.length !== 1 || row.values[0] !== 1 || row.products || lower !== upper) {
        source.fail(at, 'an indicator starts with a binary variable, = and 0 or 1');
      }
      guard = { at, column: row.columns[0], value: lower, arrow };
      lexer.moveTo(lexer.start + arrow.length);
      [row, lower, upper] = this.finishRow(this.readSideOfRow(), this.expression(false));
    }
    if (!this.atStatementEnd()) lexer.unexpected('the end of the line (variables belong on the left)');
    draft.checkSides(at, lower, upper);
    const whole = { name, linear: row, products: row.products, lower, upper };
    if (guard) this.indicators.add(guard, whole);
    else addConstraint(draft, whole);
  }

  /** The side that a row starts with. In `0 >= -1` the first number is the row, not a side. */
  private readSideOfRow(): Sides | undefined {
    const { lexer } = this;
    return lexer.attempt(() => {
      const leading = this.readLeadingSide();
      const isConstant =
        leading && lexer.attempt(() => (this.optionalNumber() !== undefined && this.atStatementEnd()) || undefined);
      return isConstant ? undefined : leading;
    });
  }

  /** `a·x ≤ b`, `b ≤ a·x` or `l ≤ a·x ≤ u`, with the constant moved to the sides. */
  private finishRow(sides: Sides | undefined, row: Expression): [Expression, number, number] {
    const { lower = -Infinity, upper = Infinity } = this.readTrailingSide(sides, 'a sign or a comparison');
    return [row, lower - row.constant, upper - row.constant];
  }

  private atStatementEnd(): boolean {
    return this.lexer.opensLine || !this.continues() || this.atLabel();
  }

  /** `3 <=`, if it stands here. */
  private readLeadingSide(): Sides | undefined {
    return this.lexer.attempt(() => {
      const value = this.optionalNumber();
      const comparison = value === undefined ? undefined : this.comparison();
      return comparison && sidesOf(MIRRORED[comparison], hugeAsInfinite(value as number));
    });
  }

  /** `<= 3`, which may be left out after a leading side. */
  private readTrailingSide(leading: Sides | undefined, wanted: string): Sides {
    const at = this.lexer.start;
    const comparison = this.comparison();
    if (!comparison) return leading ?? this.lexer.unexpected(wanted);
    const sides = sidesOf(comparison, this.side());
    if (leading && SIDES.some((side) => sides[side] !== undefined && leading[side] !== undefined)) {
      this.source.fail(at, 'the two comparisons of a range must point the same way');
    }
    return { lower: leading?.lower ?? sides.lower, upper: leading?.upper ?? sides.upper };
  }

  private readBound(): void {
    const { lexer, draft } = this;
    const at = lexer.start;
    const leading =
      lexer.is('name') && draft.builder.findVariable(lexer.word) !== undefined ? undefined : this.readLeadingSide();
    const known = draft.builder.variableCount;
    const column = this.variable();
    const isFree = !leading && lexer.word.toLowerCase() === 'free' && lexer.take('name');
    const { lower, upper }: Sides = isFree
      ? { lower: -Infinity, upper: Infinity }
      : this.readTrailingSide(leading, 'a comparison or Free');
    if (column === known) this.lists.noteBounded(at, column);
    draft.checkSides(at, lower ?? 0, upper ?? 0);
    if (lower !== undefined) draft.builder.lower[column] = lower;
    if (upper !== undefined) draft.builder.upper[column] = upper;
    if (lower === undefined && (upper as number) < 0) this.negativeUppers.set(column, at);
  }
}

function settingOf(section: Section): Setting {
  if (section === 'minimize' || section === 'maximize') return 'objective';
  if (section === 'piecewise' || section === 'piecewiseCosts') return 'call';
  return section === 'integers' || section === 'binaries' ? 'list' : 'row';
}

function sidesOf(comparison: Comparison, value: number): Sides {
  return comparison === '=' ? { lower: value, upper: value } : comparison === '<' ? { upper: value } : { lower: value };
}
