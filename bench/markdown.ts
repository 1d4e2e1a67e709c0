/** Text that cannot leave its cell or act on a terminal. */
export function plainText(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ').replace(/[\\|<]/g, '\\$&');
}

export function tableRow(cells: readonly string[]): string {
  return `| ${cells.map(plainText).join(' | ')} |`;
}

export function tableHead(titles: readonly string[]): string {
  return `${tableRow(titles)}\n|${' --- |'.repeat(titles.length)}`;
}

/** Three significant digits, and all the whole ones. */
export function figure(value: number): string {
  return value >= 999.5 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(3);
}

export function factor(ratio: number): string {
  return `${figure(ratio)}×`;
}

export function verdict(met: boolean): string {
  return met ? 'met' : '**missed**';
}
