import { writeFile } from 'node:fs/promises';
import type { Result } from 'hullbound';
import { batchOf, SHAPES, timeBatch } from '../batch.js';
import { CEILING_NOTE, hostSeconds } from '../ceiling.js';
import { ratioCell } from '../contest/cells.js';
import { comparePeer, compareRuns } from '../cross-check.js';
import { eachFamily } from '../each-family.js';
import type { Family } from '../families/index.js';
import { total } from '../families/random.js';
import { DEFAULT_GAP } from '../gaps.js';
import { factor, figure, plainText, tableHead, tableRow } from '../markdown.js';
import { FORMS } from '../peers/forms.js';
import { PeerPool } from '../peers/pool.js';
import { finished, race, type Runner } from '../peers/race.js';
import { openPeers, type Peers } from '../peers/solvers.js';
import { ratioPlot } from '../plot.js';
import { commandFlags, type Settings, TARGET_SECONDS } from '../settings.js';
import { type Measured, targetTable, type Targets } from '../targets.js';

/** By the least time that a batch takes the best peer, longest first. */
const TARGETS: readonly [seconds: number, Targets][] = [
  [30, { meanWithLp: 12, ceiling: 25 }],
  [TARGET_SECONDS, { mean: 5, lowest: 1.5 }],
];

/** On batches above the usual length only one form runs: the winner of a race of this many seconds. */
const HEAT_SECONDS: number = 1.5;

type Counter = 'nodes' | 'firstOrderIterations' | 'firstOrderBounds' | 'exactBounds' | 'confirmations' | 'fallbacks';

interface Outcome {
  row: string;
  measured: Measured;
  work: string;
  notes: string[];
}

/** They serve all the families of this process, and end with it. */
let pool: PeerPool | undefined;
let peers: Peers | undefined;

export async function measureFamily(family: Family, settings: Settings, name: string): Promise<Outcome> {
  const { threads, seconds, load } = settings;
  // The pool comes first, since V8 shares a module between threads as it was first compiled.
  pool ??= new PeerPool(threads);
  peers ??= await openPeers();
  const runner: Runner = {
    threads,
    run: (form, count, limits) => pool!.run(form, { load, family: name, count }, limits),
  };
  const forms = seconds > TARGET_SECONDS ? [(await race(runner, HEAT_SECONDS)).best.form] : FORMS;
  const { count, runs, best } = await race(runner, seconds, forms);
  const models = batchOf(family, count);
  const chosen = await timeBatch(models, commandFlags(settings));
  const { results, seconds: ours } = chosen;
  const onCpu =
    settings.device === 'cpu' || threads > 1
      ? chosen
      : await timeBatch(models, commandFlags({ device: 'cpu', threads }));
  compareRuns(models, [results, onCpu.results], DEFAULT_GAP);
  const notes: string[] = [];
  const rates = FORMS.map((form) => {
    const run = runs.find((each) => each.form === form);
    if (!run) return 'not run';
    const wrong = comparePeer(models, results, run, DEFAULT_GAP, peers!);
    if (wrong.length > 0)
      notes.push(plainText(`- ${run.form.label} failed or was wrong on ${name} ${wrong.join(', ')}.`));
    const rate = figure(finished(run) / run.seconds);
    if (finished(run) < count) return `cut off (${rate})`;
    return run === best ? `**${rate}**` : rate;
  });
  const ratio = best.seconds / ours;
  const host = threads === 1 ? hostSeconds(onCpu) : undefined;
  const ceiling = host && best.seconds / host;
  return {
    row: tableRow([name, `${count}`, ...rates, figure(count / ours), factor(ratio), ratioCell(ceiling ?? NaN)]),
    measured: { name, ratio, ceiling, peer: best.form.label },
    work: tableRow([name, ...effort(results)]),
    notes,
  };
}

/** Models per second of the whole `hullbound batch` process beside each peer form, with all answers cross-checked. */
export async function smallModels(settings: Settings): Promise<void> {
  const { threads, seconds } = settings;
  const sharing = settings.jobs > 1 ? `; ${settings.jobs} families side by side` : '';
  const conditions = `Device ${settings.deviceLabel}; ${threads} ${threads === 1 ? 'thread' : 'threads'}${sharing}`;
  console.log(
    `${conditions}; gap ${DEFAULT_GAP}; ${SHAPES} shapes a batch, at least ${seconds} s for the best peer. ` +
      'Our time is the whole process; that of a peer leaves out start-up and conversion. ' +
      `Models per second; a form that was cut off shows its rate until then, in brackets. ${CEILING_NOTE}\n`,
  );
  console.log(tableHead(['Family', 'Models', ...FORMS.map(({ label }) => label), 'hullbound', 'Ratio', 'Ceiling']));
  const outcomes = await eachFamily<Outcome>(import.meta.url, settings, ({ row }) => console.log(row));
  const measured = outcomes.map((outcome) => outcome.measured);
  const notes = outcomes.flatMap((outcome) => outcome.notes);
  console.log(`\nEvery point of ours passed the check, and no peer refuted a bound.\n${notes.join('\n')}`.trimEnd());
  const targets = TARGETS.find(([least]) => seconds >= least && threads === 1 && settings.allFamilies)?.[1];
  console.log(`\n${targetTable(measured, targets ?? {})}\n`);
  const titles = ['Nodes', 'Iterations', 'First-order share of LP bounds', 'Confirmations', 'Fallbacks'];
  console.log([tableHead(['Per model', 'Engine', ...titles]), ...outcomes.map(({ work }) => work)].join('\n'));
  if (settings.plot) await writeFile(settings.plot, ratioPlot(measured, conditions));
}

function effort(results: readonly Result[]): string[] {
  const mean = (key: Counter): number => total(results.map(({ stats }) => stats[key])) / results.length;
  const bounded = mean('firstOrderBounds') + mean('exactBounds');
  return [
    [...new Set(results.map(({ stats }) => stats.adapter))].join(', '),
    figure(mean('nodes')),
    figure(mean('firstOrderIterations')),
    bounded > 0 ? `${Math.round((100 * mean('firstOrderBounds')) / bounded)}%` : 'no LP',
    figure(mean('confirmations')),
    figure(mean('fallbacks')),
  ];
}
