import { problemFromJson } from '../../src/djc/json/read.js';
import { DEFAULT_GAP } from '../../src/djc/options.js';
import { batchOf, sizeBatch, timeFiles } from '../batch.js';
import { compareRuns } from '../cross-check.js';
import { factor, figure, tableHead, tableRow } from '../markdown.js';
import { parameterise } from '../parameterise.js';
import { commandFlags, type Settings } from '../settings.js';

/** The JSONL batch, as a share of the peers' batch time. */
const BATCH_SHARE: number = 0.5;

/** One model with parameters and a CSV of their values, beside the same models written out in full. */
export async function scenarios(settings: Settings): Promise<void> {
  const flags = commandFlags(settings);
  console.log('Models per second of the whole process, on models of one shape.\n');
  console.log(tableHead(['Family', 'Models', 'Parameters', 'JSONL', 'Scenarios', 'Ratio']));
  for (const [name, family] of settings.families) {
    const jsonl = await sizeBatch((count) => batchOf(family, count, 1), flags, BATCH_SHARE * settings.seconds);
    const count = jsonl.models.length;
    const { model, csv } = parameterise(jsonl.models);
    const inputs = { 'model.json': JSON.stringify(model), 'values.csv': csv };
    const { seconds, results } = await timeFiles(inputs, ['model.json', '--scenarios', 'values.csv', ...flags], count);
    const problems = jsonl.models.map((one) => problemFromJson(one));
    compareRuns(problems, [jsonl.results, results], DEFAULT_GAP);
    const rates = [figure(count / jsonl.seconds), figure(count / seconds), factor(jsonl.seconds / seconds)];
    console.log(tableRow([name, `${count}`, `${model.parameters?.length}`, ...rates]));
  }
}
