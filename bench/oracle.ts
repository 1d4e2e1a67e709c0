// `npm run oracle`: solves seeded tiny models and holds each answer to exact rational enumeration.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { type BatchResult, type Device, solve, solveBatch } from 'hullbound';
import { deviceOption, positive, positiveInteger, runScript, typedPath } from './arguments.js';
import { tableHead, tableRow } from './markdown.js';
import { enumerate } from './oracle/enumerate.js';
import { judge } from './oracle/judge.js';
import type { TinyModel } from './oracle/model.js';
import { type Kind, KINDS, tinyModel } from './oracle/models.js';

interface Options {
  count: number;
  seed: number;
  device: Device;
  kinds: Kind[];
  threads: number;
  timeLimit: number;
  single?: boolean;
  keep: string;
}

const OUTCOMES = ['optimal', 'infeasible', 'unbounded', 'numerics', 'stopped', 'wrong'] as const;
type Outcome = (typeof OUTCOMES)[number];

/** Of each outcome of each kind. A broken build would otherwise fill the folder. */
const MOST_KEPT: number = 25;

function outcomeOf(model: TinyModel, result: BatchResult): [outcome: Outcome, complaint?: string] {
  if (result.status === 'error') return ['wrong', result.message];
  const fault = judge(model, enumerate(model), result);
  if (fault) return ['wrong', `${fault.kind}: ${fault.message}`];
  if (result.status !== 'feasible' && result.status !== 'unknown') return [result.status];
  return [result.stop === 'numerics' ? 'numerics' : 'stopped', `${result.status} at ${result.stop}`];
}

async function run({ count, seed, device, kinds, threads, timeLimit, single, keep }: Options): Promise<void> {
  const modelAt = (index: number): TinyModel => tinyModel(kinds[index % kinds.length], seed, index);
  function* models(): Generator<TinyModel> {
    for (let index = 0; index < count; index++) yield modelAt(index);
  }
  async function* oneByOne(): AsyncGenerator<BatchResult> {
    for (let index = 0; index < count; index++) {
      const failure = (error: Error): { status: 'error'; message: string } => ({
        status: 'error',
        message: `${error}`,
      });
      yield { index, ...(await solve(modelAt(index), { device, timeLimit }).catch(failure)) };
    }
  }
  const counts = kinds.map(() => OUTCOMES.map(() => 0));
  let judging = 0;
  for await (const result of single ? oneByOne() : solveBatch(models(), { device, threads, timeLimit })) {
    const started = performance.now();
    const model = modelAt(result.index);
    const [outcome, complaint] = outcomeOf(model, result);
    judging += performance.now() - started;
    const seen = ++counts[result.index % kinds.length][OUTCOMES.indexOf(outcome)];
    if (!complaint || seen > MOST_KEPT) continue;
    const path = join(keep, outcome, `${model.name}.json`);
    mkdirSync(join(keep, outcome), { recursive: true });
    writeFileSync(path, `${JSON.stringify(model)}\n`);
    console.error(`${path}: ${complaint}`);
  }
  const totals = OUTCOMES.map((_, k) => counts.reduce((sum, row) => sum + row[k], 0));
  console.log(tableHead(['Kind', ...OUTCOMES]));
  [...counts, totals].forEach((row, k) => console.log(tableRow([kinds[k] ?? 'all', ...row.map(String)])));
  const [wrong, numerics] = (['wrong', 'numerics'] as const).map((outcome) => totals[OUTCOMES.indexOf(outcome)]);
  console.log(`\nOf ${count} models on ${device}, ${wrong} are wrong and ${numerics} end in numerics.`);
  console.log(`Making and judging a model took ${(judging / count).toFixed(2)} ms.`);
  if (wrong > 0) process.exitCode = 1;
}

await runScript(
  new Command('npm run oracle --')
    .description(
      'Hold the answers for tiny, shifted and rescaled models to exact enumeration. A wrong one fails the run.',
    )
    .option('--count <models>', 'how many', positiveInteger, 2000)
    .option('--seed <number>', 'which', positiveInteger, 1)
    .addOption(deviceOption())
    .addOption(
      new Option('--kinds <names...>', 'taken in turn').choices(Object.keys(KINDS)).default(Object.keys(KINDS)),
    )
    .option('--threads <count>', 'of the batch', positiveInteger, 1)
    .option('--single', 'call solve for each model, and not solveBatch')
    .option('--time-limit <seconds>', 'for each model', positive, 5)
    .option('--keep <folder>', 'for the models that are wrong or unproved', typedPath, resolve('build/oracle'))
    .action(run),
);
