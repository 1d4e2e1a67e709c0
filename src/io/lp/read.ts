import { quote } from '../../djc/errors.js';
import type { Problem } from '../../djc/problem.js';
import { addLinear, hugeAsInfinite } from '../assemble/draft.js';
import { addSemicontinuous, Indicators, type Guard } from '../assemble/logic.js';
import { Quadratics } from '../assemble/quadratic.js';
import type { Source } from '../source.js';
import type { Section } from './keywords.js';
import type { Comparison } from './lexer.js';
import { readCall, readOrderedSet, readPiecewise, readPiecewiseCost } from './logic.js';
import { readObjectives } from './objectives.js';
import { Parser, type Expression } from './parser.js';

/** The sides that a statement gives. */
interface Sides {
  lower?: number;
  upper?: number;
}

const MIRRORED: Readonly<Record<Comparison, Comparison>> = { '<': '>', '>': '<', '=': '=' };
const ARROW: RegExp = /<?->|<-/y;
const MODEL_NAME: RegExp = /^\\[ *]*(?:problem name *:|model |source pyomo model name=) *(.*?)[ *\\]*$/im;

/** Reads the LP format of CPLEX and Gurobi. */
export function readLp(source: Source): Problem {
  return new LpReader(source).read();
}

class LpReader extends Parser {
  private readonly indicators: Indicators = new Indicators(this.draft);
  private readonly quadratics: Quadratics = new Quadratics(this.draft);
  private readonly binaries: number[] = [];
  /** Columns, and where they were declared. */
  private readonly semis: Map<number, number> = new Map();
  private readonly negativeUppers: Map<number, number> = new Map();
  private hasObjective: boolean = false;

  read(): Problem {
    const { lexer, source, draft } = this;
    const { builder } = draft;
    builder.name = MODEL_NAME.exec(source.text.slice(0, Math.min(lexer.start, 1000)))?.[1] || undefined;
    if (lexer.match(/\/[*/]|m(?:ax|in)\w* *:[^;]{0,9999};/iy, lexer.start)) {
      source.fail(lexer.start, "this is lp_solve's LP format; save it as MPS or in CPLEX's LP format");
    }
    let expected = 'Minimize or Maximize';
    for (;;) {
      const { section, end } = this.header() ?? lexer.unexpected(expected);
      const at = lexer.start;
      if (section === 'end') {
        if (/^[^\S\n]*[^\s\\]/m.test(source.text.slice(end))) source.warn(at, 'end', 'the text after End is ignored');
        break;
      }
      if (section === 'unsupported')
        source.fail(at, `the section ${quote(source.text.slice(at, end))} is not supported`);
      lexer.punctuation = section === 'functions' || section === 'piecewise' || section === 'piecewiseCosts';
      lexer.moveTo(end);
      this.readSection(section, at);
      expected = section === 'minimize' || section === 'maximize' ? 'a sign or Subject To' : 'End';
    }
    for (const [column, at] of this.negativeUppers) {
      if (builder.lower[column] !== 0) continue;
      source.warn(at, 'negative', `${draft.nameOf(column)} has a negative upper bound, and keeps its lower bound of 0`);
    }
    for (const column of this.binaries) {
      builder.lower[column] = Math.max(builder.lower[column], 0);
      builder.upper[column] = Math.min(builder.upper[column], 1);
    }
    for (const [column, at] of this.semis) addSemicontinuous(draft, at, column);
    return draft.finish();
  }

  private readSection(section: Section, at: number): void {
    if (section === 'minimize' || section === 'maximize') {
      this.draft.builder.sense = section;
      return this.readObjective(at);
    }
    if (section === 'cuts') this.source.warn(at, 'cuts', 'user cuts are read as ordinary constraints');
    while (this.continues()) {
      if (section === 'bounds') this.readBound();
      else if (section === 'integers' || section === 'binaries' || section === 'semis') this.readType(section);
      else if (section === 'piecewiseCosts') readPiecewiseCost(this);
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
    const { columns, values, constant, products } = this.expression(true);
    columns.forEach((column, k) => (builder.cost[column] += values[k]));
    builder.offset = constant;
    if (products) this.quadratics.addObjective(products);
  }

  private readConstraint(section: Section): void {
    const { lexer, source, draft } = this;
    const at = lexer.start;
    const name = this.label();
    if (readOrderedSet(this, name, section !== 'sos')) return;
    if (section === 'sos') lexer.unexpected('S1:: or S2::');
    if (section === 'functions' && readCall(this, name)) return;
    draft.countRow(at);
    let [row, lower, upper] = this.readRow();
    let guard: Guard | undefined;
    const arrow = lexer.match(ARROW, lexer.start)?.[0];
    if (arrow) {
      if (arrow !== '->')
        source.fail(lexer.start, `${arrow} is not supported, since it needs a strict inequality; use ->`);
      if (row.values.length !== 1 || row.values[0] !== 1 || row.products || lower !== upper) {
        source.fail(at, 'an indicator starts with a binary variable, = and 0 or 1');
      }
      guard = { at, column: row.columns[0], value: lower };
      lexer.moveTo(lexer.start + arrow.length);
      [row, lower, upper] = this.readRow();
    }
    if (!this.atStatementEnd()) lexer.unexpected('the end of the line (variables belong on the left)');
    draft.checkSides(at, lower, upper);
    if (guard && row.products)
      source.fail(at, 'an indicator cannot switch a quadratic row: no cone may stand in a term');
    if (guard) {
      this.indicators.add(guard, row, lower, upper, name);
    } else if (row.products) {
      this.quadratics.addRow(row.products, row, lower, upper, name);
    } else {
      addLinear(draft.builder.constraints, row);
      draft.builder.finishConstraint(lower, upper, name);
    }
  }

  /** `a·x ≤ b`, `b ≤ a·x` or `l ≤ a·x ≤ u`, with the constant moved to the sides. */
  private readRow(): [Expression, number, number] {
    const { lexer } = this;
    // In `0 >= -1` the first number is the row, not a side.
    const sides = lexer.attempt(() => {
      const leading = this.readLeadingSide();
      const isConstant =
        leading && lexer.attempt(() => (this.optionalNumber() !== undefined && this.atStatementEnd()) || undefined);
      return isConstant ? undefined : leading;
    });
    const row = this.expression(false);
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
    if (leading && Object.keys(sides).some((key) => key in leading)) {
      this.source.fail(at, 'the two comparisons of a range must point the same way');
    }
    return leading ? { ...leading, ...sides } : sides;
  }

  private readBound(): void {
    const { lexer, draft } = this;
    const at = lexer.start;
    const leading =
      lexer.is('name') && draft.builder.findVariable(lexer.word) !== undefined ? undefined : this.readLeadingSide();
    const column = this.variable();
    const isFree = !leading && lexer.word.toLowerCase() === 'free' && lexer.take('name');
    const { lower, upper }: Sides = isFree
      ? { lower: -Infinity, upper: Infinity }
      : this.readTrailingSide(leading, 'a comparison or Free');
    draft.checkSides(at, lower ?? 0, upper ?? 0);
    if (lower !== undefined) draft.builder.lower[column] = lower;
    if (upper !== undefined) draft.builder.upper[column] = upper;
    if (lower === undefined && (upper as number) < 0) this.negativeUppers.set(column, at);
  }

  private readType(section: 'integers' | 'binaries' | 'semis'): void {
    const { lexer, source, draft } = this;
    const at = lexer.start;
    const known = draft.builder.variableCount;
    const column = this.variable();
    if (column === known) {
      // A new word alone at the margin, above indented names, is more likely a header than a variable.
      if (source.text[at - 1] === '\n' && lexer.match(/\S+ *\n+[ \t]+\S/y, at)) {
        source.fail(at, `the section ${draft.nameOf(column)} is unknown`);
      }
      source.warn(at, 'unused', `${draft.nameOf(column)} has a type, but is in no row or bound above`);
    }
    if (section === 'semis') this.semis.set(column, at);
    else draft.builder.integer[column] = 1;
    if (section === 'binaries') this.binaries.push(column);
  }
}

function sidesOf(comparison: Comparison, value: number): Sides {
  return comparison === '=' ? { lower: value, upper: value } : comparison === '<' ? { upper: value } : { lower: value };
}
