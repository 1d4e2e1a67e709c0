import { withoutPasswords } from './secrets.js';

/** A fault in what the user gave or asked for. Its message is complete, so a program can print it with no stack. */
export class HullboundError extends Error {
  override name: string = 'HullboundError';
}

/** A model, or a result or parameter value given with one, is not valid. */
export class ModelError extends HullboundError {
  override name: string = 'ModelError';
  /** What is wrong, without the place. */
  readonly reason: string;
  /** Where, as a path such as `constraints[2].lower`, or the call that was made. */
  readonly place: string | undefined;

  constructor(reason: string, place?: string) {
    super(place ? `${place}: ${reason}` : reason);
    this.reason = reason;
    this.place = place || undefined;
  }
}

/** An option is unknown or has a value that cannot be used. */
export class OptionError extends HullboundError {
  override name: string = 'OptionError';
}

/** Values were asked of a model that has none to give. */
export class SolutionError extends HullboundError {
  override name: string = 'SolutionError';
}

const LONGEST_QUOTE: number = 100;
/** A password that starts within a quote is looked for this far. */
const LONGEST_URL: number = 2000;
const LONGEST_PLACE: number = 240;

/** A user's text for a message: quoted, shortened, with no password, and with nothing in it that a terminal would act on. */
export function quote(given: string): string {
  const text = withoutPasswords(given.slice(0, LONGEST_URL));
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return JSON.stringify(short).replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** What a value is, to follow "found" in a message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the string ${quote(value)}`;
  if (value === undefined) return 'nothing';
  if (value === null || typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** One step of a path: `[2]`, `.name` or `["odd name"]`. */
export function step(key: string | number): string {
  if (typeof key === 'number') return `[${key}]`;
  return /^[A-Za-z_$][\w$]{0,99}$/.test(key) ? `.${key}` : `[${quote(key)}]`;
}

/** The same error, placed inside `outer`. Paths grow as an error travels outward, so valid input pays nothing. */
export function within(error: unknown, outer: string): unknown {
  if (!(error instanceof ModelError)) return error;
  const place = outer + (error.place ?? '');
  const half = LONGEST_PLACE / 2;
  return new ModelError(
    error.reason,
    place.length > LONGEST_PLACE ? `${place.slice(0, half)}…${place.slice(-half)}` : place,
  );
}
