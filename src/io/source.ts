import { ModelError } from '../djc/errors.js';
import { FileError, placed, type Warn } from './errors.js';

/** Decoded text with LF line ends. Readers keep offsets into it, and lines are counted only for a message. */
export class Source {
  readonly text: string;
  readonly name: string;
  private readonly firstLine: number;
  private warnings: Map<string, string> = new Map();

  constructor(text: string, name: string, firstLine: number = 1) {
    this.text = text;
    this.name = name;
    this.firstLine = firstLine;
  }

  /** The same file, with other characters at the same offsets. Its warnings are this one's. */
  withText(text: string): Source {
    const other = new Source(text, this.name, this.firstLine);
    other.warnings = this.warnings;
    return other;
  }

  /** The line of an offset; the end of the text belongs to its last line. */
  lineAt(offset: number): number {
    const { text } = this;
    const end = Math.min(offset, text.length - 1);
    let line = this.firstLine;
    for (let at = text.indexOf('\n'); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) line++;
    return line;
  }

  /** The offset of the line break that ends the line of `offset`, or of the end of the text. */
  lineEnd(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }

  /** With no offset, the fault is the whole file's. */
  fail(offset: number | undefined, reason: string): never {
    throw new FileError(this.name, offset === undefined ? undefined : this.lineAt(offset), reason);
  }

  /** Runs a step of building the model, and gives its complaint a line. */
  check<T>(offset: number, step: () => T): T {
    try {
      return step();
    } catch (error) {
      if (error instanceof ModelError) this.fail(offset, error.message);
      throw error;
    }
  }

  /** Notes a choice. Only the first case of each kind is reported, so that a large file stays quiet and fast. */
  warn(offset: number, kind: string, message: string): void {
    if (!this.warnings.has(kind)) this.warnings.set(kind, placed(this.name, this.lineAt(offset), message));
  }

  forgetWarnings(): void {
    this.warnings.clear();
  }

  report(warn: Warn | undefined): void {
    for (const warning of this.warnings.values()) warn?.(warning);
  }
}
