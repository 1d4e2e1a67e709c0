import { readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../batch/job.js';
import { ModelError } from '../djc/errors.js';
import { parameterNames } from '../djc/parameters.js';
import type { Problem } from '../djc/problem.js';
import { FileError } from '../io/errors.js';
import { type ModelFormat, formatOfName } from '../io/formats.js';
import { STANDARD_STREAM, explained, fileChunks, inputName } from '../io/node/files.js';
import { readLines, readScenarios, readText } from '../io/node/index.js';
import { sameFile, statOf } from './files.js';
import type { InputFlags } from './flags.js';
import { warn } from './terminal.js';

export type BatchInputFlags = InputFlags<ModelFormat | 'jsonl'>;

/** One whole object on the first line and the start of another on the next: JSONL under some other name. */
const LINES_OF_JSON: RegExp = /^\s*\{.*\}[ \t]*\n\s*\{/;

/** The model files under a folder, in the order of their names. Hidden files and other extensions are left out. */
function* filesUnder(folder: string, visited: Set<string>): Generator<string> {
  let names: string[];
  try {
    // A link may lead back to a folder above.
    if (visited.size === visited.add(realpathSync(folder)).size) return;
    names = readdirSync(folder).toSorted();
  } catch (error) {
    throw explained(error, folder, 'read');
  }
  for (const name of names) {
    const path = join(folder, name);
    if (name.startsWith('.')) continue;
    if (statOf(path)?.isDirectory()) yield* filesUnder(path, visited);
    else if (formatOfName(name)) yield path;
  }
}

/** The inputs with each folder replaced by its files, other than the output. */
export async function listFiles(inputs: readonly string[], out: string | undefined): Promise<string[]> {
  // With nothing to read this is a slip, and no output should be begun. The read says what is wrong.
  if (!inputs.some((input) => input === STANDARD_STREAM || statOf(input))) await readText(inputs[0]);
  const output = out === undefined ? undefined : statOf(out);
  return inputs.flatMap((input) => {
    if (!statOf(input)?.isDirectory()) return [input];
    const files = [...filesUnder(input, new Set())].filter((file) => !output || !sameFile(output, statOf(file)));
    if (files.length > 0) return files;
    throw new FileError(input, undefined, 'this folder has no .json, .jsonl, .ptf, .lp, .mps or .cbf file');
  });
}

/** A pipe has no name to go by, and is taken for JSONL. */
function isStream(path: string, format: BatchInputFlags['format']): boolean {
  const known = format ?? formatOfName(path);
  return known ? known === 'jsonl' : path === STANDARD_STREAM || statOf(path)?.isFile() === false;
}

/** A job for each model of the files. A file that cannot be read, or read on, is one failed job. */
export async function* fileJobs(
  files: readonly string[],
  { format, encoding, set: values }: BatchInputFlags,
): AsyncGenerator<Job> {
  const options = { encoding, onWarning: warn };
  for (const path of files) {
    const file = inputName(path);
    try {
      if (!isStream(path, format)) {
        const text = await readText(path, options);
        if (format || !LINES_OF_JSON.test(text)) {
          yield { kind: 'file', text, file, format: format as ModelFormat | undefined, values };
          continue;
        }
      }
      for await (const { text, number } of readLines(path, options))
        yield { kind: 'line', text, file, line: number, values };
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      yield { kind: 'error', message: error.message, file };
    }
  }
}

export function scenarioJobs(path: string, base: Problem, { encoding }: BatchInputFlags): AsyncGenerator<Job> {
  const parameters = parameterNames(base);
  if (parameters.length === 0) throw new ModelError('the model has no parameters for --scenarios to set');
  return (async function* (): AsyncGenerator<Job> {
    for await (const row of readScenarios(path, parameters, { encoding, onWarning: warn })) {
      if (row.error) yield { kind: 'error', message: row.error.message, name: row.label };
      else yield { kind: 'scenario', values: row.values, name: row.label };
    }
  })();
}

/** How many lines the file has, without decoding it; NaN where that cannot be told, or would use the input up. */
export async function countLines(path: string): Promise<number> {
  if (!statOf(path)?.isFile() || /\.gz$/i.test(path)) return NaN;
  let lines = 0;
  let open = false;
  for await (const chunk of fileChunks(path, false)) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    open = chunk.at(-1) !== 10;
  }
  return lines + Number(open);
}

/** About how many models the files hold, for the progress bar. */
export async function countModels(files: readonly string[], { format }: BatchInputFlags): Promise<number> {
  let total = 0;
  for (const path of files) total += isStream(path, format) ? await countLines(path) : 1;
  return total;
}
