import type { Result } from 'hullbound';
import { timeFiles } from '../batch.js';
import { CEILING_NOTE, hostSeconds } from '../ceiling.js';
import { holdContests, record, type Rules } from '../contest/arena.js';
import * as cells from '../contest/cells.js';
import { kindOf, type Made, matching } from '../contest/folder.js';
import { bestProof, type Run } from '../contest/runs.js';
import { times, total } from '../families/random.js';
import { inLanes } from '../lanes.js';
import { tableHead, tableRow } from '../markdown.js';
import { checkedValue } from '../points.js';
import { SETS } from '../sets.js';
import { commandFlags, type Settings } from '../settings.js';
import { type Measured, targetTable } from '../targets.js';

const TIME_LIMIT: number = 10;

const OURS = ['hullbound', 'hullbound-cpu'] as const;

type Entered = Made & { runs: Run[] };

function runOf({ name, source, gap }: Entered, solver: Run['solver'], limit: number, result: Result): Run {
  const { status, objective, bound, values, stats } = result;
  const model = source();
  const x = values && model.variables.map((variable) => values[variable.name]);
  const outcome = status === 'feasible' || status === 'unknown' ? 'stopped' : status;
  const found = { status: outcome, objective, bound, checked: x ? checkedValue(model, x, false) : undefined } as const;
  return { model: name, solver, group: 'hullbound', gap, limit, ...found, seconds: stats.seconds };
}

/** Batches of a few medium models, beside HiGHS on the better form of each model. */
export async function mediumModels(settings: Settings): Promise<void> {
  const { timeLimit = TIME_LIMIT, solvers = ['highs'] } = settings;
  const rules: Rules = { ...settings, timeLimit, solvers: solvers.filter((name) => !name.startsWith('hullbound')) };
  const all = SETS.medium().map((task): Entered => ({ ...task, runs: [] }));
  const tasks = matching(all, settings.models);
  const kinds = [...new Set(tasks.map((task) => kindOf(task.name)))];
  const ofKind = (kind: string): Entered[] => tasks.filter((task) => kindOf(task.name) === kind);
  // The models are written before any clock runs, and the answers are checked after the last has stopped.
  const jobs = kinds.flatMap((kind) => {
    const own = ofKind(kind);
    const text = own.map(({ source }) => `${JSON.stringify(source())}\n`).join('');
    return OURS.map((solver) => ({ own, text, solver }));
  });
  const runs = await inLanes(times(settings.jobs, String), jobs, ({ own, text, solver }) => {
    const flags = commandFlags({ device: solver === 'hullbound' ? settings.device : 'cpu', threads: 1 });
    const limits = ['--gap', `${own[0].gap}`, '--time-limit', `${timeLimit}`];
    return timeFiles({ 'models.jsonl': text }, ['models.jsonl', ...flags, ...limits], own.length);
  });
  jobs.forEach(({ own, solver }, at) =>
    own.forEach((task, k) => task.runs.push(record(runOf(task, solver, timeLimit, runs[at].results[k]), rules))),
  );
  const contests = await holdContests(tasks, rules, {
    onStart: (found) => console.log(cells.conditionsOf(rules, found)),
  });
  console.log(`Seconds for a whole batch, and in brackets the models proved. ${CEILING_NOTE}\n`);
  const titles = [
    'Best npm peer',
    'Best native peer',
    `hullbound, ${settings.device}`,
    'hullbound, cpu',
    'Ratio',
    'Ceiling',
  ];
  console.log(tableHead(['Family', 'Models', 'Gap', ...titles]));
  const measured = kinds.flatMap((name, at): Measured[] => {
    const [chosen, onCpu] = runs.slice(OURS.length * at);
    const own = contests.filter(({ model }) => kindOf(model) === name);
    const [npm, native] = (['npm', 'native'] as const).map((side) =>
      cells.enteredBy(own, side).length < own.length
        ? NaN
        : total(own.map((c) => cells.countedSeconds(c, side, timeLimit))),
    );
    const shown = (['npm', 'native', ...OURS] as const).map((side, k) => {
      const seconds = [npm, native, chosen.seconds, onCpu.seconds][k];
      return cells.figureCell(seconds) + (seconds ? ` (${own.filter((c) => bestProof(c, side)).length})` : '');
    });
    const [ratio, ceiling] = [chosen.seconds, hostSeconds(onCpu) ?? onCpu.seconds].map((seconds) => npm / seconds);
    console.log(
      tableRow([name, `${own.length}`, `${own[0].runs[0].gap}`, ...shown, ...[ratio, ceiling].map(cells.ratioCell)]),
    );
    return npm ? [{ name, ratio, ceiling, peer: 'HiGHS' }] : [];
  });
  const judged = tasks.length === all.length && timeLimit === TIME_LIMIT;
  if (measured.length > 0) console.log(`\n${targetTable(measured, judged ? { mean: 3, ceiling: 8 } : {})}`);
  cells.reportComplaints(contests);
}
