// `npm run bench`: prints the benchmark tables as Markdown.
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { FEATURES } from 'hullbound';
import { deviceOption, modelsOption, pattern, positive, positiveInteger, runScript, typedPath } from './arguments.js';
import { SOLVERS } from './contest/solvers.js';
import { families } from './families/index.js';
import { loadFamilies } from './families/load.js';
import { describeHardware } from './hardware.js';
import { ablation } from './sections/ablation.js';
import { hardModels } from './sections/hard.js';
import { largeModels } from './sections/large.js';
import { mediumModels } from './sections/medium.js';
import { realModels } from './sections/real.js';
import { scaling } from './sections/scaling.js';
import { scenarios } from './sections/scenarios.js';
import { smallModels } from './sections/small.js';
import { threadScaling } from './sections/threads.js';
import { type Settings, TARGET_SECONDS } from './settings.js';

const SECTIONS: Record<string, [title: string, run: (settings: Settings) => Promise<void>]> = {
  real: ['Real models', realModels],
  small: ['Batches of small models', smallModels],
  medium: ['Batches of medium models', mediumModels],
  large: ['Large models', largeModels],
  scaling: ['Ten times the size', scaling],
  ablation: ['What each part earns', ablation],
  threads: ['Threads', threadScaling],
  scenarios: ['Scenario batches', scenarios],
  hard: ['Single hard models', hardModels],
};

const DEFAULT_SECTIONS: string[] = ['small'];
const QUICK_SECONDS: number = 0.3;
const HARD_MODELS: RegExp = /la01|la03|la05|strip_packing_12/;

interface Options extends Omit<Settings, 'families' | 'allFamilies' | 'deviceLabel'> {
  sections: string[];
  families?: string[];
  quick?: boolean;
}

async function run(options: Options, script: Command): Promise<void> {
  const known = await loadFamilies(options.load);
  const chosen = [...new Set(options.families ?? Object.keys(known))];
  for (const name of chosen) {
    if (!Object.hasOwn(known, name))
      script.error(`error: no family "${name}"; there are ${Object.keys(known).join(', ')}`);
  }
  const hardware = await describeHardware(options.device);
  const seconds = options.quick ? QUICK_SECONDS : options.seconds;
  const allFamilies = chosen.length === Object.keys(known).length;
  const settings = { ...options, families: chosen, allFamilies, seconds, deviceLabel: hardware.label };
  console.log(`## Hardware\n\n${hardware.text}`);
  for (const name of options.sections.includes('all') ? Object.keys(SECTIONS) : options.sections) {
    const [title, section] = SECTIONS[name];
    console.log(`\n## ${title}\n`);
    await section(settings);
  }
}

await runScript(
  new Command('npm run bench --')
    .description('Measure hullbound beside its peers. A wrong answer fails the run; a missed target does not.')
    .addOption(
      new Option('--sections <names...>', 'what to measure')
        .choices([...Object.keys(SECTIONS), 'all'])
        .default(DEFAULT_SECTIONS),
    )
    .option('--families <names...>', `some of ${Object.keys(families).join(', ')}`)
    .option('--load <module>', 'take the families from a module that exports "families"', typedPath)
    .addOption(
      new Option('--parts <names...>', 'what the ablation switches off').choices(FEATURES).default(FEATURES, 'each'),
    )
    .addOption(deviceOption())
    .option('--threads <count>', 'for hullbound and for the peers', positiveInteger, 1)
    .option('--seconds <seconds>', 'the least that a batch takes the best peer', positive, TARGET_SECONDS)
    .addOption(new Option('--quick', `the same as --seconds ${QUICK_SECONDS}`).conflicts('seconds'))
    .option('--instances <folder>', 'holds the hard models and their expected.tsv', typedPath)
    .addOption(
      new Option('--hard <regex>', 'which of them').argParser(pattern).default(HARD_MODELS, HARD_MODELS.source),
    )
    .option('--plot <file>', 'write the ratios to the best peer as an SVG', typedPath)
    .option('--folder <folders...>', 'each holds real models and their models.tsv', (text, before: string[] = []) => [
      ...before,
      typedPath(text),
    ])
    .addOption(modelsOption())
    .addOption(new Option('--solvers <names...>', 'only these, on single models').choices(Object.keys(SOLVERS)))
    .option('--time-limit <seconds>', 'for each single model (default: 10; 30 for large, and 20 for scaling)', positive)
    .option('--jobs <count>', 'how many single models, or families, are measured side by side', positiveInteger, 1)
    .option('--no-cut-off', 'let a peer go on when another has been quicker')
    .option('--raw <file>', 'add each run on a single model to this JSONL file', typedPath, resolve('build/runs.jsonl'))
    .option('--reuse <file>', 'take the times of the solvers that are not run from such a file', typedPath)
    .option('--python <program>', 'one that has highspy, ortools and pyscipopt (default: install them)')
    .action(run),
);
