import { readExpectations, runInstance, shown } from '../instance-run.js';
import { tableHead, tableRow, verdict } from '../markdown.js';
import { commandFlags, type Settings } from '../settings.js';
import { TIER_SECONDS } from '../tiers.js';

/** Single hard models, each to be proved within the time of the `required` tier. */
export async function hardModels(settings: Settings): Promise<void> {
  const { instances } = settings;
  if (!instances) return console.log('Not run: give the folder that holds them with `--instances`.');
  const rows = await readExpectations(instances, settings.hard);
  console.log(tableHead(['Model', 'Objective', 'Bound', 'Nodes', 'Seconds', `Proved in ${TIER_SECONDS} s`]));
  for (const row of rows) {
    const expected = { ...row, tier: 'stretch' as const };
    const { seconds, result, fault } = await runInstance(instances, expected, TIER_SECONDS, commandFlags(settings));
    if (fault || !result) throw new Error(`${row.file}: ${fault ?? 'it is refused'}`);
    const found = [result.objective, result.bound, result.stats.nodes].map(shown);
    console.log(tableRow([row.file, ...found, seconds.toFixed(2), verdict(result.stop === 'proved')]));
  }
}
