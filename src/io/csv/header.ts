import { quote } from '../../djc/errors.js';
import { splitCells } from './records.js';

export interface Header {
  readonly delimiter: string;
  readonly cells: readonly string[];
  /** For each column its parameter, if it has one. */
  readonly parameters: readonly (string | undefined)[];
  /** The column that names the scenarios, or -1. */
  readonly label: number;
}

/** A single column shows no delimiter. The semicolon comes first so that such a column may hold decimal commas. */
export const DELIMITERS: readonly string[] = [';', ',', '\t', '|'];

const LABEL: RegExp = /^(?:scenario|name|id|label|case|index|unnamed: 0)$/i;

/** A reader of headers. It takes the delimiter that finds the most parameters, and gives undefined if none finds any. */
export function headerReader(
  names: readonly string[],
): (text: string, delimiters: readonly string[]) => Promise<Header | undefined> {
  const exact = new Set(names);
  const loose = new Map<string, string | undefined>();
  for (const name of names) loose.set(loosely(name), loose.has(loosely(name)) ? undefined : name);

  return async (text, delimiters) => {
    let best: Header | undefined;
    let most = 0;
    for (const delimiter of delimiters) {
      const cells = mendIndices((await splitCells(text, delimiter)) ?? []);
      const parameters = cells.map((cell) => (exact.has(cell) ? cell : loose.get(loosely(cell))));
      const found = parameters.filter((name) => name !== undefined).length;
      if (found <= most) continue;
      most = found;
      const label = cells.findIndex(
        (cell, i) => parameters[i] === undefined && (LABEL.test(cell) || (i === 0 && !cell)),
      );
      best = { delimiter, cells, parameters, label };
    }
    return best;
  };
}

/** A column that is no parameter is refused while some parameter has no column, since it may be a misspelling. */
export function checkHeader(
  header: Header,
  names: readonly string[],
  fail: (reason: string) => never,
  warn: (message: string) => void,
): void {
  const present = new Set<string>();
  for (const name of header.parameters) {
    if (name !== undefined && present.size === present.add(name).size) fail(`there are two columns for ${quote(name)}`);
  }
  const absent = names.filter((name) => !present.has(name));
  const unknown = unknownCells(header);
  if (unknown.length > 0 && absent.length > 0) {
    fail(`the column ${quote(unknown[0])} is not a parameter of the model; those with no column are ${listed(absent)}`);
  }
  if (unknown.length > 0) warn(`ignored, since the model has no such parameter: ${listed(unknown)}`);
  if (absent.length > 0) warn(`there is no column for ${listed(absent)}, so the model's values stay`);
}

/** The headings that are neither a parameter nor that of the labels. */
export function unknownCells({ cells, parameters, label }: Header): string[] {
  return cells.filter((cell, i) => cell !== '' && parameters[i] === undefined && i !== label);
}

export function listed(names: readonly string[]): string {
  return names.slice(0, 5).map(quote).join(', ') + (names.length > 5 ? ', …' : '') || 'none';
}

function loosely(name: string): string {
  return name.normalize('NFKC').toUpperCase().replace(/\s/g, '');
}

/** Joins the halves of `d[0,1]` where it was typed without quotes. */
function mendIndices(cells: readonly string[]): string[] {
  const mended: string[] = [];
  for (const cell of cells) {
    const split = /^\d+\]$/.test(cell) && /\[\d+$/.test(mended.at(-1) ?? '');
    mended.push(split ? `${mended.pop()},${cell}` : cell);
  }
  return mended;
}
