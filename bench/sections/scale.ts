import { problemFromJson } from '../../src/djc/json/read.js';
import { batchOf, timeBatch, unlessCutOff } from '../batch.js';
import { comparePeer, verifyResults } from '../cross-check.js';
import { dispatch } from '../families/index.js';
import { figure, tableHead, tableRow, verdict } from '../markdown.js';
import { PeerPool } from '../peers/pool.js';
import { finished, FORMS, runForm, warmUp } from '../peers/race.js';
import { openPeers } from '../peers/solvers.js';
import { commandFlags, type Settings } from '../settings.js';

const GAP: number = 0.01;

/** Ten times the usual 20 units by 4 periods, in either direction. */
const SIZES: readonly [units: number, periods: number][] = [
  [200, 4],
  [20, 40],
];

const MODELS_PER_SIZE: number = 3;

/** Either side is cut off at this multiple of the peers' batch time. */
const CUTOFF: number = 3;

/** Seconds to a 1% gap on one large dispatch model at a time, beside HiGHS. */
export async function scale(settings: Settings): Promise<void> {
  const forms = FORMS.filter(({ peer }) => peer === 'HiGHS');
  const limits = { gap: GAP, deadline: CUTOFF * settings.seconds };
  const flags = [...commandFlags({ ...settings, threads: 1 }), '--gap', `${GAP}`];
  const over = `over ${figure(limits.deadline)}`;
  console.log('Seconds to a 1% gap on one thread. The verdict sets our whole process against the faster warm HiGHS.\n');
  const titles = [...forms.map(({ label }) => label), 'hullbound, solve alone', 'hullbound, process'];
  console.log(tableHead(['Units × periods', 'Model', ...titles, 'No later than HiGHS']));
  const peers = await openPeers();
  const pool = new PeerPool(1);
  try {
    await warmUp(pool, settings.seconds);
    for (const [units, periods] of SIZES) {
      const models = batchOf((shape, draw) => dispatch(shape, draw, units, periods), MODELS_PER_SIZE);
      for (const [index, model] of models.entries()) {
        const problems = [problemFromJson(model)];
        const ours = await unlessCutOff(timeBatch([model], flags, limits.deadline));
        if (ours) verifyResults(problems, ours.results, GAP);
        const theirs: number[] = [];
        for (const form of forms) {
          const run = await runForm(pool, form, [model], limits);
          if (ours) comparePeer(problems, ours.results, run, GAP, peers);
          theirs.push(finished(run) === 1 ? run.seconds : Infinity);
        }
        const seconds = [...theirs, ours?.results[0].stats.seconds ?? Infinity, ours?.seconds ?? Infinity];
        const cells = seconds.map((value) => (value < Infinity ? figure(value) : over));
        const met = ours !== undefined && ours.seconds <= Math.min(...theirs);
        console.log(tableRow([`${units} × ${periods}`, `${index}`, ...cells, verdict(met)]));
      }
    }
  } finally {
    await pool.close();
  }
}
