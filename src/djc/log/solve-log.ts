import { ownCounts } from '../origins.js';
import type { Problem } from '../problem.js';
import type { Progress } from '../result.js';
import { count, counted, percent, real } from './numbers.js';

/** A better solution of no stated origin gets a line at most this often, and a mere passing of time no oftener than… */
const SOLUTION_INTERVAL_SECONDS: number = 0.1;
/** …this, or a tenth of the time so far, so that a night's log stays short. */
const LEAST_INTERVAL_SECONDS: number = 1;
const LONGEST_INTERVAL_SECONDS: number = 60;
/** The first solutions are all shown, however fast they come. */
const FIRST_SOLUTIONS: number = 10;

const WIDTHS: readonly number[] = [1, 7, 10, 8, 14, 14, 7];

function row(cells: readonly string[], remark: string = ''): string {
  return `${cells.map((cell, at) => cell.padStart(WIDTHS[at])).join(' ')}  ${remark}`.trimEnd();
}

/** One line on the size of the model as it was given. */
export function describeSize(problem: Problem): string {
  const { sense, priorities, integer, constraints, disjunctions, cones, logic } = problem;
  const own = ownCounts(problem);
  const integers = integer.subarray(0, own.variables).reduce((sum, whole) => sum + whole, 0);
  const terms = logic?.disjunctions.flat().length ?? disjunctions.termStart[disjunctions.count];
  const parts = [
    counted(own.variables, 'variable') + (integers > 0 ? ` (${count(integers)} integer)` : ''),
    counted(own.constraints, 'row'),
    own.disjunctions > 0 && `${counted(own.disjunctions, 'disjunction')} (${counted(terms, 'term')})`,
    logic?.rules.length && counted(logic.rules.length, 'logic rule'),
    cones.length > 0 && counted(cones.length, 'cone'),
    counted(constraints.start[own.constraints] + (logic ?? disjunctions).conditions.index.length, 'nonzero'),
  ];
  return `${priorities ? `${priorities.levels.length} objectives` : sense} over ${parts.filter(Boolean).join(', ')}`;
}

/** The table of a running search, with the solver's notes between its rows. A star marks a better solution. */
export class SolveLog {
  private readonly write: (line: string) => void;
  private shown: Progress | undefined;
  private latest: Progress | undefined;
  private solutions: number = 0;

  constructor(write: (line: string) => void) {
    this.write = write;
  }

  update(progress: Progress): void {
    const previous = this.latest;
    this.latest = progress;
    // The last figures of one objective are shown before the next is named.
    if (previous && previous !== this.shown && previous.level !== progress.level) this.show(previous);
    if (progress.note !== undefined) this.write(progress.note);
    const since = progress.seconds - (this.shown?.seconds ?? 0);
    const interval = Math.min(Math.max(LEAST_INTERVAL_SECONDS, progress.seconds / 10), LONGEST_INTERVAL_SECONDS);
    const welcome = this.solutions < FIRST_SOLUTIONS || since >= SOLUTION_INTERVAL_SECONDS;
    const due = since >= interval || (this.improves(progress) && welcome);
    if (due || progress.foundBy !== undefined) this.show(progress);
  }

  finish(): void {
    if (this.latest && this.latest !== this.shown) this.show(this.latest);
    this.write('');
  }

  private improves({ objective }: Progress): boolean {
    return objective !== null && objective !== this.shown?.objective;
  }

  private show(progress: Progress): void {
    const { seconds, nodes, openNodes, objective, bound, gap, foundBy } = progress;
    if (!this.shown) {
      this.write('');
      this.write(row(['', 'Seconds', 'Nodes', 'Open', 'Objective', 'Bound', 'Gap'], 'Found by'));
    }
    const better = foundBy !== undefined || this.improves(progress);
    if (better) this.solutions++;
    const figures = [seconds.toFixed(2), count(nodes), count(openNodes), real(objective), real(bound), percent(gap)];
    this.write(row([better ? '*' : '', ...figures], foundBy));
    this.shown = progress;
  }
}
