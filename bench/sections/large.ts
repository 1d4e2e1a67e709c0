import { CEILING_NOTE } from '../ceiling.js';
import { holdContests, type Rules } from '../contest/arena.js';
import * as cells from '../contest/cells.js';
import { matching } from '../contest/folder.js';
import { bestProof, type Contest, runsOf } from '../contest/runs.js';
import { tableHead, tableRow } from '../markdown.js';
import { SETS } from '../sets.js';
import type { Settings } from '../settings.js';
import { type Measured, targetTable } from '../targets.js';

const TIME_LIMIT: number = 30;

/** NaN where a side did not run. Without a proof on `--device cpu`, nothing is known of the ceiling. */
function ratiosOf(contest: Contest, timeLimit: number): Record<'npm' | 'native' | 'ceiling', number> {
  const [ours, npm, native] = (['hullbound', 'npm', 'native'] as const).map((side) =>
    runsOf(contest, side).length > 0 ? cells.countedSeconds(contest, side, timeLimit) : NaN,
  );
  const onCpu = bestProof(contest, 'hullbound-cpu');
  return { npm: npm / ours, native: native / ours, ceiling: onCpu ? npm / (onCpu.seconds - onCpu.firstOrder!) : NaN };
}

/** Seconds in which one large model reaches its gap, beside HiGHS from npm and native HiGHS. */
export async function largeModels(settings: Settings): Promise<void> {
  const { timeLimit = TIME_LIMIT, solvers = ['hullbound', 'hullbound-cpu', 'highs', 'highspy'] } = settings;
  const all = SETS.large();
  const rules: Rules = { ...settings, timeLimit, solvers };
  const times = [`hullbound, ${settings.device}`, 'hullbound, cpu', 'Best npm peer', 'Best native peer'];
  const titles = ['Ratio', 'Ratio to native', 'Ceiling', 'First point: ours / npm / native', 'Peak (MB)'];
  const contests = await holdContests(matching(all, settings.models), rules, {
    onStart(versions) {
      console.log(cells.conditionsOf(rules, versions));
      console.log(`Seconds to the gap. A model that does not reach it counts as the limit. ${CEILING_NOTE}\n`);
      console.log(tableHead(['Model', ...times, ...titles]));
    },
    onDone(contest) {
      const seconds = (['hullbound', 'hullbound-cpu', 'npm', 'native'] as const).map((side) =>
        cells.timeCell(contest, side),
      );
      const ratios = Object.values(ratiosOf(contest, timeLimit)).map(cells.ratioCell);
      const peak = cells.figureCell(cells.peakOf(contest, 'hullbound'));
      console.log(tableRow([contest.model, ...seconds, ...ratios, cells.firstPointsCell(contest), peak]));
    },
  });
  const measured = contests.flatMap((contest): Measured[] => {
    const { npm: ratio, ceiling } = ratiosOf(contest, timeLimit);
    return ratio ? [{ name: contest.model, ratio, ceiling: ceiling || undefined, peer: 'HiGHS' }] : [];
  });
  const judged = measured.length === all.length && timeLimit === TIME_LIMIT;
  if (measured.length > 0) console.log(`\n${targetTable(measured, judged ? { mean: 3, lowest: 1 } : {})}`);
  cells.reportComplaints(contests);
}
