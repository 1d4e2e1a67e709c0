import type { Line } from '../text/lines.js';
import { DELIMITERS, headerReader, unknownCells, type Header } from './header.js';
import { isNumber, readingsOf } from './numbers.js';
import { splitCells } from './records.js';

/** Lines of title and notes that may stand above the header. */
const LONGEST_TITLE: number = 20;

/**
 * Finds the header among the first lines. A title may name a parameter too, so a line that does is only a candidate
 * until numbers stand below it.
 */
export class HeaderSearch {
  /** The lines above the candidate. */
  readonly title: Line[] = [];
  /** The candidate's line, and those below it. */
  readonly lines: Line[] = [];
  header: Header | undefined;
  private readonly readHeader: ReturnType<typeof headerReader>;
  private delimiters: readonly string[] = DELIMITERS;
  private hasNumbers: boolean = false;

  constructor(parameters: readonly string[]) {
    this.readHeader = headerReader(parameters);
  }

  get isOver(): boolean {
    const { header, title, lines } = this;
    if (!header) return title.length > LONGEST_TITLE;
    return lines.length > LONGEST_TITLE || (this.hasNumbers && unknownCells(header).length === 0);
  }

  /** Whether lines that were joined make a header, or a row below the candidate. */
  async fits(text: string): Promise<boolean> {
    if (await this.readHeader(text, this.delimiters)) return true;
    return !!this.header && (await splitCells(text, this.header.delimiter))?.length === this.header.cells.length;
  }

  async add(line: Line): Promise<void> {
    const declared = this.header ? null : /^"?sep=(.)/i.exec(line.text);
    if (declared) return void (this.delimiters = [declared[1]]);
    if (this.header) {
      const { delimiter, parameters } = this.header;
      const cells = (await splitCells(line.text, delimiter)) ?? [];
      this.hasNumbers ||= cells.some((cell, i) => parameters[i] !== undefined && isNumber(readingsOf(cell)));
    }
    const next = await this.readHeader(line.text, this.delimiters);
    if (next && (!this.header || this.givesWay(this.header, next))) {
      this.title.push(...this.lines.splice(0));
      this.header = next;
      this.hasNumbers = false;
    }
    (this.header ? this.lines : this.title).push(line);
  }

  private givesWay(candidate: Header, next: Header): boolean {
    const [before, after] = [candidate, next].map(
      ({ parameters }) => parameters.filter((name) => name !== undefined).length,
    );
    const unknown = unknownCells(candidate).length;
    if (next.cells.some((cell) => isNumber(readingsOf(cell)))) return after > before;
    if (!this.hasNumbers) return after >= before || unknown > 0;
    return unknown > 0 && (after > before || (after === before && unknownCells(next).length < unknown));
  }
}
