import { quote } from '../../djc/errors.js';
import type { Source } from '../source.js';
import { notANumber, numberAt } from '../text/numbers.js';

/** The columns, from 0, at which the six fields of the fixed layout start and end. */
export const FIXED_FIELDS: readonly (readonly [number, number])[] = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
];

/** The columns in which any line of the fixed layout may have a sequence number. */
const SEQUENCE_FIELD: readonly [number, number] = [72, 80];

/** No line of the format has nearly so many. */
const MOST_FIELDS: number = 1000;

/** One line of an MPS file at a time, as fields. Blank lines and comments are skipped. */
export class Cards {
  /** The offset of the line. */
  at: number = 0;
  /** The offset of its end. */
  end: number = -1;
  count: number = 0;
  readonly source: Source;
  private readonly text: string;
  private readonly fixed: boolean;
  private readonly starts: Int32Array = new Int32Array(MOST_FIELDS);
  private readonly ends: Int32Array = new Int32Array(MOST_FIELDS);

  /** With `fixed`, indented lines are cut at the fixed columns, so that names may hold blanks. */
  constructor(source: Source, fixed: boolean) {
    this.source = source;
    this.text = source.text;
    this.fixed = fixed;
  }

  /** How many blanks the line starts with. */
  get indent(): number {
    return this.starts[0] - this.at;
  }

  /** Whether the line leaves the first name of the fixed layout blank, which repeats that of the line above. */
  get lacksName(): boolean {
    return this.indent >= FIXED_FIELDS[1][1];
  }

  /** Moves to the next line; false at the end of the file. */
  next(): boolean {
    const { text } = this;
    this.count = 0;
    while (this.count === 0 && this.end + 1 < text.length) {
      this.at = this.end + 1;
      this.end = this.source.lineEnd(this.at);
      if (text[this.at] === '*') continue;
      this.splitAtBlanks();
      if (this.count > 0 && text[this.starts[0]] === '*' && this.ends[0] === this.starts[0] + 1) this.count = 0;
      if (this.fixed) this.dropSequenceNumber();
      if (this.fixed && this.count > 0 && this.indent > 0) this.splitAtColumns();
    }
    return this.count > 0;
  }

  /** Empty past the last field. */
  field(k: number): string {
    return k < this.count ? this.text.slice(this.starts[k], this.ends[k]) : '';
  }

  keyword(k: number): string {
    return this.field(k).toUpperCase();
  }

  /** The line from field k on. */
  rest(k: number): string {
    return k < this.count ? this.text.slice(this.starts[k], this.ends[this.count - 1]) : '';
  }

  /** NaN unless field k is a number or an infinity. */
  optionalNumber(k: number): number {
    return k < this.count ? numberAt(this.text, this.starts[k], this.ends[k]) : NaN;
  }

  number(k: number): number {
    const value = this.optionalNumber(k);
    return Number.isNaN(value) ? this.fail(notANumber(this.field(k))) : value;
  }

  finiteNumber(k: number): number {
    const value = this.optionalNumber(k);
    return Number.isFinite(value) ? value : this.fail(notANumber(this.field(k)));
  }

  /** Drops a comment that starts with `$` in a later field, which may leave no fields. `isName` protects names that start so. */
  dropComment(isName: (word: string) => boolean): void {
    for (let k = this.fixed && this.lacksName ? 0 : 2; k < this.count; k++) {
      if (this.text[this.starts[k]] === '$' && !isName(this.field(k))) this.count = k;
    }
  }

  expectFields(least: number, most: number, what: string): void {
    if (this.count < least || this.count > most) this.fail(`expected ${what}, found ${quote(this.rest(0))}`);
  }

  fail(reason: string): never {
    const cut = this.end === this.text.length ? '; the file ends here and may be truncated' : '';
    return this.source.fail(this.at, reason + cut);
  }

  private splitAtBlanks(): void {
    const { text, end } = this;
    for (let at = this.at; at < end; at++) {
      if (text.charCodeAt(at) <= 32) continue;
      if (this.count === MOST_FIELDS) this.fail(`the line has more than ${MOST_FIELDS} fields`);
      this.starts[this.count] = at;
      while (at < end && text.charCodeAt(at) > 32) at++;
      this.ends[this.count++] = at;
    }
  }

  private dropSequenceNumber(): void {
    const [from, to] = SEQUENCE_FIELD;
    if (this.count === 0 || this.ends[this.count - 1] - this.at > to) return;
    while (this.count > 0 && this.starts[this.count - 1] - this.at >= from) this.count--;
  }

  /** Joins words that lie within one field of names. */
  private splitAtColumns(): void {
    const { at, starts, ends } = this;
    let kept = 1;
    for (let k = 1; k < this.count; k++) {
      const joins = FIXED_FIELDS.some(
        ([from, to]) => to - from === 8 && starts[kept - 1] - at >= from && ends[k] - at <= to,
      );
      if (!joins) starts[kept++] = starts[k];
      ends[kept - 1] = ends[k];
    }
    this.count = kept;
  }
}
