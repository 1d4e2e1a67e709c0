import type { Problem } from '../djc/problem.js';
import type { BatchResult } from '../djc/result.js';
import { type Work, addWork, noWork } from '../djc/work.js';
import { Choices } from './answer.js';
import { count, counted, percent, real } from './format.js';
import { type Content, shorten } from './markup.js';
import {
  type Share,
  badge,
  breakdown,
  facts,
  note,
  page,
  rounded,
  section,
  timeText,
  table,
  timeSection,
  warningList,
} from './parts.js';
import { Scenarios, type Setting } from './scenarios.js';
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

/** What is known of a batch's models. */
export interface Subject {
  /** The model of the scenarios, or else the first model. It names the decisions. */
  readonly model?: Problem;
  /** For a batch of scenarios: the variables and named terms to show beside each. */
  readonly scenarioColumns?: readonly string[];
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
  private readonly choices: Choices | undefined;
  private readonly scenarios: Scenarios | undefined;
  private objectives: readonly [least: number, most: number] | undefined;
  private abridged: number = 0;

  constructor({ model, scenarioColumns }: Subject = {}) {
    this.choices = model && new Choices(model);
    this.scenarios = this.choices && scenarioColumns && new Scenarios(this.choices, scenarioColumns);
  }

  /** An `abridged` result was read back from a table: it has no terms, and of its statistics only nodes and seconds. */
  add(result: BatchResult, setting?: Setting, abridged: boolean = false): void {
    this.scenarios?.add(result, setting);
    this.statuses.set(result.status, (this.statuses.get(result.status) ?? 0) + 1);
    if (result.status === 'error') return this.errors.add(result);
    const { stats, objective } = result;
    if (objective !== null) {
      const [least, most] = this.objectives ?? [objective, objective];
      this.objectives = [Math.min(least, objective), Math.max(most, objective)];
    }
    this.results.add(result);
    if (result.stop === 'proved') this.times.add(stats.seconds);
    else this.unproved.add(result);
    if (result.activeTerms) this.terms.add(result.activeTerms, result.truth);
    for (const warning of result.warnings ?? []) remember(this.warnings, warning);
    if (abridged) this.abridged++;
    else {
      addWork(this.work, stats);
      remember(this.devices, `${stats.device} (${stats.adapter})`);
    }
    if (stats.seconds > (this.slowest[MOST_SLOW - 1]?.seconds ?? -1)) {
      const all = [...this.slowest, { seconds: stats.seconds, cells: cellsOf(result) }];
      this.slowest = all.toSorted((a, b) => b.seconds - a.seconds).slice(0, MOST_SLOW);
    }
  }

  /** The page. `name` is that of the input, and `seconds` the run's time by the clock. */
  html(name: string, seconds: number): string {
    const { errors, unproved, results, scenarios, objectives, abridged } = this;
    const models = results.total + errors.total;
    const shares = [...this.statuses]
      .toSorted((a, b) => b[1] - a[1])
      .map(([status, size]): Share => [status, status, size]);
    const devices = this.devices.size > 0 ? ` on ${[...this.devices].join(', ')}` : '';
    const time = `This run took ${timeText(seconds)}${devices}. Below, models that were solved at once each count in full.`;
    const earlier = `The decisions and the work of ${counted(abridged, 'result')} from an earlier run are not shown: CSV does not keep them.`;
    return page(name, `A batch of ${counted(models, scenarios ? 'scenario' : 'model')}`, [
      facts([
        [scenarios ? 'Scenarios' : 'Models', count(models)],
        ['Proved', count(results.total - unproved.total)],
        ['Stopped early', count(unproved.total)],
        ['Errors', count(errors.total)],
        ['Least objective', rounded(objectives?.[0] ?? null)],
        ['Greatest objective', rounded(objectives?.[1] ?? null)],
      ]),
      warningList(this.warnings),
      abridged > 0 && note(earlier),
      models > 0 && section('Outcomes', breakdown(shares, count)),
      scenarios ? [scenarios.plots(), scenarios.table()] : results.table('Results'),
      this.terms.table(this.choices, scenarios ? '' : ' The names are those of the first model.'),
      errors.table('Errors', ['#Index', 'Model', 'Message']),
      unproved.table('Stopped early'),
      section('Convergence', this.times.plot(models)),
      results.total > MOST_SLOW && table('Slowest models', COLUMNS, this.slowest, ({ cells }) => cells),
      timeSection(this.work, time),
    ]);
  }
}

function remember(texts: Set<string>, text: string): void {
  if (texts.size < MOST_DISTINCT && !texts.has(text)) texts.add(shorten(text));
}
