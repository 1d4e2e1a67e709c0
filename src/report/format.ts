const LABEL_WIDTH: number = 11;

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

export function duration(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 100) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A line of a two-column summary. */
export function field(label: string, text: string): string {
  return label.padEnd(LABEL_WIDTH) + text;
}
