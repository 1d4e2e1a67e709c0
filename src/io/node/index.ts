import type { Problem } from '../../djc/problem.js';
import type { Result } from '../../djc/result.js';
import type { Scenario } from '../csv/scenarios.js';
import { formatToWrite, type ModelFormat } from '../formats.js';
import { parseModel, type ReadOptions } from '../read.js';
import { formatSolution, solutionFormatOf } from '../solution.js';
import { decodeAll, decodeRaw, type TextOptions } from '../text/decode.js';
import { lineGroups, type Line } from '../text/lines.js';
import type { WriteOptions } from '../write.js';
import { NODE_CODECS } from './codecs.js';
import { fileChunks, inputName, writeText } from './files.js';

export interface WriteFileOptions extends WriteOptions {
  /** By default from the extension. */
  format?: ModelFormat;
}

/** The text of a file, or of standard input for `-`: decompressed, decoded, and with LF line ends. */
export function readText(path: string, options: TextOptions = {}): Promise<string> {
  return decodeAll(fileChunks(path, true), named(path, options), NODE_CODECS);
}

/** Reads a model from a file, or from standard input for `-`. Throws a `FileError` with line and cause. */
export async function readProblem(path: string, options: ReadOptions = {}): Promise<Problem> {
  return parseModel(await readText(path, options), named(path, options));
}

/** Streams JSONL from a file, or from standard input for `-`, without its blank lines and its `#` and `//` comments. */
export async function* readLines(path: string, options: TextOptions = {}): AsyncGenerator<Line> {
  for await (const group of lineGroups(fileChunks(path, false), named(path, options), NODE_CODECS)) {
    for (const line of group) if (!/^\s*(?:#|\/\/)/.test(line.text)) yield line;
  }
}

/** Streams the scenarios of a CSV file whose header names some of `parameters`. A bad row is a scenario with `error`. */
export async function* readScenarios(
  path: string,
  parameters: readonly string[],
  options: TextOptions = {},
): AsyncGenerator<Scenario> {
  const { scenariosOf } = await import('../csv/scenarios.js');
  const textOptions = named(path, options);
  yield* scenariosOf(lineGroups(fileChunks(path, false), textOptions, NODE_CODECS), parameters, textOptions);
}

/** Writes a model to a file, or to standard output for `-`. If it fails, a file that was there stays as it was. */
export async function writeProblem(problem: Problem, path: string, options: WriteFileOptions = {}): Promise<void> {
  const { modelPieces } = await import('../writers.js');
  await writeText(path, modelPieces(problem, formatToWrite(path, options.format), options));
}

/** Reads what `writeSolution`, cbc, HiGHS or SCIP wrote: JSON as it is, and all else as `{ values, objective? }`. */
export async function readSolution(path: string, options: TextOptions = {}): Promise<unknown> {
  const { parseSolution } = await import('../solutions/read.js');
  const text = await decodeRaw(fileChunks(path, true), named(path, options), NODE_CODECS);
  return parseSolution(text, options.name ?? inputName(path));
}

/** Writes a result as JSON, CSV or .sol, by the extension. */
export async function writeSolution(result: Result, path: string): Promise<void> {
  await writeText(path, [formatSolution(result, solutionFormatOf(path))]);
}

function named<T extends TextOptions>(path: string, options: T): T {
  return { ...options, name: options.name ?? inputName(path) };
}
