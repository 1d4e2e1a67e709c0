// What a batch is to solve.
import type { Job } from '../batch/job.js';
import { problemOf } from '../batch/run/session.js';
import { HullboundError, quote } from '../djc/errors.js';
import type { Problem } from '../djc/problem.js';
import { readProblem } from '../io/node/index.js';
import type { Setting } from '../report/scenarios.js';
import { type BatchInputFlags, countLines, countModels, fileJobs, listFiles, scenarioJobs } from './inputs.js';
import { type ParameterFlags, withParameters } from './parameters.js';
import { warn } from './terminal.js';

/** How many bad models may stand before the one that names a table's columns. */
const LOOK_AHEAD: number = 1000;

export interface WorkFlags extends BatchInputFlags {
  scenarios?: string;
  out?: string;
}

export interface Work {
  /** Every file that the jobs come from. */
  readonly files: readonly string[];
  readonly jobs: AsyncGenerator<Job>;
  /** The model of a batch of scenarios. */
  readonly base?: Problem;
  /** After `lookAhead`: that model, or else the first that can be read. */
  readonly first?: Problem;
  /** After `lookAhead`: the parameters that the scenarios set. */
  readonly parameters?: readonly string[];
  estimateCount(): Promise<number>;
}

export async function findWork(inputs: readonly string[], flags: WorkFlags): Promise<Work> {
  const { scenarios, format, encoding } = flags;
  if (scenarios === undefined) {
    const files = await listFiles(inputs, flags.out);
    return { files, jobs: fileJobs(files, flags), estimateCount: () => countModels(files, flags) };
  }
  const options = { format: format === 'jsonl' ? 'json' : format, encoding, onWarning: warn };
  const base = withParameters(await readProblem(inputs[0], options), flags);
  const estimateCount = async (): Promise<number> => (await countLines(scenarios)) - 1;
  return { files: [inputs[0], scenarios], jobs: scenarioJobs(scenarios, base, flags), base, estimateCount };
}

/** A table of scenarios has one number in a cell. */
export const settingOf = (job: Job): Setting | undefined =>
  job.kind === 'scenario' ? (job.values as Setting) : undefined;

/** The same work, with what its first good job shows. */
export async function lookAhead(work: Work, { set = {} }: ParameterFlags): Promise<Work> {
  const seen: Job[] = [];
  let first: Problem | undefined;
  while (!first && seen.length < LOOK_AHEAD) {
    const { done, value: job } = await work.jobs.next();
    if (done) break;
    seen.push(job);
    // Its warnings, or its fault, are told when it is solved.
    first = await problemOf(job, work.base, () => {}).catch((error: unknown) => {
      if (error instanceof HullboundError) return undefined;
      throw error;
    });
  }
  const parameters = Object.keys((first && settingOf(seen.at(-1)!)) ?? {});
  const twice = parameters.find((name) => Object.hasOwn(set, name) || Object.hasOwn(set, name.replace(/\[.*/, '')));
  if (twice !== undefined) warn(`the scenarios set ${quote(twice)} too, and their values replace that of --set`);
  async function* jobs(): AsyncGenerator<Job> {
    yield* seen.splice(0);
    yield* work.jobs;
  }
  return { ...work, jobs: jobs(), first: work.base ?? first, parameters };
}
