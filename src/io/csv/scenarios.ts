import { quote } from '../../djc/errors.js';
import { FileError, placed, type Warn } from '../errors.js';
import { WEB_CODECS } from '../text/codecs.js';
import { UNNAMED, type TextOptions } from '../text/decode.js';
import { lineGroups, type Line } from '../text/lines.js';
import { checkHeader, headerReader, listed, type Header } from './header.js';
import { isAmbiguous, isNumber, markOf, readingsOf, type Mark, type Readings } from './numbers.js';
import { joinQuoted, splitCells } from './records.js';
import { HeaderSearch } from './title.js';

/** One row of a table of scenarios: its values by parameter name, or what is wrong with it. */
export type Scenario = {
  line: number;
  /** From a column headed `scenario`, `name`, `id`, `label` or `case`, or a first column with no heading. */
  label?: string;
} & ({ values: Record<string, number>; error?: undefined } | { values?: undefined; error: FileError });

interface Row {
  readonly line: number;
  readonly cells: readonly string[] | undefined;
  /** For the columns of parameters. */
  readonly readings: readonly (Readings | undefined)[];
}

/** Rows that are held back, after a cell like `1,234`, in the hope that a later one shows the decimal mark. */
const LOOK_AHEAD: number = 1000;

const TOTAL: RegExp = /^(?:grand |sub)?(?:total|sum)s?:?$/i;

/** The scenarios of a CSV file whose header names some of `parameters`. A bad header throws; a bad row does not. */
export function parseScenarios(
  input: Uint8Array | string,
  parameters: readonly string[],
  options: TextOptions = {},
): AsyncGenerator<Scenario> {
  const bytes = typeof input === 'string' ? new TextEncoder().encode(`\uFEFF${input}`) : input;
  return scenariosOf(lineGroups([bytes], options, WEB_CODECS), parameters, options);
}

export async function* scenariosOf(
  groups: AsyncIterable<Line[]>,
  parameters: readonly string[],
  { name = UNNAMED, onWarning = () => {} }: TextOptions,
): AsyncGenerator<Scenario> {
  const search = new HeaderSearch(parameters);
  let table: Table | undefined;

  async function* openTable(): AsyncGenerator<Scenario, Table> {
    const { header, title, lines } = search;
    if (!header) {
      const found = title.length > 0 ? `${quote(title[0].text)} is not a header that names` : 'no header names';
      throw new FileError(name, title[0]?.number, `${found} parameters of the model, which has ${listed(parameters)}`);
    }
    const opened = new Table(header, lines[0], parameters, name, onWarning);
    if (title.length > 0) onWarning(placed(name, title[0].number, 'the text above the header was skipped'));
    for (const line of lines.slice(1)) yield* await opened.add(line);
    return opened;
  }

  for await (const line of joinQuoted(groups, (text) => (table ?? search).fits(text))) {
    if (table) {
      yield* await table.add(line);
    } else {
      await search.add(line);
      if (search.isOver) table = yield* openTable();
    }
  }
  table ??= yield* openTable();
  yield* table.release();
}

/** The rows below a header. */
class Table {
  private header: Header;
  private headerText: string;
  private readonly readHeader: ReturnType<typeof headerReader>;
  private readonly name: string;
  private readonly warn: Warn;
  private readonly marks: Set<Mark> = new Set();
  private readonly held: Row[] = [];
  private warnedOfMark: boolean = false;

  constructor(header: Header, line: Line, parameters: readonly string[], name: string, warn: Warn) {
    const fail = (reason: string): never => {
      throw new FileError(name, line.number, reason);
    };
    checkHeader(header, parameters, fail, (message) => warn(placed(name, line.number, message)));
    this.header = header;
    this.headerText = line.text;
    this.readHeader = headerReader(parameters);
    this.name = name;
    this.warn = warn;
  }

  async fits(text: string): Promise<boolean> {
    return (await splitCells(text, this.header.delimiter))?.length === this.header.cells.length;
  }

  /** Takes a line, and gives the scenarios that are ready. */
  async add({ text, number }: Line): Promise<Scenario[]> {
    const cells = await splitCells(text, this.header.delimiter);
    const isComment = /^#\s/.test(text) && cells?.length === 1;
    if (isComment || text === this.headerText || cells?.every((cell) => cell === '')) return [];
    const readings = this.header.parameters.map((name, i) =>
      name === undefined ? name : readingsOf(cells?.[i] ?? ''),
    );
    const reordered = readings.some((reading) => reading && isNumber(reading)) ? undefined : await this.reordered(text);
    if (reordered) {
      const ready = this.release();
      [this.header, this.headerText] = [reordered, text];
      return ready;
    }
    for (const reading of readings) {
      const mark = reading && markOf(reading);
      if (mark) this.marks.add(mark);
    }
    this.held.push({ line: number, cells, readings });
    const waits = this.marks.size === 0 && this.held[0].readings.some((reading) => reading && this.isInDoubt(reading));
    return waits && this.held.length < LOOK_AHEAD ? [] : this.release();
  }

  release(): Scenario[] {
    return this.held.splice(0).map((row) => {
      const label = row.cells?.[this.header.label];
      if (label && TOTAL.test(label))
        this.warn(placed(this.name, row.line, `${quote(label)} is solved as a scenario too`));
      const place = label ? { line: row.line, label } : { line: row.line };
      const values = this.valuesOf(row);
      return typeof values === 'string'
        ? { ...place, error: new FileError(this.name, row.line, values) }
        : { ...place, values };
    });
  }

  /** The header of a table that was joined on, if it has the same parameters. They may be in another order. */
  private async reordered(text: string): Promise<Header | undefined> {
    const next = await this.readHeader(text, [this.header.delimiter]);
    const namesOf = ({ parameters }: Header): string =>
      JSON.stringify(parameters.filter((name) => name !== undefined).sort());
    return next && namesOf(next) === namesOf(this.header) ? next : undefined;
  }

  /** The values of a row, or the reason why it has none. */
  private valuesOf({ line, cells, readings }: Row): Record<string, number> | string {
    if (!cells) return 'a quote is misplaced or not closed';
    const { cells: headings, parameters, label, delimiter } = this.header;
    if (cells.some((cell, i) => cell !== '' && parameters[i] === undefined && !headings[i] && i !== label)) {
      return `there is a value in a column with no heading${delimiter === ',' ? '; a decimal comma needs quotes' : ''}`;
    }
    const entries: [string, number][] = [];
    for (const [i, reading] of readings.entries()) {
      if (!reading) continue;
      const name = parameters[i] as string;
      if (!cells[i]) return `there is no value for ${quote(name)}`;
      const mark = this.isInDoubt(reading) ? this.likelyMark(cells[i]) : (markOf(reading) ?? '.');
      if (!mark)
        return `${quote(cells[i])} for ${quote(name)} may be ${reading['.']} or ${reading[',']}; write one of these`;
      if (!Number.isFinite(reading[mark])) return `${quote(cells[i])} for ${quote(name)} is not a finite number`;
      if (!this.warnedOfMark && this.isInDoubt(reading) && !(cells[i].includes(mark) && this.marks.has(mark))) {
        this.warnedOfMark = true;
        this.warn(
          placed(this.name, line, `${quote(cells[i])} is read as ${reading[mark]}, and others like it likewise`),
        );
      }
      entries.push([name, reading[mark]]);
    }
    return Object.fromEntries(entries);
  }

  /** Between commas, `1.234` is never in doubt. */
  private isInDoubt(reading: Readings): boolean {
    return isAmbiguous(reading) && !(this.header.delimiter === ',' && Math.abs(reading['.']) < Math.abs(reading[',']));
  }

  /** The mark that the other cells use. If none has one, a point is decimal, and so is a comma between semicolons. */
  private likelyMark(cell: string): Mark | undefined {
    if (this.marks.size > 0) return this.marks.size === 1 ? [...this.marks][0] : undefined;
    if (cell.includes('.')) return '.';
    return this.header.delimiter === ';' && this.header.cells.length > 1 ? ',' : undefined;
  }
}
