import { shownArgument, withoutPasswords } from '../djc/secrets.js';
import { explained } from '../io/node/files.js';

/** The exit statuses. A run that a signal ended exits with 128 plus the signal's number. */
export const EXIT = { done: 0, failed: 1, wrongCall: 2, SIGINT: 130, SIGTERM: 143 } as const;

const CLEAR_LINE: string = '\r\x1B[K';

/** The arguments, and the values of `--flag=value`, that hold a password. */
const SECRET_ARGUMENTS: readonly string[] = process.argv
  .slice(2)
  .map((argument) => argument.replace(/^--[\w-]+=/, ''))
  .filter((argument) => shownArgument(argument) !== argument);

let statusShown: boolean = false;

// A failed write reaches its caller through the callback; with no listener it would also crash the process.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});

/** Text with nothing in it that a terminal would act on, line ends included. In JSON it keeps its meaning. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Writes one line to standard error. A mistyped call may be echoed here, so the password of a URL is hidden. */
export function log(line: string): void {
  const shown = SECRET_ARGUMENTS.reduce((text, secret) => text.split(secret).join(shownArgument(secret)), line);
  showStatus('');
  process.stderr.write(`${printable(withoutPasswords(shown))}\n`);
}

export function warn(message: string): void {
  log(`warning: ${message}`);
}

/** Replaces the unfinished last line of the terminal; an empty text removes it. */
export function showStatus(text: string): void {
  if (text || statusShown) process.stderr.write(CLEAR_LINE + text);
  statusShown = text !== '';
}

/** Writes to standard output, and resolves once the text has been taken. */
export function writeOut(text: string): Promise<void> {
  if (process.stdout.isTTY) showStatus('');
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error) => (error ? reject(explained(error, 'standard output', 'written')) : resolve()));
  });
}

export function print(lines: readonly string[]): Promise<void> {
  return writeOut(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** Ends the process, whatever it still has open, once standard error has been taken. */
export function exit(status: number): void {
  showStatus('');
  process.stderr.write('', () => process.exit(status));
}
