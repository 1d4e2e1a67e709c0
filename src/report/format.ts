export { count, counted, percent, real } from '../djc/log/numbers.js';

const LABEL_WIDTH: number = 11;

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
