import { holdContests, type Rules } from '../contest/arena.js';
import * as cells from '../contest/cells.js';
import { matching } from '../contest/folder.js';
import type { Contest } from '../contest/runs.js';
import type { FamilyModel } from '../families/draft.js';
import { flow } from '../families/flow.js';
import { dispatch } from '../families/index.js';
import { tableHead, tableRow, verdict } from '../markdown.js';
import type { Settings } from '../settings.js';

const TIME_LIMIT: number = 20;
const MOST_GROWTH: number = 12;
const MOST_MEGABYTES: number = 4000;

/** At ten times the size, the LP of each has about a million columns. */
const MODELS: readonly { name: string; gap: number; make: (size: number) => FamilyModel }[] = [
  { name: 'flow', gap: 1e-4, make: (size) => flow(1, Math.floor(24 * Math.sqrt(size)), 45) },
  { name: 'dispatch', gap: 1e-3, make: (size) => dispatch(1, 1, 1000 * size, 24) },
];

function costsOf(contest: Contest): [milliseconds: number, megabytes: number] {
  const { firstOrder = NaN, iterations = NaN } = contest.runs[0];
  return [(1000 * firstOrder) / iterations, cells.peakOf(contest, 'hullbound-cpu')];
}

/** How the time of an iteration and the peak memory grow from a large model to one of ten times its size. */
export async function scaling(settings: Settings): Promise<void> {
  const { timeLimit = TIME_LIMIT } = settings;
  const rules: Rules = { ...settings, timeLimit, solvers: ['hullbound-cpu'], reuse: undefined };
  const tasks = matching(MODELS, settings.models).flatMap(({ name, gap, make }) =>
    [1, 10].map((size) => ({ name: `${name} × ${size}`, gap, source: () => make(size) })),
  );
  const contests = await holdContests(tasks, rules, {
    onStart: (found) => console.log(cells.conditionsOf(rules, found)),
  });
  const titles = ['Seconds', 'First point (s)', 'Per iteration (ms)', 'Peak (MB)', 'Iteration grows', 'Memory grows'];
  console.log(tableHead(['On cpu', ...titles, `At most ${MOST_GROWTH}× and ${MOST_MEGABYTES} MB`]));
  contests.forEach((contest, k) => {
    const costs = costsOf(contest);
    const growth = k % 2 ? costsOf(contests[k - 1]).map((before, at) => costs[at] / before) : undefined;
    const met = growth && verdict(growth.every((factor) => factor <= MOST_GROWTH) && costs[1] < MOST_MEGABYTES);
    const times = [cells.timeCell(contest, 'hullbound-cpu'), cells.firstPointCell(contest, 'hullbound-cpu')];
    const grown = growth?.map(cells.ratioCell) ?? ['', ''];
    console.log(tableRow([contest.model, ...times, ...costs.map(cells.figureCell), ...grown, met ?? '']));
  });
  cells.reportComplaints(contests);
}
