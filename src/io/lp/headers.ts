import { quote } from '../../djc/errors.js';
import { HEADER, SECTIONS, type Section } from './keywords.js';
import type { Lexer } from './lexer.js';

export interface Header {
  readonly section: Section;
  readonly start: number;
  readonly end: number;
}

const REST_IS_BLANK: RegExp = /:?[^\S\n]*(?:\\|\n|$)/y;
const USED_AS_NAME: RegExp = /[^\S\n]*(?:[:<>=≤≥*^]|free\b)/iy;
const SIGN: RegExp = /[^\S\n]*[-+−–]/y;
const LABEL: RegExp = /(?:[^\S\n]+[^\s:\\<>=+-]+){1,8}[^\S\n]*:/y;
const LATER_END: RegExp = /^[^\S\n]*end[^\S\n]*(?:\\.*)?$/gim;
const NEXT_LINE: RegExp = /[^\n]*(?:\n[^\S\n]*(?:\\[^\n]*)?(?=\n)){0,99}\n([^\S\n]*)/y;

/** The sections that list variables. */
export const LISTS: ReadonlySet<Section> = new Set(['integers', 'binaries', 'semis', 'semiIntegers']);

const OPENINGS: ReadonlySet<Section> = new Set(['minimize', 'maximize', 'constraints']);
const WITH_LABELS: ReadonlySet<Section> = new Set(['constraints', 'lazy', 'cuts', 'functions', 'sos', 'piecewise']);

/** Tells headers from names that are spelled like them, as `bin`, `gen`, `max` and `end` often are. */
export class Headers {
  private readonly lexer: Lexer;
  private readonly isVariable: (name: string) => boolean;
  private first: Header | undefined;
  private open: Header | undefined;

  constructor(lexer: Lexer, isVariable: (name: string) => boolean) {
    this.lexer = lexer;
    this.isVariable = isVariable;
  }

  /** Notes that reading goes on under this header. */
  enter(header: Header): void {
    this.first ??= header;
    this.open = header;
  }

  /** The header that starts at the lexer's token. */
  find(): Header | undefined {
    const { lexer, open } = this;
    const header = lexer.kind === 'name' ? this.keywordAt(lexer.start) : undefined;
    if (!header) return undefined;
    const { section, start, end } = header;
    // A wide blank follows the keyword inside one word.
    if (end < lexer.end && (!lexer.dialect.padded || this.isVariable(lexer.word))) return undefined;
    const endsLine = lexer.match(REST_IS_BLANK, end) !== null;
    const isWord = end === lexer.end;
    if (isWord && this.isVariable(lexer.word)) {
      if (!endsLine || !this.atMargin(start) || this.isListed(header)) return undefined;
    } else if (isWord && open && this.isFirstTerm(header, open)) {
      return undefined;
    }
    if (endsLine && this.atMargin(start)) return lexer.source.text[end] === ':' ? { ...header, end: end + 1 } : header;
    if (lexer.match(USED_AS_NAME, end) || (!OPENINGS.has(section) && lexer.match(SIGN, end))) return undefined;
    const startsLabel = open && (open.section === section || !WITH_LABELS.has(section)) && lexer.match(LABEL, end);
    return startsLabel ? undefined : header;
  }

  private keywordAt(start: number): Header | undefined {
    const match = this.lexer.match(HEADER, start);
    if (!match) return undefined;
    const section = SECTIONS[match.findIndex((group, k) => k > 0 && group !== undefined) - 1];
    return { section, start, end: start + match[0].length };
  }

  private atMargin(at: number): boolean {
    return at === 0 || this.lexer.source.text[at - 1] === '\n';
  }

  /** Where the content of the next line starts. */
  private nextLine(at: number): number {
    return at + (this.lexer.match(NEXT_LINE, at)?.[0].length ?? this.lexer.source.text.length - at);
  }

  /** A variable that is new may be all of the objective, or start a row after its name. */
  private isFirstTerm({ section, start, end }: Header, open: Header): boolean {
    const { lexer } = this;
    const { text } = lexer.source;
    const before = lexer.previousEnd;
    const inObjective = open.section === 'minimize' || open.section === 'maximize';
    const afterLabel = text[before - 1] === ':' && before > open.end;
    if (afterLabel && !inObjective) return !lexer.opensLine;
    if (!inObjective || (!afterLabel && before > open.end)) return false;
    if (section === 'constraints' && lexer.match(SIGN, end) && afterLabel && !lexer.opensLine) return true;
    const standsIn = !this.atMargin(start) && this.atMargin(open.start);
    return standsIn && lexer.match(REST_IS_BLANK, end) !== null && this.keywordAt(this.nextLine(end)) !== undefined;
  }

  /** Whether a variable's name, alone at the margin, is a member of a list. PuLP indents neither those nor headers. */
  private isListed({ section, start, end }: Header): boolean {
    const { lexer, open, first } = this;
    const { text } = lexer.source;
    if (!open || !first || !LISTS.has(open.section)) return false;
    if (section === 'end') return lexer.match(LATER_END, end) !== null;
    const next = this.nextLine(end);
    const isFirst = lexer.previousEnd <= open.end;
    const previous = text.lastIndexOf('\n', lexer.previousEnd - 1) + 1;
    const nextHeader = this.keywordAt(next);
    const isLast = nextHeader !== undefined && !this.isVariable(text.slice(next, nextHeader.end));
    if ((!isFirst && (previous <= open.start || /\s/.test(text[previous]))) || (!isLast && !this.atMargin(next))) {
      return false;
    }
    if (OPENINGS.has(section) || styleOf(lexer.word) !== styleOf(text.slice(open.start, open.end))) return true;
    // As a header it would leave one of two sections empty, as HiGHS does, which indents all else.
    if (isFirst && isLast) return this.atMargin(this.nextLine(first.end));
    if (isFirst || isLast) return true;
    const reason = `${quote(lexer.word)} may be the variable or a section; indent the variables of this list`;
    return lexer.source.fail(start, reason);
  }
}

/** A program spells all its headers alike: in one case, and in full or short. */
function styleOf(word: string): string {
  const letters = word === word.toLowerCase() ? 'lower' : word === word.toUpperCase() ? 'upper' : 'mixed';
  return `${letters} ${word.length > 'semis'.length ? 'full' : 'short'}`;
}
