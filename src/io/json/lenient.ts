import { quote, step } from '../../djc/errors.js';
import { watchHeap } from '../heap.js';
import { LIMITS, overLimit } from '../limits.js';
import type { Source } from '../source.js';
import { numberAt } from '../text/numbers.js';

const WORDS: ReadonlyMap<string, unknown> = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
]);

const NUMBER: RegExp = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const WORD: RegExp = /[^\s,:[\]{}"/#]*/y;

/**
 * Does what `JSON.parse` cannot: give the line and cause of a fault, refuse a repeated key, keep to the limits, find the
 * line of a path, and take comments, trailing commas and Python's `Infinity`.
 */
export class LenientJson {
  /** The offset of the deepest value on the path that was sought. */
  found: number = 0;
  private readonly source: Source;
  protected readonly text: string;
  protected at: number = 0;
  private values: number = 0;
  private brackets: number = 0;

  constructor(source: Source) {
    this.source = source;
    this.text = source.text;
  }

  /** The value of the whole text. `sought` is a path such as `constraints[2].lower`. */
  parse(sought?: string): unknown {
    const value = this.value(0, sought?.replace(/^(?![.[])/, '.'));
    if (this.peek() === undefined) return value;
    const hint = this.peek() === '{' ? '; a file with one model on each line is for `hullbound batch`' : '';
    return this.source.fail(this.at, `there is more text after the end of the JSON value${hint}`);
  }

  protected value(depth: number, sought: string | undefined): unknown {
    const first = this.peek();
    if (sought !== undefined) this.found = this.at;
    if (++this.values > LIMITS.nonzeros) this.source.fail(this.at, overLimit('values', LIMITS.nonzeros));
    watchHeap(this.source.name, this.values);
    if (first === '"') return this.string();
    if (first !== '{' && first !== '[') return this.word();
    if (depth >= LIMITS.nesting) this.source.fail(this.at, overLimit('levels of nesting', LIMITS.nesting));
    if (++this.brackets > LIMITS.rows) this.source.fail(this.at, overLimit('objects and arrays', LIMITS.rows));
    this.at++;
    return first === '{' ? this.object(depth + 1, sought) : this.array(depth + 1, sought);
  }

  private object(depth: number, sought: string | undefined): object {
    // With no prototype, `__proto__` is a key like any other, and V8 makes no hidden class for each order of keys.
    const entries: Record<string, unknown> = Object.create(null);
    while (!this.take('}')) {
      const key = this.key();
      if (key in entries) this.refuseRepeat(key);
      entries[key] = this.member(key, depth, below(sought, key));
      if (!this.take(',') && this.peek() !== '}') this.unexpected('"," or "}"');
    }
    return entries;
  }

  /** A key and its colon. */
  protected key(): string {
    if (this.peek() !== '"') this.unexpected('a key in double quotes');
    const key = this.string();
    if (!this.take(':')) this.unexpected('":"');
    return key;
  }

  protected refuseRepeat(key: string): never {
    return this.source.fail(this.at, `the key ${quote(key)} occurs twice in one object`);
  }

  /** The value under a key. */
  protected member(_key: string, depth: number, sought: string | undefined): unknown {
    return this.value(depth, sought);
  }

  private array(depth: number, sought: string | undefined): unknown[] {
    const items: unknown[] = [];
    while (!this.take(']')) {
      items.push(this.value(depth, below(sought, items.length)));
      if (!this.take(',') && this.peek() !== ']') this.unexpected('"," or "]"');
    }
    return items;
  }

  private string(): string {
    const { text, at: start } = this;
    let isPlain = true;
    let at = start + 1;
    for (let code = text.charCodeAt(at); code !== 34; code = text.charCodeAt(++at)) {
      if (code === 10) this.source.fail(start, 'a string is not closed');
      if (at >= text.length) this.source.fail(start, 'a string is not closed; the text may be truncated');
      if (code === 92) at++;
      if (code === 92 || code < 32) isPlain = false;
    }
    this.at = at + 1;
    try {
      return isPlain ? text.slice(start + 1, at) : JSON.parse(text.slice(start, at + 1));
    } catch {
      return this.source.fail(start, 'a string holds a control character or an escape that JSON does not have');
    }
  }

  private word(): unknown {
    const { text, at } = this;
    NUMBER.lastIndex = at;
    if (NUMBER.test(text)) return numberAt(text, at, (this.at = NUMBER.lastIndex));
    const word = this.wordHere();
    if (!WORDS.has(word)) this.unexpected('a JSON value');
    this.at += word.length;
    return WORDS.get(word);
  }

  /** The next character after blanks and comments. */
  protected peek(): string | undefined {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at);
      if (code === 35 || (code === 47 && text[this.at + 1] === '/')) {
        this.at = this.source.lineEnd(this.at) - 1;
      } else if (code === 47 && text[this.at + 1] === '*') {
        const end = text.indexOf('*/', this.at + 2);
        if (end < 0) this.source.fail(this.at, 'a comment is not closed');
        this.at = end + 1;
      } else if (code > 32 && code !== 160) {
        return text[this.at];
      }
    }
    return undefined;
  }

  protected take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private wordHere(): string {
    WORD.lastIndex = this.at;
    return WORD.exec(this.text)?.[0] ?? '';
  }

  protected unexpected(wanted: string): never {
    const { text, at } = this;
    if (at >= text.length) this.source.fail(at, `expected ${wanted}, but the text ends; it may be truncated`);
    const column = at - text.lastIndexOf('\n', at);
    const comma = /^\d,\d$/.test(text.slice(at - 2, at + 1)) ? '; write a decimal point, not a decimal comma' : '';
    return this.source.fail(
      at,
      `expected ${wanted} in column ${column}, found ${quote(this.wordHere() || text[at])}${comma}`,
    );
  }
}

/** What is left of a path after the step to `key`; undefined if the path goes elsewhere. */
function below(path: string | undefined, key: string | number): string | undefined {
  if (path === undefined || !path.startsWith(step(key))) return undefined;
  const rest = path.slice(step(key).length);
  return /^[\w$]/.test(rest) ? undefined : rest;
}
