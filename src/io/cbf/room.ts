import type { Words } from './words.js';

/** A file may declare this many variables, and as many rows, that it never mentions. */
const UNMENTIONED: number = 10_000;

/** And this many more for each line, since one line may declare a small cone. */
const PER_LINE: number = 10;

/**
 * CBF declares sizes by number, so a few bytes can ask for gigabytes. A real model has a line of data for nearly each of its
 * variables and rows. Holding the sizes to that keeps time and memory in proportion to the file.
 */
export class Room {
  private readonly words: Words;
  private readonly lines: number;

  constructor(words: Words) {
    this.words = words;
    this.lines = countDataLines(words.source.text);
  }

  /** Reads a number of variables or rows. */
  size(what: string, limit: number): number {
    const count = this.words.count(true, what, limit);
    if (count <= UNMENTIONED + PER_LINE * this.lines) return count;
    const [declared, lines] = [count, this.lines].map((number) => number.toLocaleString('en-US'));
    const fault = `${declared} ${what} are declared, but the file has only ${lines} lines of data`;
    return this.words.fail(
      `${fault}; that is past the limit on unused ${what}, so leave them out, or see if it is truncated`,
    );
  }

  /** Reads a number of entries, each of which has its line. */
  entries(what: string, limit: number): number {
    const count = this.words.count(true, what, limit);
    if (count <= UNMENTIONED + this.lines) return count;
    return this.words.fail(`${count} ${what} are declared, but the file has fewer lines; it may be truncated`);
  }
}

function countDataLines(text: string): number {
  const start = /^[ \t]*[^\s#]/gm;
  let count = 0;
  while (start.test(text)) count++;
  return count;
}
