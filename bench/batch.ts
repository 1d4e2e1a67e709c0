import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { JsonModel, Result } from 'hullbound';
import { hullbound, withScratch } from './command.js';
import type { Family, FamilyModel } from './families/index.js';
import { times } from './families/random.js';

/** How many shapes a batch mixes. They alternate, so neighbours never share one. */
export const SHAPES: number = 4;

const FIRST_DRAW: number = 900;

export function memberOf(family: Family, index: number, shapes: number = SHAPES): FamilyModel {
  return family(1 + (index % shapes), FIRST_DRAW + index);
}

/** The first `count` models of a family's benchmark sequence. */
export function batchOf(family: Family, count: number, shapes: number = SHAPES): FamilyModel[] {
  return times(count, (index) => memberOf(family, index, shapes));
}

export interface BatchRun {
  /** Of the whole process, start-up and file reading included. */
  seconds: number;
  results: Result[];
}

/** Far beyond any run that works, so that a hang ends the benchmark. */
const HANG_SECONDS: number = 600;

class CutOff extends Error {}

/** Times `hullbound batch`. `files` gives the text of its inputs by the names that stand for them in `args`. */
export function timeFiles(
  files: Record<string, string>,
  args: readonly string[],
  count: number,
  deadline: number = HANG_SECONDS,
): Promise<BatchRun> {
  return withScratch(async (folder) => {
    for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
    const placed = args.map((arg) => (Object.hasOwn(files, arg) ? join(folder, arg) : arg));
    const { seconds, exitCode, killed, stdout, stderr } = await hullbound(['batch', ...placed], deadline);
    if (killed) throw new CutOff(`hullbound batch did not solve ${count} models in ${deadline} s`);
    const lines = stdout.split('\n').filter(Boolean);
    if (exitCode !== 0 || lines.length !== count) {
      const cause = lines.find((line) => line.includes('"status":"error"')) ?? stderr.trim();
      throw new Error(`hullbound batch gave ${lines.length} of ${count} results and exit status ${exitCode}: ${cause}`);
    }
    return { seconds, results: lines.map((line) => JSON.parse(line)) };
  });
}

export function timeBatch(
  models: readonly JsonModel[],
  flags: readonly string[],
  deadline?: number,
): Promise<BatchRun> {
  const text = models.map((model) => `${JSON.stringify(model)}\n`).join('');
  return timeFiles({ 'models.jsonl': text }, ['models.jsonl', ...flags], models.length, deadline);
}

/** For a run that may well miss its deadline. */
export async function unlessCutOff(run: Promise<BatchRun>): Promise<BatchRun | undefined> {
  try {
    return await run;
  } catch (error) {
    if (error instanceof CutOff) return undefined;
    throw error;
  }
}

const FIRST_COUNT: number = 16;

/** Start-up hides the rate of a short run, so a batch is grown in steps, and past what the last rate asks for. */
const LARGEST_GROWTH: number = 12;
const OVERSHOOT: number = 1.6;

/** Grows a batch until the command takes at least `seconds` on it, and returns that run. */
export async function sizeBatch(
  make: (count: number) => FamilyModel[],
  flags: readonly string[],
  seconds: number,
): Promise<BatchRun & { models: FamilyModel[] }> {
  for (let count = FIRST_COUNT; ;) {
    const models = make(count);
    const run = await timeBatch(models, flags);
    if (run.seconds >= seconds) return { ...run, models };
    count = Math.ceil(count * Math.min(LARGEST_GROWTH, (OVERSHOOT * seconds) / run.seconds));
  }
}
