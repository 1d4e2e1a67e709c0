// `npm run instances -- FOLDER`: runs a folder of models against its expected.tsv.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { deviceOption, pattern, positive, runScript, typedPath } from './arguments.js';
import { readExpectations, runInstance, shown } from './instance-run.js';
import { tableHead, tableRow } from './markdown.js';

/** With `--quick`, larger files are left out, and rows that need not be solved get only a short run. */
const QUICK_BYTES: number = 20_000;
const QUICK_SECONDS: number = 1;

interface Options {
  device: string;
  exact?: string;
  timeLimit?: number;
  filter?: RegExp;
  quick?: boolean;
}

async function run(folder: string, { device, exact, timeLimit, filter = /^/, quick }: Options): Promise<void> {
  const all = await readExpectations(folder, filter);
  const rows = all.filter(({ file }) => !quick || statSync(join(folder, file)).size <= QUICK_BYTES);
  if (rows.length === 0) throw new Error('every matching file is too large for --quick');
  const flags = ['--device', device, ...(exact ? ['--exact', exact] : [])];
  let misses = 0;
  console.log(tableHead(['File', 'Tier', 'Status', 'Objective', 'Bound', 'Expected', 'Nodes', 'Seconds', 'Verdict']));
  for (const expected of rows) {
    const { file, tier } = expected;
    const limit = Math.min(timeLimit ?? expected.seconds, quick && tier !== 'required' ? QUICK_SECONDS : Infinity);
    const { seconds, result, fault } = await runInstance(folder, expected, limit, flags);
    if (fault) misses++;
    const found = [result?.status ?? 'no result', shown(result?.objective), shown(result?.bound)];
    const known = shown(expected.objective) || (expected.status ?? '');
    const effort = [shown(result?.stats.nodes), seconds.toFixed(2)];
    console.log(tableRow([file, tier, ...found, known, ...effort, fault ? `**MISS**: ${fault}` : 'ok']));
  }
  console.log(`\n${rows.length - misses} of ${rows.length} files meet their tier.`);
  if (misses > 0) process.exitCode = 1;
}

await runScript(
  new Command('npm run instances --')
    .description('Solve the files of a folder with the hullbound command, and hold each to its row of expected.tsv.')
    .argument('<folder>', 'holds expected.tsv, with the columns file, status, objective and perhaps tier', typedPath)
    .addOption(deviceOption())
    .addOption(new Option('--exact <name>', 'the exact engine').choices(['glpk', 'highs']))
    .option('--time-limit <seconds>', 'for each file (default: 60, or 10 in a table without tiers)', positive)
    .option('--filter <regex>', 'only the paths that match', pattern)
    .option('--quick', `only files up to ${QUICK_BYTES} bytes, and ${QUICK_SECONDS} s for those that are not required`)
    .action(run),
);
