import { OptionError, quote } from '../../djc/errors.js';
import { FileError, placed, type Warn } from '../errors.js';
import { checkHeap } from '../heap.js';
import { LIMITS, overLimit } from '../limits.js';
import { Source } from '../source.js';
import { concatenate, magic, plainBytes } from './bytes.js';
import type { Chunks, Codecs, Decoder } from './codecs.js';

export interface TextOptions {
  /** The file's name, for messages. Its extension gives the format. */
  name?: string;
  /** Of text with no byte-order mark, such as `shift_jis` or `cp1251`. By default UTF-8, or else Windows-1252. */
  encoding?: string;
  /** Told of each choice made where dialects differ. */
  onWarning?: Warn;
}

export const UNNAMED: string = 'input';

/** Text that any heap has room for. */
const SMALL_BYTES: number = 1 << 22;

const LF: number = 10;
const CR: number = 13;
const UTF8: TextDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Windows-1252 from 0x80. The five unassigned bytes stand for themselves, so that different names stay different. */
const WINDOWS_1252: string = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

/** The whole of a file as text, with LF line ends. */
export async function decodeAll(chunks: Chunks, options: TextOptions, codecs: Codecs): Promise<string> {
  return tidy(await decodeRaw(chunks, options, codecs));
}

/** The whole of a file as text, with its line ends as they were. */
export async function decodeRaw(chunks: Chunks, options: TextOptions, codecs: Codecs): Promise<string> {
  const name = options.name ?? UNNAMED;
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of plainBytes(chunks, name, codecs)) {
    size += chunk.length;
    if (size > LIMITS.bytes) throw new FileError(name, undefined, overLimit('bytes', LIMITS.bytes));
    parts.push(chunk);
  }
  if (size > SMALL_BYTES) checkHeap(name, size);
  const bytes = concatenate(parts.splice(0));
  const encoding = chooseEncoding(bytes, options.encoding);
  // One guess for the whole file, so that a name reads the same on every line.
  if (encoding === undefined) return fromUtf8(bytes) ?? guessLegacy(bytes, name, options.onWarning);
  const decoder = await openDecoder(encoding, codecs);
  const text = decoder.write(bytes) + (decoder.end() ?? '');
  if (!text.includes('\uFFFD')) return text;
  const source = new Source(tidy(text), name);
  return source.fail(source.text.indexOf('\uFFFD'), `the text is not valid ${encoding}`);
}

/** A file as pieces of text, with its line ends as they were. */
export async function* decodePieces(chunks: Chunks, options: TextOptions, codecs: Codecs): AsyncGenerator<string> {
  const name = options.name ?? UNNAMED;
  let decoder: Decoder | undefined;
  for await (const chunk of plainBytes(chunks, name, codecs)) {
    if (!decoder) {
      const encoding = chooseEncoding(chunk, options.encoding);
      decoder = encoding === undefined ? new LineGuesser(name, options.onWarning) : await openDecoder(encoding, codecs);
    }
    yield decoder.write(chunk);
  }
  yield decoder?.end() ?? '';
}

/** Text with LF line ends, and without a byte-order mark or the end mark of DOS. */
export function tidy(text: string): string {
  let start = 0;
  while (text[start] === '\uFEFF') start++;
  const body = text.slice(start, text.endsWith('\x1A') ? -1 : undefined);
  return body.includes('\r') ? body.replace(/\r\r?\n|\r/g, '\n') : body;
}

/**
 * What a byte-order mark shows, or the zero byte of a first character in UTF-16, and otherwise what was asked for.
 * Undefined stands for UTF-8 with its fallback.
 */
function chooseEncoding(bytes: Uint8Array, asked: string | undefined): string | undefined {
  const head = magic(bytes);
  if (head.startsWith('\xEF\xBB\xBF')) return undefined;
  if (head === '\xFF\xFE\0\0') return 'utf-32le';
  if (head === '\0\0\xFE\xFF') return 'utf-32be';
  if (head.startsWith('\xFF\xFE') || (bytes[0] > 0 && bytes[1] === 0)) return 'utf-16le';
  if (head.startsWith('\xFE\xFF') || (bytes[0] === 0 && bytes[1] > 0)) return 'utf-16be';
  return asked;
}

async function openDecoder(encoding: string, codecs: Codecs): Promise<Decoder> {
  const decoder = await codecs.decoder(encoding);
  if (!decoder) throw new OptionError(`unknown encoding ${quote(encoding)}; try a name such as cp1252 or shift_jis`);
  return decoder;
}

function fromUtf8(bytes: Uint8Array): string | undefined {
  try {
    return UTF8.decode(bytes);
  } catch {
    return undefined;
  }
}

function guessLegacy(bytes: Uint8Array, name: string, warn: Warn | undefined): string {
  warn?.(placed(name, undefined, 'not UTF-8, so read as Windows-1252; give --encoding if names look wrong'));
  // Some versions of Node decode this label as ISO 8859-1, which differs from 0x80 to 0x9F.
  const text = new TextDecoder('windows-1252').decode(bytes);
  return text.replace(/^ï»¿/, '').replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/** Decodes whole lines, each as UTF-8 if it can be. A stream cannot wait for its end to make one guess. */
class LineGuesser implements Decoder {
  private readonly name: string;
  private warn: Warn | undefined;
  private held: Uint8Array[] = [];
  private heldSize: number = 0;

  constructor(name: string, warn: Warn | undefined) {
    this.name = name;
    this.warn = warn;
  }

  write(bytes: Uint8Array): string {
    const cut = bytes.lastIndexOf(LF) + 1 || bytes.lastIndexOf(CR) + 1;
    const text = cut > 0 ? this.release(bytes.subarray(0, cut)) : '';
    this.held.push(bytes.subarray(cut));
    this.heldSize += bytes.length - cut;
    if (this.heldSize > LIMITS.bytes - bytes.length) {
      throw new FileError(this.name, undefined, overLimit('bytes in one line', LIMITS.bytes));
    }
    return text;
  }

  end(): string {
    return this.release(new Uint8Array(0));
  }

  private release(last: Uint8Array): string {
    const bytes = concatenate([...this.held, last]);
    this.held = [];
    this.heldSize = 0;
    return fromUtf8(bytes) ?? this.lineByLine(bytes);
  }

  private lineByLine(bytes: Uint8Array): string {
    let text = '';
    for (let start = 0, end = 1; end <= bytes.length; end++) {
      if (end < bytes.length && bytes[end - 1] !== LF && bytes[end - 1] !== CR) continue;
      const line = bytes.subarray(start, end);
      start = end;
      const decoded = fromUtf8(line);
      text += decoded ?? guessLegacy(line, this.name, this.warn);
      if (decoded === undefined) this.warn = undefined;
    }
    return text;
  }
}
