import type { Feature } from 'hullbound';
import { batchOf, sizeBatch, timeBatch, unlessCutOff } from '../batch.js';
import { holdContests, type Rules } from '../contest/arena.js';
import * as cells from '../contest/cells.js';
import { byKind, readFolders } from '../contest/folder.js';
import { bestProof, type Contest } from '../contest/runs.js';
import { compareRuns } from '../cross-check.js';
import { eachFamily } from '../each-family.js';
import type { Family } from '../families/index.js';
import { DEFAULT_GAP } from '../gaps.js';
import { factor, figure, tableHead, tableRow } from '../markdown.js';
import { commandFlags, type Settings } from '../settings.js';
import { SHIFT_SECONDS, TIME_LIMIT } from './real.js';

/** The full solver's batch, as a share of the peers' batch time: long enough that start-up is a small part. */
const BATCH_SHARE: number = 0.4;

/** A variant is cut off at this multiple of the full solver's time. */
const CUTOFF: number = 4;

const without = (part: Feature): string => `No \`${part}\``;

export async function measureFamily(family: Family, settings: Settings): Promise<string[]> {
  const flags = commandFlags(settings);
  const variants = [
    ...settings.parts.map((part) => [...flags, '--disable', part]),
    commandFlags({ ...settings, device: 'exact' }),
  ];
  const full = await sizeBatch((count) => batchOf(family, count), flags, BATCH_SHARE * settings.seconds);
  const row = [`${full.models.length}`, figure(full.models.length / full.seconds)];
  for (const variant of variants) {
    const run = await unlessCutOff(timeBatch(full.models, variant, CUTOFF * full.seconds));
    if (run) compareRuns(full.models, [full.results, run.results], DEFAULT_GAP);
    row.push(run ? factor(run.seconds / full.seconds) : `over ${CUTOFF}×`);
  }
  return row;
}

async function onFamilies(settings: Settings): Promise<void> {
  console.log(
    'Time of the whole process, as a multiple of that with every part on. Above 1×, the part earns its place.\n',
  );
  console.log(tableHead(['Family', 'Models', 'Models per second', ...settings.parts.map(without), '`--device exact`']));
  await eachFamily<string[]>(import.meta.url, settings, (row, name) => console.log(tableRow([name, ...row])));
}

async function onFolder(folders: string[], settings: Settings): Promise<void> {
  const { timeLimit = TIME_LIMIT } = settings;
  const rules: Rules = { ...settings, timeLimit, solvers: ['hullbound'], reuse: undefined };
  const tasks = readFolders(folders, settings.models);
  const meanOf = (own: readonly Contest[]): number =>
    cells.shiftedMean(
      own.map((contest) => cells.countedSeconds(contest, 'hullbound', timeLimit)),
      SHIFT_SECONDS,
    );
  const proved = (own: readonly Contest[]): string => `(${own.filter((c) => bestProof(c, 'hullbound')).length})`;
  const all = await holdContests(tasks, rules, { onStart: (found) => console.log(cells.conditionsOf(rules, found)) });
  const full = byKind(all);
  console.log(
    `Geometric means, shifted by ${SHIFT_SECONDS} s, as a multiple of that with every part on, and in brackets ` +
      'the models proved. Above 1×, the part earns its place.\n',
  );
  console.log(tableHead(['Solver', ...full.map(([kind, own]) => `${kind} (of ${own.length})`)]));
  console.log(tableRow(['Every part', ...full.map(([, own]) => `${figure(meanOf(own))} s ${proved(own)}`)]));
  const pooled = all.map((contest) => ({ ...contest, runs: [...contest.runs] }));
  for (const part of settings.parts) {
    const contests = await holdContests(tasks, { ...rules, disable: part });
    const row = byKind(contests).map(([, own], k) => `${factor(meanOf(own) / meanOf(full[k][1]))} ${proved(own)}`);
    console.log(tableRow([without(part), ...row]));
    contests.forEach(({ runs }, k) => pooled[k].runs.push(...runs));
  }
  cells.reportComplaints(pooled);
}

/** What each part of the solver earns: the same models with that part switched off. */
export function ablation(settings: Settings): Promise<void> {
  return settings.folder ? onFolder(settings.folder, settings) : onFamilies(settings);
}
