import { quote } from '../../djc/errors.js';
import type { Source } from '../source.js';
import { isDigit, notANumber, numberAt, numberEnd } from '../text/numbers.js';
import { kindOf, STOPS, type Kind } from './characters.js';
import { dialectOf, type Dialect } from './dialect.js';
import { NameEnds } from './name-end.js';

const LABEL_WITH_BLANK: RegExp = /[ \t]*((?:[^\s:\\<>=+]+[ \t]+){1,20}[^\s:\\<>=+]+)[ \t]*:/y;

/** One token of an LP file at a time. */
export class Lexer {
  kind: Kind = 'end';
  start: number = 0;
  end: number = 0;
  /** Of a number. */
  value: number = 0;
  /** Whether the token is the first of its line. */
  opensLine: boolean = true;
  /** Where the token before this one ended. */
  previousEnd: number = 0;
  /** Whether a dash or the like has served as a sign. */
  sawTypesetSign: boolean = false;
  readonly source: Source;
  readonly dialect: Dialect;
  readonly names: NameEnds;
  private readonly text: string;

  constructor(source: Source, isVariable: (name: string) => boolean) {
    this.source = source;
    this.text = source.text;
    this.dialect = dialectOf(source.text);
    this.names = new NameEnds(source, this.dialect, isVariable);
    this.moveTo(0);
  }

  /** Whether round brackets and commas are tokens. Elsewhere CPLEX lets a name start with them. */
  private get punctuation(): boolean {
    return this.names.setting === 'call';
  }

  get word(): string {
    return this.text.slice(this.start, this.end);
  }

  next(): void {
    this.moveTo(this.end);
  }

  /** A test that the compiler does not remember across `next`. */
  is(kind: Kind): boolean {
    return this.kind === kind;
  }

  take(kind: Kind): boolean {
    if (this.kind !== kind) return false;
    this.next();
    return true;
  }

  expect(kind: Kind): void {
    if (!this.take(kind)) this.unexpected(`"${kind}"`);
  }

  /** What a sticky pattern matches at an offset. */
  match(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.text);
  }

  /** Runs `read`, and goes back to this token if it gives undefined. */
  attempt<T>(read: () => T | undefined): T | undefined {
    const { kind, start, end, value, opensLine, previousEnd } = this;
    const result = read();
    if (result !== undefined) return result;
    this.kind = kind;
    this.start = start;
    this.end = end;
    this.value = value;
    this.opensLine = opensLine;
    this.previousEnd = previousEnd;
    return undefined;
  }

  unexpected(wanted: string): never {
    if (this.kind === 'end') this.source.fail(this.start, `expected ${wanted}, but the file ends; it may be truncated`);
    const line = this.text.lastIndexOf('\n', this.start) + 1;
    const label = this.match(LABEL_WITH_BLANK, line);
    if (label && this.start < line + label[0].length) {
      this.source.fail(line, `the name ${quote(label[1])} has a blank, which LP does not allow; write _ in its place`);
    }
    if (this.kind === 'number' && this.runsIntoName()) this.refuseDigits();
    return this.source.fail(this.start, `expected ${wanted}, found ${quote(this.word)}`);
  }

  /** Refuses a number that is more likely the start of a name, as in `1_a`, than the factor of one, as in `2x`. */
  checkFactor(): void {
    if (this.text[this.end] === '_' || (this.dialect.pulp && this.runsIntoName())) this.refuseDigits();
  }

  /** Reads the first token at or after an offset. */
  moveTo(offset: number): void {
    const { text } = this;
    let at = offset;
    let code = 0;
    this.opensLine = offset === 0;
    this.previousEnd = offset;
    for (; at < text.length; at++) {
      code = text.charCodeAt(at);
      if (code === 92) at = this.source.lineEnd(at) - 1;
      else if (code === 10) this.opensLine = true;
      else if (code > 32 && (code < 128 || !this.isWideBlank(at))) break;
    }
    this.start = at;
    this.end = at + 1;
    if (at >= text.length) {
      this.kind = 'end';
      this.end = at;
    } else if (isDigit(code) || (code === 46 && isDigit(text.charCodeAt(at + 1)))) {
      this.readNumber();
    } else {
      const kind = kindOf(code);
      this.kind = kind === 'blank' ? 'name' : kind;
      if (kind === '<' || kind === '>' || kind === '=') this.readComparison();
      else if (this.kind === 'name' || (!this.punctuation && (kind === '(' || kind === ')' || kind === ',')))
        this.readName();
      else if (code >= 128) this.sawTypesetSign = true;
    }
  }

  /** After a plain blank, a wide one starts a name, unless the file uses them as blanks. */
  private isWideBlank(at: number): boolean {
    return kindOf(this.text.charCodeAt(at)) === 'blank' && (this.dialect.padded || this.text[at - 1] !== ' ');
  }

  private readNumber(): void {
    const { text, start } = this;
    this.kind = 'number';
    this.end = numberEnd(text, start);
    if (this.dialect.gurobi && this.runsIntoName()) return this.readName();
    this.value = numberAt(text, start, this.end);
    if (text[this.end] === ',' && !this.punctuation && isDigit(text.charCodeAt(this.end + 1))) {
      this.source.fail(start, notANumber(text.slice(start, numberEnd(text, this.end + 1))));
    }
  }

  /** `<`, `<=` and `=<` are the same, and so are `=` and `==`. */
  private readComparison(): void {
    const second = this.text[this.end];
    if (second !== '=' && !(this.kind === '=' && (second === '<' || second === '>'))) return;
    if (second !== '=') this.kind = second;
    this.end++;
  }

  private readName(): void {
    this.kind = 'name';
    this.end = this.names.find(this.start);
  }

  /** Whether the number that stands here goes on as a name does. */
  private runsIntoName(): boolean {
    const code = this.text.charCodeAt(this.end);
    if (code === 91 || code === 40) return !this.punctuation && this.dialect.gurobi;
    return code > 32 && kindOf(code) === 'name' && !STOPS[code];
  }

  private refuseDigits(): never {
    const word = quote(this.text.slice(this.start, this.names.find(this.start)));
    return this.source.fail(
      this.start,
      `a name cannot start with a digit, as ${word} does; a factor takes a blank after it`,
    );
  }
}
