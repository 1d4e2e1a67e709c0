import { quote } from '../../djc/errors.js';
import { FileError } from '../errors.js';
import { notANumber, numberAt } from '../text/numbers.js';

export type Entry = readonly [line: number, name: string, value: string];

/** How another solver writes its points. */
export interface Printing {
  /** Significant digits of a value. */
  readonly digits: number;
  /** Whether it leaves out the variables that are 0. */
  readonly omitsZeros: boolean;
}

/** A solution file that is not JSON. */
export interface SolutionFile {
  /** Null if the file says that there is no point. */
  readonly values: Record<string, number> | null;
  readonly objective?: number;
  readonly status?: string;
  readonly printing?: Printing;
}

export function valuesOf(entries: readonly Entry[], name: string): Record<string, number> {
  const values = new Map<string, number>();
  for (const [line, variable, value] of entries) {
    if (values.has(variable)) throw new FileError(name, line, `the variable ${quote(variable)} has two values`);
    values.set(variable, finite(value, name, line));
  }
  return Object.fromEntries(values);
}

export function finite(word: string, name: string, line: number): number {
  const value = numberAt(word, 0, word.length);
  if (!Number.isFinite(value)) throw new FileError(name, line, notANumber(word));
  return value;
}
