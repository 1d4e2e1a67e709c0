import { FEATURES } from '../../src/djc/options.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { DEFAULT_GAP } from '../../src/djc/options.js';
import { batchOf, sizeBatch, timeBatch, unlessCutOff } from '../batch.js';
import { compareRuns } from '../cross-check.js';
import { factor, figure, tableHead, tableRow } from '../markdown.js';
import { commandFlags, type Settings } from '../settings.js';

/** The full solver's batch, as a share of the peers' batch time: long enough that start-up is a small part. */
const BATCH_SHARE: number = 0.4;

/** A variant is cut off at this multiple of the full solver's time. */
const CUTOFF: number = 4;

/** What each part of the solver earns: the same batch with that part switched off. */
export async function ablation(settings: Settings): Promise<void> {
  const flags = commandFlags(settings);
  const variants = [
    ...FEATURES.map((feature) => ({ title: `No \`${feature}\``, flags: [...flags, '--disable', feature] })),
    { title: '`--device exact`', flags: commandFlags({ ...settings, device: 'exact' }) },
  ];
  console.log(
    'Time of the whole process, as a multiple of that with every part on. Above 1×, the part earns its place.\n',
  );
  console.log(tableHead(['Family', 'Models', 'Models per second', ...variants.map(({ title }) => title)]));
  for (const [name, family] of settings.families) {
    const full = await sizeBatch((count) => batchOf(family, count), flags, BATCH_SHARE * settings.seconds);
    const problems = full.models.map((model) => problemFromJson(model));
    const cells = [name, `${problems.length}`, figure(problems.length / full.seconds)];
    for (const variant of variants) {
      const run = await unlessCutOff(timeBatch(full.models, variant.flags, CUTOFF * full.seconds));
      if (run) compareRuns(problems, [full.results, run.results], DEFAULT_GAP);
      cells.push(run ? factor(run.seconds / full.seconds) : `over ${CUTOFF}×`);
    }
    console.log(tableRow(cells));
  }
}
