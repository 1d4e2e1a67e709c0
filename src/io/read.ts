import type { Problem } from '../djc/problem.js';
import { FileError } from './errors.js';
import { checkChoice, formatOfName, formatOfText, MODEL_FORMATS, type ModelFormat } from './formats.js';
import { parseJsonModel } from './json/read.js';
import { Source } from './source.js';
import { WEB_CODECS } from './text/codecs.js';
import { decodeAll, tidy, UNNAMED, type TextOptions } from './text/decode.js';

export interface ReadOptions extends TextOptions {
  /** By default from the extension of the name, or else from the content. */
  format?: ModelFormat;
}

type Reader = (source: Source) => Problem;

/** Loaded on demand, to keep start-up short. */
const READERS: Readonly<Record<ModelFormat, () => Promise<Reader>>> = {
  json: async () => (source) => parseJsonModel(source.text, source.name),
  ptf: async () => (await import('./ptf/read.js')).readPtf,
  lp: async () => (await import('./lp/read.js')).readLp,
  mps: async () => (await import('./mps/read.js')).readMps,
  'fixed-mps': async () => (await import('./mps/read.js')).readFixedMps,
  cbf: async () => (await import('./cbf/read.js')).readCbf,
};

/** Reads a model from text, or from the bytes of a file, which may be gzip. Throws a `FileError` with line and cause. */
export async function parseModel(input: Uint8Array | string, options: ReadOptions = {}): Promise<Problem> {
  const text = typeof input === 'string' ? tidy(input) : await decodeAll([input], options, WEB_CODECS);
  const name = options.name ?? UNNAMED;
  if (!/\S/.test(text)) throw new FileError(name, undefined, 'the file is empty');
  const format = chooseFormat(name, text, options.format);
  const source = new Source(text, name);
  if (text.includes('\0')) source.fail(text.indexOf('\0'), 'a zero byte shows that this is not text, or is damaged');
  const problem = (await READERS[format]())(source);
  source.report(options.onWarning);
  return problem;
}

function chooseFormat(name: string, text: string, asked: ModelFormat | undefined): ModelFormat {
  if (asked !== undefined) return checkChoice('format', asked, MODEL_FORMATS);
  const format = formatOfName(name) ?? formatOfText(text);
  if (format) return format === 'jsonl' ? 'json' : format;
  throw new FileError(
    name,
    undefined,
    `neither name nor content shows the format; give --format (${MODEL_FORMATS.join(', ')})`,
  );
}
