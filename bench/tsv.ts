import { parse } from 'csv-parse/sync';

/** The rows of a tab-separated table, by the names in its header. The cells that a short row lacks are empty. */
export function parseTable(text: string): Record<string, string | undefined>[] {
  const options = { delimiter: '\t', record_delimiter: ['\r\n', '\n', '\r'], quote: false, bom: true };
  const lines = parse(text, { ...options, relax_column_count: true });
  const [header = [], ...rows] = lines.filter((cells) => cells.some((cell) => cell.trim()));
  const names = header.map((name) => name.trim().toLowerCase());
  return rows.map((cells) => Object.fromEntries(names.map((name, k) => [name, cells[k] ?? ''])));
}
