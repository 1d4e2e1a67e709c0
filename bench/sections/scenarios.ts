import { batchOf, sizeBatch, timeBatch, timeFiles } from '../batch.js';
import { compareRuns } from '../cross-check.js';
import { eachFamily } from '../each-family.js';
import type { Family } from '../families/index.js';
import { shuffled } from '../families/shuffle.js';
import { DEFAULT_GAP } from '../gaps.js';
import { factor, figure, tableHead, tableRow } from '../markdown.js';
import { parameterise } from '../parameterise.js';
import { commandFlags, type Settings } from '../settings.js';
import { meanLine } from '../targets.js';

/** The JSONL batch, as a share of the peers' batch time. */
const BATCH_SHARE: number = 0.5;

const TARGET: number = 1.5;

interface Outcome {
  cells: string[];
  gain: number;
}

export async function measureFamily(family: Family, settings: Settings): Promise<Outcome> {
  const flags = commandFlags(settings);
  const jsonl = await sizeBatch((count) => batchOf(family, count, 1), flags, BATCH_SHARE * settings.seconds);
  const { models } = jsonl;
  const { model, csv } = parameterise(models);
  const inputs = { 'model.json': JSON.stringify(model), 'values.csv': csv };
  const table = await timeFiles(inputs, ['model.json', '--scenarios', 'values.csv', ...flags], models.length);
  const unshared = await timeBatch(models.map(shuffled), flags);
  compareRuns(models, [jsonl.results, table.results], DEFAULT_GAP);
  // A shuffled model numbers its disjunctions differently.
  const renumbered = unshared.results.map((result) => ({ ...result, activeTerms: null }));
  compareRuns(models, [renumbered, table.results], DEFAULT_GAP);
  const rates = [unshared, jsonl, table].map(({ seconds }) => figure(models.length / seconds));
  const gain = unshared.seconds / table.seconds;
  return { cells: [`${models.length}`, `${model.parameters?.length}`, ...rates, factor(gain)], gain };
}

/** One model with parameters and a CSV of their values, beside the same models written out in full. */
export async function scenarios(settings: Settings): Promise<void> {
  console.log(
    'Models per second of the whole process, on models of one shape. In shuffled JSONL each model has its own ' +
      'order of variables, rows and disjunctions, which leaves no shared structure to find.\n',
  );
  console.log(tableHead(['Family', 'Models', 'Parameters', 'Shuffled JSONL', 'JSONL', 'Scenarios', 'Over shuffled']));
  const outcomes = await eachFamily<Outcome>(import.meta.url, settings, ({ cells }, name) =>
    console.log(tableRow([name, ...cells])),
  );
  const gains = outcomes.map(({ gain }) => gain);
  console.log(meanLine('Geometric mean', gains, TARGET, settings));
}
