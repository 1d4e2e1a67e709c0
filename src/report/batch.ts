import type { Problem } from '../djc/problem.js';
import type { BatchResult } from '../djc/result.js';
import { type Work, addWork, noWork } from '../djc/work.js';
import { count, counted, percent, real } from './format.js';
import { type Content, shorten } from './markup.js';
import {
  type Share,
  badge,
  breakdown,
  facts,
  page,
  section,
  timeText,
  table,
  timeSection,
  warningList,
} from './parts.js';
import { ProofTimes, TermTally } from './tallies.js';

/** Of each list of models. The batch's own output has them all. */
const MOST_LISTED: number = 100;
const MOST_SLOW: number = 10;
/** Of different warnings, and of different devices. */
const MOST_DISTINCT: number = 20;

const COLUMNS: readonly string[] = ['#Index', 'Model', 'Status', '#Objective', '#Bound', '#Gap', '#Nodes', '#Time'];

/** A table's cells for one model. Nothing else of a result is kept. */
function cellsOf(result: BatchResult): Content[] {
  const origin = [result.index, shorten([result.file, result.name].filter(Boolean).join(': '))];
  if (result.status === 'error') return [...origin, shorten(result.message)];
  const { status, stop, objective, bound, gap, stats } = result;
  const figures = [real(objective), real(bound), percent(gap), count(stats.nodes), timeText(stats.seconds)];
  return [...origin, badge(status, stop), ...figures];
}

/** The first few results of some kind, and how many there were. */
class Listing {
  total: number = 0;
  private readonly rows: Content[][] = [];

  add(result: BatchResult): void {
    if (this.total++ < MOST_LISTED) this.rows.push(cellsOf(result));
  }

  table(title: string, columns: readonly string[] = COLUMNS): Content {
    return table(title, columns, this.rows, (cells) => cells, { total: this.total });
  }
}

/** Gathers the results of a batch for its page, in memory that does not grow with their number. */
export class BatchReport {
  private readonly statuses: Map<BatchResult['status'], number> = new Map();
  private readonly errors: Listing = new Listing();
  private readonly unproved: Listing = new Listing();
  private readonly results: Listing = new Listing();
  private slowest: { seconds: number; cells: Content[] }[] = [];
  private readonly times: ProofTimes = new ProofTimes();
  private readonly terms: TermTally = new TermTally();
  private readonly warnings: Set<string> = new Set();
  private readonly devices: Set<string> = new Set();
  private readonly work: Work = noWork();

  add(result: BatchResult): void {
    this.statuses.set(result.status, (this.statuses.get(result.status) ?? 0) + 1);
    if (result.status === 'error') return this.errors.add(result);
    const { stats } = result;
    this.results.add(result);
    if (result.stop === 'proved') this.times.add(stats.seconds);
    else this.unproved.add(result);
    if (result.activeTerms) this.terms.add(result.activeTerms);
    for (const warning of result.warnings ?? []) remember(this.warnings, warning);
    addWork(this.work, stats);
    remember(this.devices, `${stats.device} (${stats.adapter})`);
    if (stats.seconds > (this.slowest[MOST_SLOW - 1]?.seconds ?? -1)) {
      const all = [...this.slowest, { seconds: stats.seconds, cells: cellsOf(result) }];
      this.slowest = all.toSorted((a, b) => b.seconds - a.seconds).slice(0, MOST_SLOW);
    }
  }

  /**
   * The page. `name` is that of the input, `seconds` the run's time by the clock, and `base` the model of a batch of
   * scenarios, which names the disjunctions.
   */
  html(name: string, seconds: number, base?: Problem): string {
    const { work, errors, unproved, results } = this;
    const models = results.total + errors.total;
    const shares = [...this.statuses]
      .toSorted((a, b) => b[1] - a[1])
      .map(([status, size]): Share => [status, status, size]);
    const devices = this.devices.size > 0 ? ` on ${[...this.devices].join(', ')}` : '';
    return page(name, `A batch of ${counted(models, 'model')}${devices}`, [
      facts([
        ['Models', count(models)],
        ['Proved', count(results.total - unproved.total)],
        ['Stopped early', count(unproved.total)],
        ['Errors', count(errors.total)],
        ['Nodes', count(work.nodes)],
        ['Time of this run', timeText(seconds)],
      ]),
      warningList(this.warnings),
      models > 0 && section('Outcomes', breakdown(shares, count)),
      section('Convergence', this.times.plot(models)),
      timeSection(
        work,
        `${timeText(work.seconds)} summed over the models. Those that are solved at once each count in full.`,
      ),
      errors.table('Errors', ['#Index', 'Model', 'Message']),
      unproved.table('Stopped early'),
      this.terms.table(base?.disjunctionNames ?? []),
      results.total > MOST_SLOW && table('Slowest models', COLUMNS, this.slowest, ({ cells }) => cells),
      results.table('Results'),
    ]);
  }
}

function remember(texts: Set<string>, text: string): void {
  if (texts.size < MOST_DISTINCT && !texts.has(text)) texts.add(shorten(text));
}
