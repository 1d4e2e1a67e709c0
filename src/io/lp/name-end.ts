import type { Source } from '../source.js';
import { DASHES } from '../text/typography.js';
import { indicesEnd, kindOf, STOPS } from './characters.js';
import type { Dialect } from './dialect.js';

/** What the parser wants next, as far as it bears on where a name ends. */
export type Setting = 'objective' | 'row' | 'list' | 'call';

/** A longer word is tried as a list of names before its end is sought, which keeps `MAX(x1,x2,…)` linear. */
const LONG_WORD: number = 1024;

const FREE: RegExp = /\s+free\s*?(?:\\|\n)/iy;
const TERM: RegExp = /[^\S\n]+(?!free\b)[\w.[]/iy;
const SIDE: RegExp = new RegExp(
  `=?\\s*[-+${DASHES}]?\\s*(?:[\\d.]+(?:e[-+${DASHES}]?\\d+)?|inf(?:inity)?|∞)(?![^\\s\\\\])`,
  'iy',
);
const MORE_ON_LINE: RegExp = /[^\S\n]*(?:[+<>=:]|-(?!>)|free\b)/iy;
const MORE_BELOW: RegExp = /\s*[-+<>=]/y;

/** Finds where a name ends. A typeset blank or operator ends it only where the statement could not go on otherwise. */
export class NameEnds {
  setting: Setting = 'row';
  private readonly source: Source;
  private readonly dialect: Dialect;
  private readonly isVariable: (name: string) => boolean;
  private asciiComparisons: boolean | undefined;

  constructor(source: Source, dialect: Dialect, isVariable: (name: string) => boolean) {
    this.source = source;
    this.dialect = dialect;
    this.isVariable = isVariable;
  }

  find(start: number): number {
    const { text } = this.source;
    let codes = text.charCodeAt(start);
    let at = start + 1;
    let giveUp = start + LONG_WORD;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      codes |= code;
      const next = code >= 128 || !STOPS[code] ? at + 1 : this.pass(at, code);
      if (next === at) break;
      at = next;
      if (at < giveUp) continue;
      const early = this.cut(start, at);
      if (early < start + LONG_WORD / 2) return early;
      giveUp = Infinity;
    }
    if (codes < 128 && this.setting !== 'call') return at;
    return this.isVariable(text.slice(start, at)) ? at : this.cut(start, at);
  }

  /** Past an ASCII character that may end a name, if it does not. */
  private pass(at: number, code: number): number {
    const { text } = this.source;
    if (code === 40) return Math.max(indicesEnd(text, at), at + 1);
    if (code === 91) return indicesEnd(text, at);
    if (!this.dialect.gurobi) return at;
    if (code === 93 && text[at - 1] === ']') return at + 1;
    if ((code !== 45 && code !== 43) || !(text.charCodeAt(at + 1) > 32)) return at;
    this.source.warn(at, 'sign', 'Gurobi wrote this file, so a sign with no blank on either side is part of a name');
    return at + 1;
  }

  /** The first place in a word that is no known variable at which a name must end. */
  private cut(start: number, end: number): number {
    const { text } = this.source;
    for (let at = start + 1; at < end; at++) {
      const code = text.charCodeAt(at);
      const kind = kindOf(code);
      if (kind === '(' || kind === '[') {
        at = Math.max(at, indicesEnd(text, at) - 1);
      } else if (kind === ',' || kind === ')') {
        if (this.setting === 'call' && (!this.dialect.gurobi || at === end - 1)) return at;
      } else if (kind === 'blank') {
        let after = at + 1;
        while (after < end && kindOf(text.charCodeAt(after)) === 'blank') after++;
        if (this.separates(start, at, after, end)) return at;
        at = after - 1;
      } else if (code >= 128 && kind !== 'name' && this.isOperator(at, end)) {
        return at;
      }
    }
    return end;
  }

  /** Whether the wide blanks from `at` to `after`, in the word from `start` to `end`, come after its name. */
  private separates(start: number, at: number, after: number, end: number): boolean {
    const { text } = this.source;
    const { padded } = this.dialect;
    if (after === end) return padded;
    if (this.setting === 'row' && this.matchEnd(FREE, at) > 0) return true;
    if (padded && kindOf(text.charCodeAt(after)) !== 'name') return true;
    return this.setting === 'list' && this.isVariable(text.slice(start, at));
  }

  /** A sign is due before a term, and a comparison before the number that ends a statement. */
  private isOperator(at: number, end: number): boolean {
    const { text } = this.source;
    const kind = kindOf(text.charCodeAt(at));
    const isLast = at + 1 === end || (this.dialect.padded && kindOf(text.charCodeAt(at + 1)) === 'blank');
    if (kind === '+' || kind === '-' || kind === '*') {
      return isLast && this.setting !== 'list' && this.matchEnd(TERM, at + 1) > 0;
    }
    const side = this.setting === 'row' ? this.matchEnd(SIDE, at + 1) : 0;
    if (side === 0 || this.matchEnd(MORE_ON_LINE, side) > 0) return false;
    return this.matchEnd(MORE_BELOW, side) === 0 || !(this.asciiComparisons ??= /[<>]/.test(text));
  }

  /** 0 if a sticky pattern does not match. */
  private matchEnd(pattern: RegExp, at: number): number {
    pattern.lastIndex = at;
    return pattern.test(this.source.text) ? pattern.lastIndex : 0;
  }
}
