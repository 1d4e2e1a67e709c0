import { writeFile } from 'node:fs/promises';
import { problemFromJson } from '../../src/djc/json/read.js';
import { DEFAULT_GAP } from '../../src/djc/options.js';
import type { Result } from '../../src/djc/result.js';
import { batchOf, SHAPES, timeBatch } from '../batch.js';
import { comparePeer, verifyResults } from '../cross-check.js';
import { total } from '../families/random.js';
import { factor, figure, tableHead, tableRow } from '../markdown.js';
import { PeerPool } from '../peers/pool.js';
import { finished, FORMS, race, warmUp } from '../peers/race.js';
import { openPeers } from '../peers/solvers.js';
import { ratioPlot } from '../plot.js';
import { commandFlags, type Settings, TARGET_SECONDS } from '../settings.js';
import { type Measured, targetTable } from '../targets.js';

/** Models per second of the whole `hullbound batch` process beside each peer form, with all answers cross-checked. */
export async function throughput(settings: Settings): Promise<void> {
  const { threads, seconds } = settings;
  const conditions = `Device ${settings.deviceLabel}; ${threads} ${threads === 1 ? 'thread' : 'threads'}`;
  console.log(
    `${conditions}; gap ${DEFAULT_GAP}; ${SHAPES} shapes a batch, at least ${seconds} s for the best peer. ` +
      'Our time is the whole process; that of a peer leaves out start-up and conversion. ' +
      'A form that was cut off shows its rate until then, in brackets.\n',
  );
  console.log(tableHead(['Family', 'Models', ...FORMS.map(({ label }) => label), 'hullbound', 'Ratio to best peer']));
  const measured: Measured[] = [];
  const work: string[] = [];
  const notes: string[] = [];
  const peers = await openPeers();
  const pool = new PeerPool(threads);
  try {
    await warmUp(pool, seconds);
    for (const [name, family] of settings.families) {
      const { models, runs, best } = await race(pool, (count) => batchOf(family, count), seconds);
      const { results, seconds: ours } = await timeBatch(models, commandFlags(settings));
      const problems = models.map((model) => problemFromJson(model));
      verifyResults(problems, results, DEFAULT_GAP);
      const rates = runs.map((run) => {
        const wrong = comparePeer(problems, results, run, DEFAULT_GAP, peers);
        if (wrong.length > 0) notes.push(`- ${run.form.label} failed or was wrong on ${name} ${wrong.join(', ')}.`);
        const rate = figure(finished(run) / run.seconds);
        if (finished(run) < models.length) return `cut off (${rate})`;
        return run === best ? `**${rate}**` : rate;
      });
      const ratio = best.seconds / ours;
      console.log(tableRow([name, `${models.length}`, ...rates, figure(models.length / ours), factor(ratio)]));
      measured.push({ name, ratio, peer: best.form.label });
      work.push(tableRow([name, ...effort(results)]));
    }
  } finally {
    await pool.close();
  }
  console.log(`\nEvery point of ours passed the check, and no peer refuted a bound.\n${notes.join('\n')}`.trimEnd());
  console.log(`\n${targetTable(measured, seconds >= TARGET_SECONDS && threads === 1)}\n`);
  const titles = ['Nodes', 'Iterations', 'First-order share of LP bounds', 'Confirmations', 'Fallbacks'];
  console.log([tableHead(['Per model', 'Engine', ...titles]), ...work].join('\n'));
  if (settings.plot) await writeFile(settings.plot, ratioPlot(measured, conditions));
}

function effort(results: readonly Result[]): string[] {
  const mean = (key: keyof Omit<Result['stats'], 'device' | 'adapter' | 'phases'>): number =>
    total(results.map(({ stats }) => stats[key])) / results.length;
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
