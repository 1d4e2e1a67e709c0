import { type CheckReport, checkResult } from '../../djc/check.js';
import { ModelError, describeValue } from '../../djc/errors.js';
import { problemFromJson } from '../../djc/json/read.js';
import type { JsonModel } from '../../djc/json/types.js';
import { problemToJson } from '../../djc/json/write.js';
import { Model } from '../../djc/api/model.js';
import type { Problem } from '../../djc/problem.js';
import type { Result } from '../../djc/result.js';
import type { ModelFormat } from '../../io/formats.js';
import { type ReadOptions, parseModel as parseProblem } from '../../io/read.js';
import { type WriteOptions, formatModel as formatProblem } from '../../io/write.js';

/** A model built in code, or one in the JSON format. */
export type ModelInput = Model | JsonModel;

export function compile(model: ModelInput): Problem {
  return model instanceof Model ? model.compile() : problemFromJson(model);
}

/** Verifies a result's point, objective and active terms against a model, in f64. It does not verify optimality. */
export function check(model: ModelInput, result: Pick<Result, 'values'> & Partial<Result>): CheckReport {
  return checkResult(compile(model), result);
}

/** Reads a model from text or from the bytes of a file, in any format. A fault rejects with a `FileError`. */
export async function parseModel(input: string | Uint8Array, options: ReadOptions = {}): Promise<JsonModel> {
  if (typeof input !== 'string' && !(input instanceof Uint8Array)) {
    throw new ModelError(`expected a string or a Uint8Array, found ${describeValue(input)}`, 'parseModel');
  }
  return problemToJson(await parseProblem(input, options));
}

/** A model as the text of a file. */
export async function formatModel(model: ModelInput, format: ModelFormat, options: WriteOptions = {}): Promise<string> {
  return formatProblem(compile(model), format, options);
}
