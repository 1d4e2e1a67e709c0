import { addSemicontinuous } from '../assemble/logic.js';
import { refuseLookalikes } from '../lookalikes.js';
import type { Section } from './keywords.js';
import type { Parser } from './parser.js';

/** A header that is misspelt. */
const HEADER_LIKE: RegExp = /(?:bin[aä]?[ir]|gen[ea]?r[ae]?l|inte?g|semi-?c|bou?nd)[a-z-]{0,12}:?[^\S\n]*\n/iy;
const NO_VARIABLE: RegExp = /^[^\p{L}\p{N}]+$|\.\.|…|^(?:var(?:iable)?s|constraints|all|to|and):?$/iu;
const ABOVE_INDENTED: RegExp = /\S+ *\n+[ \t]+\S/y;

/** The sections that give variables their types. Maps go from a column to an offset. */
export class Lists {
  private readonly parser: Parser;
  private readonly binaries: number[] = [];
  private readonly semis: Map<number, number> = new Map();
  private readonly thresholds: Map<number, number> = new Map();
  /** Columns that were first met in a list or in the bounds. */
  private readonly unused: Map<number, number> = new Map();
  /** Those of them that were first met in a list. */
  private readonly listed: Set<number> = new Set();

  constructor(parser: Parser) {
    this.parser = parser;
  }

  /** Notes a variable that was first met in the bounds. */
  noteBounded(at: number, column: number): void {
    this.unused.set(column, at);
  }

  /** Notes a variable of a row, a set or a function, which may follow the lists. */
  noteUse(column: number): void {
    if (this.unused.size > 0) this.unused.delete(column);
  }

  readMember(section: Section): void {
    const { parser } = this;
    const { lexer, source, draft } = parser;
    const at = lexer.start;
    const known = draft.builder.variableCount;
    const column = parser.variable();
    if (column === known) {
      // A new word alone at the margin, above indented names, is more likely a header than a variable.
      if (source.text[at - 1] === '\n' && (lexer.match(ABOVE_INDENTED, at) || lexer.match(HEADER_LIKE, at))) {
        source.fail(at, `the section ${draft.nameOf(column)} is unknown`);
      }
      this.unused.set(column, at);
      this.listed.add(column);
    }
    if (section !== 'semis') draft.builder.integer[column] = 1;
    if (section === 'binaries') this.binaries.push(column);
    if (section !== 'semis' && section !== 'semiIntegers') return;
    this.semis.set(column, at);
    // Xpress gives the threshold here, as `x >= 3`.
    if (lexer.take('>')) this.thresholds.set(column, parser.finiteNumber());
    else if (lexer.is('<') || lexer.is('='))
      lexer.unexpected('a threshold such as >= 3 (an upper bound goes in Bounds)');
  }

  finish(): void {
    const { draft, source, lexer } = this.parser;
    const { lower, upper } = draft.builder;
    if (!lexer.dialect.generated) refuseLookalikes(draft, this.unused);
    for (const [column, at] of this.unused) if (this.listed.has(column)) this.reportUnused(at, column);
    for (const column of this.binaries) {
      lower[column] = Math.max(lower[column], 0);
      upper[column] = Math.min(upper[column], 1);
    }
    for (const [column, at] of this.semis) {
      const threshold = this.thresholds.get(column) ?? lower[column];
      if (lower[column] !== 0 && lower[column] !== threshold) {
        const both = `${draft.nameOf(column)} has the threshold ${threshold} and the lower bound ${lower[column]}`;
        source.fail(at, `${both}, which solvers combine in different ways; give the threshold alone`);
      }
      lower[column] = threshold;
      addSemicontinuous(draft, at, column);
    }
  }

  /** Programs list variables that nothing uses. From a person, `...` or the second word of `Integer Variables` is none. */
  private reportUnused(at: number, column: number): void {
    const { draft, source, lexer } = this.parser;
    const name = draft.builder.variableNames[column];
    const fault = `${draft.nameOf(column)} has a type, but is in no row or bound`;
    if (lexer.dialect.generated || !NO_VARIABLE.test(name)) return source.warn(at, 'unused', fault);
    source.fail(at, `${fault}; a header is one word such as Generals, and below it each variable is listed in full`);
  }
}
