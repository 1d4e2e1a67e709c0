// Word processors and web pages put these characters in place of ASCII, and modelling tools pass them on inside names.
// So they are read as blanks and operators only where no name can be meant.

/** For use inside a character class. */
export const WIDE_BLANKS: string = '\\u00A0\\u2000-\\u200B\\u202F\\u205F\\u3000\\uFEFF';
export const DASHES: string = '\\u2010-\\u2015\\u2212\\uFF0D';

const WIDE_BLANK: RegExp = new RegExp(`[${WIDE_BLANKS}]`);
const EVERY_WIDE_BLANK: RegExp = new RegExp(WIDE_BLANK, 'g');
const EVERY_DASH: RegExp = new RegExp(`[${DASHES}]`, 'g');

export function hasWideBlank(text: string): boolean {
  return WIDE_BLANK.test(text);
}

/** Keeps every offset. */
export function withPlainBlanks(text: string): string {
  return text.replace(EVERY_WIDE_BLANK, ' ');
}

export function withPlainDashes(text: string): string {
  return text.replace(EVERY_DASH, '-');
}

/** The same for names that a person could take for one another. */
export function appearance(name: string): string {
  return withPlainDashes(withPlainBlanks(name).normalize('NFKC')).replaceAll(' ', '').toLowerCase();
}
