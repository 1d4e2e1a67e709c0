// `npm run models -- SET FOLDER`: writes generated models as a folder for the section `real`.
import { existsSync, readdirSync } from 'node:fs';
import { Argument, Command } from 'commander';
import { modelsOption, positiveInteger, runScript, typedPath } from './arguments.js';
import { type Made, matching, writeFolder } from './contest/folder.js';
import { type SetName, SETS } from './sets.js';

function run(set: SetName, folder: string, { seed, models }: { seed: number; models: RegExp }): void {
  if (existsSync(folder) && readdirSync(folder).length > 0)
    throw new Error(`${folder} is not empty; name a new folder`);
  const chosen = matching<Made>(SETS[set](seed), models);
  writeFolder(folder, chosen);
  console.log(`Wrote ${chosen.length} models to ${folder}`);
}

await runScript(
  new Command('npm run models --')
    .description('Write a set of generated models, for npm run bench -- --sections real --folder FOLDER.')
    .addArgument(new Argument('<set>', 'which kinds').choices(Object.keys(SETS)))
    .argument('<folder>', 'a new or empty one', typedPath)
    .option('--seed <number>', 'of the first model of each kind; another gives fresh models', positiveInteger, 1)
    .addOption(modelsOption())
    .action(run),
);
