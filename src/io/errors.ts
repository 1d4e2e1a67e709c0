import { HullboundError, quote } from '../djc/errors.js';
import { shownArgument } from '../djc/secrets.js';

/** A file cannot be read or written. The message is `file:line: reason`. */
export class FileError extends HullboundError {
  override name: string = 'FileError';
  readonly file: string;
  /** Counted from 1; absent where the fault is not on a line. */
  readonly line: number | undefined;
  readonly reason: string;

  constructor(file: string, line: number | undefined, reason: string) {
    super(placed(file, line, reason));
    this.file = shownArgument(file);
    this.line = line;
    this.reason = reason;
  }
}

/** Takes a complete message about a choice that was made, or about something that was left out. */
export type Warn = (message: string) => void;

/** `file:line: text`, safe to print on a terminal. */
export function placed(path: string, line: number | undefined, text: string): string {
  const file = shownArgument(path);
  const shown = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/u.test(file) ? quote(file) : file;
  return `${shown}${line === undefined ? '' : `:${line}`}: ${text}`;
}
