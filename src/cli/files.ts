import { type Stats, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { JobOptions } from '../batch/job.js';
import { RULES, jobOptionsOf } from '../batch/options.js';
import { OptionError } from '../djc/errors.js';
import { FileError } from '../io/errors.js';
import { STANDARD_STREAM, inputName } from '../io/node/files.js';
import { readSolution } from '../io/node/index.js';
import type { SolverFlags } from './flags.js';
import { log, warn } from './terminal.js';

/** Undefined for `-`, and for a path that cannot be reached; reading or writing it will say why. */
export function statOf(path: string): Stats | undefined {
  try {
    return path === STANDARD_STREAM ? undefined : statSync(path);
  } catch {
    return undefined;
  }
}

export function sameFile(a: Stats | undefined, b: Stats | undefined): boolean {
  return !!a && !!b && a.isFile() && a.ino === b.ino && a.dev === b.dev;
}

/** Refuses, before any work is done, outputs that would be lost or would destroy an input. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly (string | undefined)[]): void {
  const taken = new Set<string>();
  for (const output of outputs) {
    if (output === undefined || output === STANDARD_STREAM) continue;
    const target = statOf(output);
    if (target && inputs.some((input) => input !== undefined && sameFile(target, statOf(input)))) {
      throw new OptionError(`${output} is an input, and would be overwritten`);
    }
    if (taken.size === taken.add(resolve(output)).size) throw new OptionError(`${output} is given for two outputs`);
    if (!statOf(resolve(dirname(output)))?.isDirectory()) {
      throw new FileError(output, undefined, 'cannot be written: its folder does not exist');
    }
  }
}

export function refuseSharedInput(paths: readonly (string | undefined)[]): void {
  if (paths.filter((path) => path === STANDARD_STREAM).length > 1) {
    throw new OptionError('standard input (-) can stand for only one file');
  }
}

/** Runs `write`, and logs whether that replaced a file. */
export async function writeAndTell(
  path: string,
  quiet: boolean | undefined,
  write: () => Promise<void>,
): Promise<void> {
  const replaced = statOf(path)?.isFile();
  await write();
  if (!quiet && path !== STANDARD_STREAM) log(`${replaced ? 'Replaced' : 'Wrote'} ${path}`);
}

/** A result or solution file, or a plain object of values. */
async function readStart(path: string): Promise<JobOptions['start']> {
  const json = await readSolution(path, { onWarning: warn });
  const { values } = (json ?? {}) as { values?: unknown };
  const start = typeof values === 'object' ? values : json;
  const [wanted, test] = RULES.start;
  if (test(start)) return start as JobOptions['start'];
  throw new FileError(inputName(path), undefined, `a starting solution must be a result with values, or ${wanted}`);
}

/** The options that the flags give each solve. */
export async function jobOptionsFrom(flags: SolverFlags): Promise<JobOptions> {
  const given = Object.entries(flags).filter(([name]) => Object.hasOwn(RULES, name));
  const start = flags.start === undefined ? undefined : await readStart(flags.start);
  return jobOptionsOf({ ...Object.fromEntries(given), start });
}
