import { parse } from 'csv-parse/sync';

/** The rows of a tab-separated table, by the names in its header. The cells that a short row lacks are empty. */
export function parseTable(text: string): Record<string, string | undefined>[] {
  const options = { delimiter: '\t', quote: false, bom: true, skip_empty_lines: true, relax_column_count: true };
  const [names = [], ...rows] = parse(text, options);
  return rows.map((cells) => Object.fromEntries(names.map((name, k) => [name, cells[k] ?? ''])));
}
