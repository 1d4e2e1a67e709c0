import { basename } from 'node:path';
import { holdContests, type Rules } from '../contest/arena.js';
import * as cells from '../contest/cells.js';
import { byKind, readFolders } from '../contest/folder.js';
import { bestProof, type Contest } from '../contest/runs.js';
import { plainText, tableHead, tableRow } from '../markdown.js';
import type { Settings } from '../settings.js';

export const TIME_LIMIT: number = 10;

/** Keeps models that take no time from ruling the mean. */
export const SHIFT_SECONDS: number = 0.5;

const GROUPS = ['npm', 'native'] as const;
const SIDES = ['hullbound', ...GROUPS] as const;

/** Our times beside those of a group's best peer on each model, over the models that the group can take. */
export function meansTable(all: readonly Contest[], group: 'npm' | 'native', timeLimit: number): string {
  const sides = ['hullbound', group] as const;
  const rows = byKind(cells.enteredBy(all, ...sides)).map(([kind, contests]) => {
    const seconds = sides.map((side) => contests.map((contest) => cells.countedSeconds(contest, side, timeLimit)));
    const [ours, theirs] = seconds.map((each) => cells.shiftedMean(each, SHIFT_SECONDS));
    const proved = sides.map((side) => `${contests.filter((contest) => bestProof(contest, side)).length}`);
    const means = [ours, theirs].map(cells.figureCell);
    return tableRow([kind, `${contests.length}`, ...means, cells.ratioCell(theirs / ours), ...proved]);
  });
  const titles = ['hullbound (s)', `Best ${group} peer (s)`, 'Ratio', 'Proved by hullbound', 'Proved by a peer'];
  return [tableHead(['Kind', 'Models', ...titles]), ...rows].join('\n');
}

function pointsTable(all: readonly Contest[]): string {
  const rows = byKind(cells.enteredBy(all, 'hullbound')).map(([kind, contests]) => {
    const firsts = contests.map((contest) => cells.firstPointOf(contest, 'hullbound'));
    const counts = [1, Number.MAX_VALUE].map((seconds) => `${firsts.filter((first) => first <= seconds).length}`);
    const latest = Math.max(...firsts.filter(Number.isFinite));
    const peaks = (['hullbound', 'native'] as const).map((side) =>
      Math.max(...contests.map((c) => cells.peakOf(c, side))),
    );
    return tableRow([kind, `${contests.length}`, ...counts, ...[latest, ...peaks].map(cells.figureCell)]);
  });
  const titles = ['A point in 1 s', 'A point at all', 'Latest first point (s)', 'Peak (MB)', 'Native peak (MB)'];
  return [tableHead(['hullbound on', 'Models', ...titles]), ...rows].join('\n');
}

function modelRow(contest: Contest): string {
  return tableRow([
    contest.model,
    ...SIDES.map((side) => cells.timeCell(contest, side)),
    cells.firstPointsCell(contest),
    cells.figureCell(cells.peakOf(contest, 'hullbound')),
  ]);
}

/** Single models from folders, beside the best npm peer and the best native peer on each. */
export async function realModels(settings: Settings): Promise<void> {
  if (!settings.folder) return console.log('Not run: give the folder that holds them with `--folder`.');
  const { timeLimit = TIME_LIMIT } = settings;
  const { solvers = ['hullbound', 'highs', 'cp-sat', 'highspy', 'ortools', 'pyscipopt'] } = settings;
  const rules: Rules = { ...settings, timeLimit, solvers };
  const titles = ['hullbound (s)', 'Best npm peer (s)', 'Best native peer (s)', 'First point of each (s)', 'Peak (MB)'];
  const tasks = readFolders(settings.folder, settings.models);
  const contests = await holdContests(tasks, rules, {
    onStart: (versions) => console.log(`${cells.conditionsOf(rules, versions)}\n${tableHead(['Model', ...titles])}`),
    onDone: (contest) => console.log(modelRow(contest)),
  });
  console.log(`\nGeometric means, shifted by ${SHIFT_SECONDS} s. A model that is not proved counts as ${timeLimit} s.`);
  for (const folder of settings.folder) {
    const own = contests.filter((_, k) => tasks[k].folder === folder);
    if (settings.folder.length > 1 && own.length > 0) console.log(`\n### ${plainText(basename(folder))}`);
    for (const group of GROUPS) {
      if (cells.enteredBy(own, 'hullbound', group).length > 0) console.log(`\n${meansTable(own, group, timeLimit)}`);
    }
    if (cells.enteredBy(own, 'hullbound').length > 0) console.log(`\n${pointsTable(own)}`);
  }
  cells.reportComplaints(contests);
}
