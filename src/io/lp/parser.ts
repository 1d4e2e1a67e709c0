import { quote } from '../../djc/errors.js';
import { Draft, hugeAsInfinite, type Linear } from '../assemble/draft.js';
import { addProduct, type Products } from '../assemble/quadratic.js';
import type { Source } from '../source.js';
import { notANumber } from '../text/numbers.js';
import type { Comparison } from './characters.js';
import { Doubts } from './doubts.js';
import { Headers, type Header } from './headers.js';
import { Lexer } from './lexer.js';

export interface Expression extends Linear {
  constant: number;
  products?: Products;
  /** The factor of each `__pwl(x)`, by the column of x. */
  piecewise?: Map<number, number>;
}

/** A row's name may hold what a variable's cannot, as in `2nd-shift:`. MOSEK puts two colons after that of a range. */
const REST_OF_LABEL: RegExp = /[^ \t\n:\\]{0,255}\s*:/y;
const REST_OF_PADDED_LABEL: RegExp = /[^\s:\\]{0,255}\s*:/y;
const SECOND_COLON: RegExp = /\s*:/y;
const SUBJECT_TO: RegExp = /subject\s+to\b|such\s+that\b/iy;

/** `S1::`, unless a comparison on its line shows it to be the name of a range. */
export const SET_TYPE: RegExp = /s([12])\s*:\s*:(?![^\n\\:]*[<>=])/iy;

/** Gurobi's term for the piecewise cost of a variable. */
const PIECEWISE_TERM: string = '__pwl(';

/** The parts of which the sections of an LP file are made. */
export class Parser {
  readonly source: Source;
  readonly lexer: Lexer;
  readonly draft: Draft;
  protected readonly headers: Headers;
  protected readonly doubts: Doubts;

  constructor(source: Source) {
    const isVariable = (name: string): boolean => this.draft.builder.findVariable(name) !== undefined;
    this.source = source;
    this.draft = new Draft(source);
    this.lexer = new Lexer(source, isVariable);
    this.headers = new Headers(this.lexer, isVariable);
    this.doubts = new Doubts(this.draft, this.lexer);
  }

  /** The header that starts here, unless the word is in use as a name. */
  header(): Header | undefined {
    return this.headers.find();
  }

  /** Whether the section has another statement. */
  continues(): boolean {
    return !this.lexer.is('end') && !this.header();
  }

  atLabel(): boolean {
    const { lexer } = this;
    const rest = lexer.dialect.padded ? REST_OF_PADDED_LABEL : REST_OF_LABEL;
    if (!(lexer.is('name') || lexer.is('number')) || !lexer.match(rest, lexer.end)) return false;
    return !lexer.match(SET_TYPE, lexer.start);
  }

  /** The `name:` that starts a statement, if there is one. */
  label(): string | undefined {
    const { lexer, source } = this;
    if (!this.atLabel()) return void lexer.take(':');
    const colon = source.text.indexOf(':', lexer.end);
    const name = source.text.slice(lexer.start, colon);
    lexer.moveTo(colon + 1 + (lexer.match(SECOND_COLON, colon + 1)?.[0].length ?? 0));
    return lexer.dialect.padded ? name.trimEnd() : name.split(/[ \t\n]/, 1)[0];
  }

  /** The column of the name that stands here. A new variable is continuous and not negative. */
  variable(): number {
    const { lexer } = this;
    if (lexer.kind !== 'name') lexer.unexpected('a variable');
    const column = this.columnOf(lexer.word);
    lexer.next();
    return column;
  }

  private columnOf(name: string): number {
    const { lexer, draft, doubts } = this;
    let column = draft.builder.findVariable(name);
    if (column !== undefined) {
      doubts.noteUse(column);
    } else if (name.startsWith(PIECEWISE_TERM)) {
      this.source.fail(lexer.start, `${quote(name)} is a piecewise cost, which can only be a term of the objective`);
    } else {
      column = draft.addVariable(lexer.start, name, 0, Infinity);
      doubts.noteNew(column, name, lexer.start);
    }
    return column;
  }

  comparison(): Comparison | undefined {
    const { kind } = this.lexer;
    if (kind !== '<' && kind !== '>' && kind !== '=') return undefined;
    this.lexer.next();
    return kind;
  }

  /** A signed number or infinity, if one stands here. */
  optionalNumber(): number | undefined {
    const { lexer } = this;
    return lexer.attempt(() => {
      const sign = this.signs() ?? 1;
      const infinite = lexer.kind === 'name' && /^(?:inf(?:inity)?|∞)$/i.test(lexer.word);
      if (lexer.kind !== 'number' && !infinite) return undefined;
      const value = infinite ? Infinity : lexer.value;
      lexer.next();
      return sign * value + 0;
    });
  }

  /** A bound or a right side. */
  side(): number {
    const value = this.optionalNumber();
    if (value !== undefined) return hugeAsInfinite(value);
    this.signs();
    return this.lexer.unexpected('a number (variables belong on the left)');
  }

  finiteNumber(): number {
    const at = this.lexer.start;
    const value = this.optionalNumber() ?? this.lexer.unexpected('a number');
    return Number.isFinite(value) ? value : this.source.fail(at, notANumber(String(value)));
  }

  /** Terms, up to the first that has no sign before it. */
  expression(inObjective: boolean): Expression {
    const { lexer } = this;
    const result: Expression = { columns: [], values: [], constant: 0 };
    const startsTerm = lexer.is('number') || lexer.is('[') || (lexer.is('name') && !this.header());
    for (let sign = this.signs() ?? (startsTerm ? 1 : undefined); sign !== undefined; sign = this.signs()) {
      this.draft.countNonzero(lexer.start);
      const hasNumber = lexer.is('number');
      const value = hasNumber ? sign * this.coefficient() : sign;
      if (lexer.is('[')) {
        this.readProducts(result, value, inObjective);
      } else if (hasNumber && !lexer.take('*') && !this.atVariable()) {
        result.constant += value;
      } else if (inObjective && this.source.text.startsWith(PIECEWISE_TERM, lexer.start)) {
        const column = this.columnOf(lexer.word.slice(PIECEWISE_TERM.length, -1));
        (result.piecewise ??= new Map()).set(column, value + (result.piecewise.get(column) ?? 0));
        lexer.next();
      } else {
        result.columns.push(this.variable());
        result.values.push(value);
      }
    }
    if (lexer.is('*') || lexer.is('^')) lexer.unexpected('a sign (products and squares go in [ ], after their factor)');
    return result;
  }

  /** After a number: whether a variable follows, or the number was a constant that ended the objective. */
  private atVariable(): boolean {
    const { lexer } = this;
    if (lexer.kind !== 'name') return false;
    if (lexer.opensLine) return !this.header() && !this.atLabel();
    return !lexer.match(SUBJECT_TO, lexer.start);
  }

  private coefficient(): number {
    const { lexer } = this;
    const { value } = lexer;
    if (value === Infinity) this.source.fail(lexer.start, notANumber(lexer.word));
    lexer.checkFactor();
    lexer.next();
    return value;
  }

  /** The product of a run of signs; undefined if there is none. */
  private signs(): number | undefined {
    const { lexer } = this;
    let sign: number | undefined;
    for (; lexer.kind === '+' || lexer.kind === '-'; lexer.next()) sign = (sign ?? 1) * (lexer.kind === '-' ? -1 : 1);
    return sign;
  }

  /** `[ 2 x ^ 2 - x * y ]`, with an optional `/ 2`. SCIP leaves out the `*`. */
  private readProducts(result: Expression, factor: number, inObjective: boolean): void {
    const { lexer, source } = this;
    const at = lexer.start;
    const products = (result.products ??= { at, first: [], second: [], values: [] });
    const from = products.values.length;
    lexer.next();
    for (let sign: number | undefined = this.signs() ?? 1; !lexer.take(']'); sign = this.signs()) {
      if (sign === undefined) return lexer.unexpected('a sign or "]"');
      this.draft.countNonzero(lexer.start);
      const value = lexer.is('number') ? sign * this.coefficient() : sign;
      lexer.take('*');
      const first = this.variable();
      const isSquare = lexer.take('^');
      if (isSquare && (lexer.value !== 2 || !lexer.take('number'))) lexer.unexpected('the power 2');
      if (!isSquare) lexer.take('*');
      addProduct(products, first, isSquare ? first : this.variable(), factor * value);
    }
    if (lexer.take('/')) {
      if (lexer.value !== 2 || !lexer.take('number')) lexer.unexpected('2');
      for (let k = from; k < products.values.length; k++) products.values[k] /= 2;
    } else if (inObjective) {
      source.warn(at, 'half', 'the [ ] of the objective has no / 2, so it counts in full');
    }
  }
}
