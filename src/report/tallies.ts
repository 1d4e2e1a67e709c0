import type { Point } from '../djc/result.js';
import type { Choices } from './answer.js';
import { Chart, type Pair, axis, stairs } from './chart.js';
import { count, counted } from './format.js';
import { type Content, shorten } from './markup.js';
import { type Share, bar, colour, note, timeText, table } from './parts.js';

/** Times are binned on a log scale, so a quantile is too high by at most 10^(1/40), which is 6%. */
const BINS_PER_DECADE: number = 40;
const SHORTEST_SECONDS: number = 1e-5;

/** Of the disjunctions that are tallied, and of the terms of each that are told apart. */
const MOST_DISJUNCTIONS: number = 200;
const MOST_TERMS: number = 64;

const DECADES: readonly string[] = ['10 µs', '0.1 ms', '1 ms', '10 ms', '0.1 s', '1 s', '10 s', '100 s'];

/** How long the proofs of a batch took. */
export class ProofTimes {
  /** Bin k counts the times up to `SHORTEST_SECONDS · 10^(k / BINS_PER_DECADE)`. */
  private readonly bins: number[] = [];
  private total: number = 0;

  add(seconds: number): void {
    const bin = Math.ceil(BINS_PER_DECADE * Math.log10(Math.max(seconds / SHORTEST_SECONDS, 1)));
    while (this.bins.length <= bin) this.bins.push(0);
    this.bins[bin]++;
    this.total++;
  }

  /** The share of all `models` that were proved within each time. */
  plot(models: number): Content {
    const { bins, total } = this;
    if (total === 0) return note('No model was solved to the end.');
    let sum = 0;
    const points = bins.flatMap((size, bin): Pair[] =>
      size > 0 ? [[bin / BINS_PER_DECADE, (100 * (sum += size)) / models]] : [],
    );
    const [from, to] = [Math.ceil(points[0][0]) - 1, Math.floor(points.at(-1)![0]) + 1];
    const ticks = Array.from({ length: to - from + 1 }, (_, k) => from + k)
      .filter((decade) => decade >= 0)
      .map((decade) => ({ value: decade, label: DECADES[decade] ?? `1e${decade - 5} s` }));
    const chart = new Chart({ title: 'time for one model', from, to, ticks }, axis('% of models proved', 0, 104));
    const curve = stairs([[from, 0], ...points, [to, points.at(-1)![1]]]);
    chart.area('gap', [...curve, [to, 0]]);
    chart.line('curve incumbent', curve);
    const within = (share: number): string => {
      const [decade] = points.find(([, percent]) => percent >= (100 * Math.ceil(share * total)) / models)!;
      return timeText(SHORTEST_SECONDS * 10 ** decade);
    };
    const summary =
      `${count(total)} of ${counted(models, 'model')} ended with a proof: ` +
      `half of them within ${within(0.5)}, 99% within ${within(0.99)} and all within ${within(1)}.`;
    return [note(summary), chart.render(summary, [])];
  }
}

/** How often each term is chosen, among the solutions of the same structure as the first that has a disjunction. */
export class TermTally {
  private counts: number[][] = [];
  private disjunctions: number = 0;
  private termNames: string = '';
  private solutions: number = 0;
  private others: number = 0;

  add(activeTerms: readonly number[], truth: Point['truth'] = {}): void {
    const termNames = Object.keys(truth).toSorted().join('\n');
    if (this.disjunctions === 0) {
      this.termNames = termNames;
      this.disjunctions = activeTerms.length;
      this.counts = activeTerms.slice(0, MOST_DISJUNCTIONS).map(() => []);
    }
    if (activeTerms.length === 0) return;
    if (activeTerms.length !== this.disjunctions || termNames !== this.termNames) {
      this.others++;
      return;
    }
    this.solutions++;
    this.counts.forEach((counts, d) => {
      const term = Math.min(activeTerms[d], MOST_TERMS);
      counts[term] = (counts[term] ?? 0) + 1;
    });
  }

  /** `choices` gives the names, if it is of a model of that structure. `remark` says which model that is. */
  table(choices: Choices | undefined, remark: string): Content {
    const names =
      choices?.count === this.disjunctions && choices.termNames.toSorted().join('\n') === this.termNames
        ? choices
        : undefined;
    const termName = (d: number, term: number): string =>
      term === MOST_TERMS ? `term ${term} or later` : shorten(names?.term(d, term) ?? `term ${term}`);
    const cells = (counts: number[], d: number): Content[] => {
      const shares = counts.flatMap((size, term): Share[] => [[colour(term), termName(d, term), size]]);
      const texts = shares.toSorted((a, b) => b[2] - a[2]).map(([, name, size]) => `${name}: ${count(size)}`);
      return [names?.disjunction(d) ?? `#${d}`, bar(shares), texts.join(', ')];
    };
    const others = this.others > 0 ? ` It leaves out ${count(this.others)} of another structure.` : '';
    return table('Decisions', ['Disjunction', 'Shares', 'Times chosen'], this.counts, cells, {
      total: this.disjunctions,
      lead: `A tally of ${counted(this.solutions, 'solution')}.${names ? remark : ''}${others}`,
    });
  }
}
