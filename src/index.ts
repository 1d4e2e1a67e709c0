import { type Library, createLibrary } from './batch/library/library.js';
import { type ModelInput, compile } from './batch/library/models.js';
import { nodeEngines } from './batch/node/platform.js';
import { localRunner } from './batch/node/threaded.js';
import type { JsonModel } from './djc/json/types.js';
import { problemToJson } from './djc/json/write.js';
import { type WriteFileOptions, readProblem, writeProblem } from './io/node/index.js';
import { writeProblemSync } from './io/node/write-sync.js';
import type { ReadOptions } from './io/read.js';

export * from './batch/library/public.js';
export { ClusterError } from './cluster/errors.js';
export type { WriteFileOptions };

// These are described in `Library`. The tag has the API reference list them as functions.
const library: Library = createLibrary(nodeEngines, writeProblemSync, async ({ redis, threads }) =>
  redis === undefined ? localRunner(nodeEngines, threads) : (await import('./cluster/client.js')).redisRunner(redis),
);

/** @function */
export const solve: Library['solve'] = library.solve;
/** @function */
export const solveBatch: Library['solveBatch'] = library.solveBatch;
/** @function */
export const solveScenarios: Library['solveScenarios'] = library.solveScenarios;
/** @function */
export const explain: Library['explain'] = library.explain;
/** @function */
export const devices: Library['devices'] = library.devices;

/** Reads a model file in any format, plain or gzip; `-` is standard input. A fault rejects with a `FileError`. */
export async function readModel(path: string, options: ReadOptions = {}): Promise<JsonModel> {
  return problemToJson(await readProblem(path, options));
}

/** Writes a model in the format of the path's extension. If that fails, a file that was there stays as it was. */
export async function writeModel(model: ModelInput, path: string, options: WriteFileOptions = {}): Promise<void> {
  await writeProblem(compile(model), path, options);
}
