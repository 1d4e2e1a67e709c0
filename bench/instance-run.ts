import { readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { readModel, type Result } from 'hullbound';
import { hullbound, withScratch } from './command.js';
import { absoluteGapOf } from './gaps.js';
import { answerFault, type Expectation, parseExpectations, refusalFault, TIER_SECONDS } from './tiers.js';

/** For start-up, reading and stopping on a loaded machine. A process that takes longer has ignored its limit. */
const GRACE_SECONDS: number = 10;

export interface InstanceRun {
  /** Of the whole `solve` process. */
  seconds: number;
  result?: Result;
  /** Why the file misses its tier, if it does. */
  fault?: string;
}

export async function readExpectations(folder: string, filter: RegExp): Promise<Expectation[]> {
  const rows = parseExpectations(await readFile(join(folder, 'expected.tsv'), 'utf8'));
  const chosen = rows.filter(({ file }) => filter.test(file));
  if (chosen.length === 0) throw new Error(`no row of expected.tsv matches ${filter}`);
  return chosen;
}

/** Puts one file through `solve` and its point through `check`. */
export async function runInstance(
  folder: string,
  expected: Expectation,
  timeLimit: number,
  flags: readonly string[],
): Promise<InstanceRun> {
  const path = join(folder, expected.file);
  const args = ['solve', path, '--json', '--quiet', '--time-limit', `${timeLimit}`, ...flags];
  const outcome = await hullbound(args, timeLimit + GRACE_SECONDS);
  const { seconds, exitCode, stdout, stderr } = outcome;
  if (outcome.killed) return { seconds, fault: 'ran past its time limit' };
  if (expected.status === 'refused') return { seconds, fault: refusalFault(basename(path), outcome) };
  if (exitCode !== 0) return { seconds, fault: `exit status ${exitCode}: ${firstLine(stderr)}` };
  const result: Result = JSON.parse(stdout);
  const model = await readModel(path);
  const pointFault = result.objective === null ? undefined : await checkFault(path, stdout);
  const fault = pointFault ?? answerFault(expected, model.sense ?? 'minimize', result, absoluteGapOf(model));
  return { seconds, result, fault };
}

function checkFault(model: string, result: string): Promise<string | undefined> {
  return withScratch(async (folder) => {
    const path = join(folder, 'result.json');
    await writeFile(path, result);
    const { exitCode, stdout, stderr } = await hullbound(['check', model, path], TIER_SECONDS);
    return exitCode === 0 ? undefined : `the point fails its check: ${firstLine(stdout + stderr)}`;
  });
}

function firstLine(text: string): string {
  return text.trim().split('\n')[0];
}

/** A value of a result, short enough for a table. */
export function shown(value: number | null | undefined): string {
  return value == null ? '' : `${Number(value.toPrecision(9))}`;
}
