import { createHash } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { OptionError } from '../djc/errors.js';
import type { BatchResult } from '../djc/result.js';
import { FileError } from '../io/errors.js';
import { fileChunks, inputName, writeText } from '../io/node/files.js';
import { statOf } from './files.js';
import { FileSink } from './output.js';
import type { ResultFormat } from './result-format.js';

/** What a run's results depend on. It is kept beside the output, as JSON, in a file of this name plus `.resume`. */
interface Fingerprint {
  readonly version: 1;
  /** By the name of the flag; absent for the default. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The hash is null for a file that could not be read. */
  readonly inputs: readonly { readonly path: string; readonly sha256: string | null }[];
}

export interface OutputRequest {
  readonly path: string;
  readonly mode: 'new' | 'resume' | 'overwrite';
  readonly inputs: readonly string[];
  /** All that changes results. */
  readonly options: object;
  readonly format: ResultFormat;
  /** Called for each result that is kept from an earlier run. */
  readonly onKept: (result: BatchResult) => Promise<void>;
}

const START_AGAIN: string = 'give --overwrite to start again, or another --out';
const LF: number = 10;
/** Without it, Excel reads a file in the system's code page. */
const BYTE_ORDER_MARK: string = '\uFEFF';

async function hashOf(path: string): Promise<string | null> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of fileChunks(path, false)) hash.update(chunk);
  } catch {
    return null;
  }
  return hash.digest('hex');
}

async function fingerprintOf({ inputs, options }: OutputRequest): Promise<Fingerprint> {
  const hashed = [];
  for (const path of inputs) hashed.push({ path: inputName(path), sha256: await hashOf(path) });
  const flags = Object.entries(options)
    .filter(([, value]) => value !== undefined && value !== Infinity)
    .map(([name, value]) => [`--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`, value]);
  return { version: 1, options: Object.fromEntries(flags), inputs: hashed };
}

function readFingerprint(path: string): Fingerprint | undefined {
  try {
    const json = JSON.parse(readFileSync(path, 'utf8')) as Fingerprint;
    return json.version === 1 && json.options && json.inputs.every((input) => input.path) ? json : undefined;
  } catch {
    return undefined;
  }
}

/** The first thing that is not as it was, in words. */
function difference(before: Fingerprint, now: Fingerprint): string | undefined {
  if (before.inputs.length !== now.inputs.length) {
    return `the input has changed: the number of files was ${before.inputs.length} and is now ${now.inputs.length}`;
  }
  const changed = now.inputs.find(({ sha256 }, at) => sha256 !== before.inputs[at].sha256);
  if (changed) return `the input ${changed.path} has changed`;
  for (const flag of Object.keys({ ...before.options, ...now.options })) {
    const [was, is] = [before, now].map(({ options }) => JSON.stringify(options[flag]) ?? 'not given');
    if (was !== is)
      return `the options have changed: ${flag} ${flag === '--start' ? 'differs' : `was ${was} and is now ${is}`}`;
  }
  return undefined;
}

/** The lines that have their line end, each with it. */
async function* wholeLines(path: string): AsyncGenerator<Buffer> {
  let open: Uint8Array[] = [];
  for await (const chunk of fileChunks(path, false)) {
    let from = 0;
    for (let end = chunk.indexOf(LF); end >= 0; end = chunk.indexOf(LF, from)) {
      yield Buffer.concat([...open, chunk.subarray(from, (from = end + 1))]);
      open = [];
    }
    open.push(chunk.subarray(from));
  }
}

interface StoredRecord {
  readonly text: string;
  /** The number of its first line, and the offset in bytes of the next record. */
  readonly line: number;
  readonly end: number;
}

async function* wholeRecords({ path, format }: OutputRequest): AsyncGenerator<StoredRecord> {
  let [text, line, lines, end] = ['', 1, 0, 0];
  let open = false;
  for await (const bytes of wholeLines(path)) {
    const part = bytes.toString();
    text += part;
    lines++;
    end += bytes.length;
    if (format.spansCell(part)) open = !open;
    if (open) continue;
    yield { text: text.slice(0, -1), line, end };
    [text, line] = ['', lines + 1];
  }
}

/** Reads the finished results, up to a torn last record or a model that was interrupted, and gives their bytes. */
async function readFinished(request: OutputRequest): Promise<number> {
  const { path, format, onKept } = request;
  const refusal = (line: number, wanted: string): FileError =>
    new FileError(path, line, `cannot resume, as this is not ${wanted}; ${START_AGAIN}`);
  let bytes = 0;
  let index = 0;
  let torn: number | undefined;
  for await (const { text, line, end } of wholeRecords(request)) {
    if (line === 1 && format.header !== undefined) {
      if (text !== BYTE_ORDER_MARK + format.header) throw refusal(line, 'the header that was written');
      bytes = end;
      continue;
    }
    const result = format.read(text);
    if (torn || (result && (result.index !== index || typeof result.status !== 'string'))) {
      throw refusal(torn ?? line, `the result of model ${index}`);
    }
    if (!result) {
      torn = line;
      continue;
    }
    if (result.status !== 'error' && result.stop === 'aborted') break;
    await onKept(result);
    bytes = end;
    index++;
  }
  return bytes;
}

function openAt({ path, format: { header } }: OutputRequest, bytes: number): FileSink {
  const sink = new FileSink(path, bytes);
  if (bytes === 0 && header !== undefined) sink.write(`${sink.regular ? BYTE_ORDER_MARK : ''}${header}\n`);
  return sink;
}

/** Opens the file of `--out`, for a new run or after the results that an earlier run of the same work has left. */
export async function openOutput(request: OutputRequest): Promise<FileSink> {
  const { path, mode, inputs } = request;
  const record = `${path}.resume`;
  const existing = statOf(path);
  // A pipe cannot be read once for its hash and again for its models.
  const pipe = inputs.find((input) => input === '-' || statOf(input)?.isFile() === false);
  if (mode === 'resume' && pipe !== undefined) {
    throw new OptionError(`--resume cannot tell whether ${inputName(pipe)} has changed; save the models to a file`);
  }
  if (existing && !existing.isFile()) {
    if (mode === 'resume') throw new OptionError(`--resume needs --out to be a file, which ${path} is not`);
    return openAt(request, 0);
  }
  const hasResults = !!existing?.size;
  if (hasResults && mode === 'new') {
    throw new FileError(
      path,
      undefined,
      'this file exists; give --resume to go on with it, or --overwrite to replace it',
    );
  }
  const now = pipe === undefined ? await fingerprintOf(request) : undefined;
  if (hasResults && mode === 'resume') {
    const before = readFingerprint(record);
    const obstacle = before ? difference(before, now!) : `${record}, which records the input, is missing or damaged`;
    if (obstacle) throw new FileError(path, undefined, `cannot resume, as ${obstacle}; ${START_AGAIN}`);
    return openAt(request, await readFinished(request));
  }
  // Emptied first, so that a kill in between never leaves old results under a new fingerprint.
  const sink = openAt(request, 0);
  if (now) await writeText(record, [`${JSON.stringify(now)}\n`]);
  else rmSync(record, { force: true });
  return sink;
}
