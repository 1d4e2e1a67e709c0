/** A whole number with its thousands marked. `toLocaleString` would load locale data at start-up. */
export function count(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/** So many digits, which hides the rounding noise of the last ones. A large value, such as a time, keeps its fraction. */
export function real(value: number | null, digits: number = 10): string {
  if (value === null) return '-';
  if (Number.isSafeInteger(value)) return String(value);
  const toThousandths = Math.floor(Math.log10(Math.abs(value))) + 4;
  return String(Number(value.toPrecision(Math.min(Math.max(digits, toThousandths || 0), 16))));
}

export function percent(gap: number | null): string {
  if (gap === null) return '-';
  return gap >= 10 ? '>999%' : `${(100 * gap).toFixed(2)}%`;
}
