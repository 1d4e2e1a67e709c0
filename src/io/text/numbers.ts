import { quote } from '../../djc/errors.js';
import { DASHES, withPlainDashes } from './typography.js';

/** Fortran writes D for the exponent. */
const DECIMAL: RegExp = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const UNSIGNED: RegExp = new RegExp(`(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][-+${DASHES}]?\\d+)?`, 'y');

/** Up to this many digits make a whole number that f64 holds exactly, so one division rounds correctly. */
const EXACT_DIGITS: number = 15;
const POWERS_OF_TEN: readonly number[] = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** Where the unsigned number that starts at `from` ends; `from` if none starts there. */
export function numberEnd(text: string, from: number): number {
  UNSIGNED.lastIndex = from;
  return UNSIGNED.test(text) ? UNSIGNED.lastIndex : from;
}

/** The number or infinity that is the whole of a stretch of text, or NaN. A dash is a minus here. */
export function numberAt(text: string, from: number, to: number): number {
  const negative = text[from] === '-';
  let whole = 0;
  let digits = 0;
  let point = -1;
  let at = negative ? from + 1 : from;
  for (; at < to && digits < EXACT_DIGITS; at++) {
    const code = text.charCodeAt(at);
    if (isDigit(code)) {
      whole = whole * 10 + (code - 48);
      digits++;
    } else if (code === 46 && point < 0) {
      point = digits;
    } else {
      break;
    }
  }
  if (at === to && digits > 0) return (negative ? 0 - whole : whole) / POWERS_OF_TEN[point < 0 ? 0 : digits - point];
  const word = text.slice(from, to);
  if (DECIMAL.test(word)) return Number(word) || Number(word.replace(/d/i, 'e'));
  if (/^[+-]?inf(?:inity)?$/i.test(word)) return negative ? -Infinity : Infinity;
  const plain = withPlainDashes(word.trim());
  return plain === word ? NaN : numberAt(plain, 0, plain.length);
}

/** The message for a word that should have been a finite number. */
export function notANumber(word: string): string {
  if (/^[+-]?[\d.]*,\d/.test(word))
    return `${quote(word)} has a decimal comma or a thousands mark; write it like 1234.5`;
  return `expected a finite number, found ${word === '' ? 'nothing' : quote(word)}`;
}

/** The shortest text that reads back as the same number. */
export function formatNumber(value: number): string {
  return Number.isFinite(value) ? String(value) : value > 0 ? '+inf' : '-inf';
}
