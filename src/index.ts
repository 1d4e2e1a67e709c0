import { type Library, createLibrary } from './batch/library/library.js';
import { type ModelInput, compile } from './batch/library/models.js';
import { nodeEngines } from './batch/node/platform.js';
import type { JsonModel } from './djc/json/types.js';
import { problemToJson } from './djc/json/write.js';
import { type WriteFileOptions, readProblem, writeProblem } from './io/node/index.js';
import { writeProblemSync } from './io/node/write-sync.js';
import type { ReadOptions } from './io/read.js';

export * from './batch/library/public.js';
export { ClusterError } from './cluster/errors.js';
export type { WriteFileOptions };

export const { solve, solveBatch, solveScenarios, explain, devices }: Library = createLibrary(
  nodeEngines,
  writeProblemSync,
  async (url) => (await import('./cluster/client.js')).redisRunner(url),
);

/** Reads a model file in any format, plain or gzip; `-` is standard input. A fault rejects with a `FileError`. */
export async function readModel(path: string, options: ReadOptions = {}): Promise<JsonModel> {
  return problemToJson(await readProblem(path, options));
}

/** Writes a model in the format of the path's extension. If that fails, a file that was there stays as it was. */
export async function writeModel(model: ModelInput, path: string, options: WriteFileOptions = {}): Promise<void> {
  await writeProblem(compile(model), path, options);
}
