import { LIMITS } from '../limits.js';
import { Source } from '../source.js';
import { UNNAMED } from '../text/decode.js';
import { LenientJson } from './lenient.js';

/** `JSON.parse` makes a hidden class for each order of keys, which in a large model costs far more than the data. */
export const LONGEST_NATIVE: number = 1 << 20;

const STRING: RegExp = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/**
 * `JSON.parse` for files: a fault is a `FileError` with its line, a repeated key is a fault, and comments are allowed.
 * `line` is where the text starts in its file.
 */
export function parseJson(text: string, name: string = UNNAMED, line: number = 1): unknown {
  return (
    (text.length <= LONGEST_NATIVE ? parseNatively(text) : undefined) ??
    new LenientJson(new Source(text, name, line)).parse()
  );
}

/** Undefined if the text needs a closer reading. */
function parseNatively(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    // Each key in the text has a colon, so equal counts show that none was overwritten.
    const keys = countKeys(value, 0);
    return keys === countColons(text) || keys === countColons(text.replace(STRING, '')) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** NaN past the limit on nesting. */
function countKeys(value: unknown, depth: number): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (depth >= LIMITS.nesting) return NaN;
  let keys = 0;
  if (Array.isArray(value)) {
    for (const item of value) keys += countKeys(item, depth + 1);
  } else {
    for (const key in value) keys += 1 + countKeys((value as Record<string, unknown>)[key], depth + 1);
  }
  return keys;
}

function countColons(text: string): number {
  let count = 0;
  for (let at = text.indexOf(':'); at >= 0; at = text.indexOf(':', at + 1)) count++;
  return count;
}
