import { EntryList, StreamedArray } from '../../djc/json/streamed.js';
import { NameIndex } from '../../djc/name-index.js';
import { LenientJson } from './lenient.js';

/** The lists of a model that grow with its size. */
const LISTS: ReadonlySet<string> = new Set(['variables', 'constraints', 'disjunctions', 'logic', 'cones']);

/** Up to this many keys are searched for a repeat one by one. */
const SHORT: number = 12;

/**
 * Parses a model so that each member of its lists lives only while it is read. The collector then never walks the
 * whole model. A fault may surface late, and without its cause: read the text in full to explain it.
 */
export class StreamingJson extends LenientJson {
  protected override member(key: string, depth: number, sought: string | undefined): unknown {
    if (depth === 1 && LISTS.has(key) && this.peek() === '[') return this.streamedArray();
    if (key === 'coefficients' && this.peek() === '{') return this.entryList(depth + 1);
    return super.member(key, depth, sought);
  }

  private streamedArray(): StreamedArray {
    const start = this.at + 1;
    const end = this.skipBrackets();
    return new StreamedArray(() => this.members(start, end));
  }

  private *members(start: number, end: number): Generator<unknown> {
    this.at = start;
    while (!this.take(']')) {
      const member = this.value(2, undefined);
      if (!this.take(',') && this.peek() !== ']') this.unexpected('"," or "]"');
      const { at } = this;
      yield member;
      this.at = at;
    }
    if (this.at !== end) this.unexpected('the end of the list');
  }

  /** Moves past the bracket that closes the one here, and returns that place. */
  private skipBrackets(): number {
    const { text } = this;
    let { at } = this;
    for (let depth = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 34) {
        for (at++; at < text.length && text.charCodeAt(at) !== 34; at++) if (text.charCodeAt(at) === 92) at++;
      } else if (code === 91) {
        depth++;
      } else if (code === 93 && --depth === 0) {
        return (this.at = at + 1);
      } else if (code === 35 || code === 47) {
        this.at = at;
        this.peek();
        at = Math.max(at, this.at - 1);
      }
    }
    return this.unexpected('"]"');
  }

  private entryList(depth: number): EntryList {
    const list = new EntryList();
    const { keys, values } = list;
    let index: NameIndex | undefined;
    this.at++;
    while (!this.take('}')) {
      const key = this.key();
      if (keys.length === SHORT) {
        index = new NameIndex();
        for (const known of keys) index.add(known);
      }
      if (index ? index.find(key) !== undefined : keys.includes(key)) this.refuseRepeat(key);
      index?.add(key);
      keys.push(key);
      values.push(this.value(depth, undefined));
      if (!this.take(',') && this.peek() !== '}') this.unexpected('"," or "}"');
    }
    return list;
  }
}
