export type Mark = '.' | ',';

/** What a cell is worth if the decimal mark is a point, and if it is a comma; NaN where it cannot be read that way. */
export type Readings = Readonly<Record<Mark, number>>;

const WITH_POINT: RegExp = /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[,' ’]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/**
 * Reads a number as a spreadsheet shows it: with thousands apart, a currency or percent sign, or a loss in brackets. A price
 * list writes a dash for no cents, as in `40,-`, which is no minus.
 */
export function readingsOf(cell: string): Readings {
  if (/^-?\d+$/.test(cell)) return { '.': Number(cell), ',': Number(cell) };
  // The same lists write `-,50` for fifty cents.
  if (/^\p{Sc}? ?[-−–—]+,\d\d(?!\d)/u.test(cell)) return { '.': NaN, ',': NaN };
  const plain = cell
    .replace(/\s+/g, ' ')
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/(?<=\d)(?:([.,]) ?|:)[-−–—]{1,2}(?= ?\p{Sc}?\)?$)/u, (_, mark?: string) => (mark ? `${mark}00` : ''))
    .replace(/^\((.*)\)$|^[−–](.*)|^(.+)-$/, '-$1$2$3')
    .replace(/^([+-]?)\p{Sc} ?| ?[%\p{Sc}]$/gu, '$1');
  const divisor = /[%％]/.test(cell) ? 100 : 1;
  const read = (text: string): number => (WITH_POINT.test(text) ? Number(text.replace(/[,' ’]/g, '')) / divisor : NaN);
  return { '.': read(plain), ',': read(plain.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.'))) };
}

export function isNumber(readings: Readings): boolean {
  return !Number.isNaN(readings['.']) || !Number.isNaN(readings[',']);
}

/** The decimal mark that a cell shows beyond doubt, as `0,5` and `1,234.5` do. */
export function markOf(readings: Readings): Mark | undefined {
  if (Number.isNaN(readings['.']) === Number.isNaN(readings[','])) return undefined;
  return Number.isNaN(readings[',']) ? '.' : ',';
}

/** Whether a cell is like `1,234`, whose value depends on the decimal mark. */
export function isAmbiguous(readings: Readings): boolean {
  return Math.abs(readings['.'] - readings[',']) > 0;
}
