import type { BatchResult, Status } from '../djc/result.js';
import { type Choices, entryOf } from './answer.js';
import { Chart, type Key, type Pair, axisAround, keys } from './chart.js';
import { count, counted, real } from './format.js';
import { type Content, html, shorten } from './markup.js';
import { MOST_ROWS, badge, colour, note, rounded, section, table } from './parts.js';

/** The values that a scenario gives to parameters. */
export type Setting = Readonly<Record<string, number>>;

/** Of the table's columns for parameters, for disjunctions and for variables. */
const MOST_COLUMNS: number = 16;
const MOST_PLOTS: number = 6;
/** Past this many, every second one is dropped, so that those left are spread over the whole batch. */
const MOST_POINTS: number = 2000;
/** Sets of decisions that have a colour of their own. The style's last colour, a grey, is for the rest. */
const MOST_COLOURS: number = 9;
const LONGEST_LABEL: number = 120;
/** More dots than this are drawn small. */
const FEW_POINTS: number = 100;

interface Point {
  readonly label: string;
  readonly status: Status;
  readonly parameters: readonly number[];
  readonly objective: number | null;
  /** Of the disjunctions that have a column. */
  readonly terms: readonly number[];
}

/** Each scenario's parameters beside its answer, as a table and as plots, in bounded memory. */
export class Scenarios {
  private readonly choices: Choices;
  private readonly variables: readonly string[];
  /** Every row of a table of scenarios sets the same ones. */
  private parameters: readonly string[] = [];
  private readonly rows: { head: Content[]; parameters: readonly number[]; answer: Content[] }[] = [];
  private points: Point[] = [];
  private stride: number = 1;
  private total: number = 0;
  private solved: number = 0;

  constructor(choices: Choices, variables: readonly string[]) {
    this.choices = choices;
    this.variables = variables;
  }

  add(result: BatchResult, setting: Setting = {}): void {
    if (this.parameters.length === 0) this.parameters = Object.keys(setting);
    const parameters = this.parameters.slice(0, MOST_COLUMNS).map((name) => setting[name]);
    const name = shorten(result.name ?? '', LONGEST_LABEL);
    if (this.total++ < MOST_ROWS)
      this.rows.push({ head: [result.index, name], parameters, answer: this.answer(result) });
    if (result.status === 'error' || this.solved++ % this.stride !== 0) return;
    const { status, objective, activeTerms } = result;
    const terms = activeTerms?.slice(0, MOST_COLUMNS) ?? [];
    if (this.points.push({ label: name || `#${result.index}`, status, parameters, objective, terms }) > MOST_POINTS) {
      this.points = this.points.filter((_, at) => at % 2 === 0);
      this.stride *= 2;
    }
  }

  /** The objective against each parameter that varies, with a colour for each set of decisions. */
  plots(): Content {
    const { points } = this;
    const solved = points.filter(({ objective }) => objective !== null);
    if (solved.length === 0) return false;
    const all = this.parameters.slice(0, MOST_COLUMNS).map((_, p) => p);
    const varied = all.filter((p) => points.some(({ parameters }) => parameters[p] !== points[0].parameters[p]));
    const shown = (varied.length > 0 ? varied : all).slice(0, MOST_PLOTS);
    const { styleOf, legend } = this.colouring();
    const objectives = solved.map(({ objective }) => objective!);
    // Scenarios with no solution lie on the lower edge, which the margin keeps clear of the others.
    const y = axisAround('objective', objectives, 0.1);
    const plot = (p: number): Content => {
      const name = shorten(this.parameters[p], LONGEST_LABEL);
      const values = points.map(({ parameters }) => parameters[p]);
      const chart = new Chart(axisAround(name, values, 0.04), y);
      for (const point of points) {
        const { label, objective, status } = point;
        const place: Pair = [point.parameters[p], objective ?? y.from];
        const title = `${label}: ${objective === null ? status : rounded(objective)} at ${real(place[0])}`;
        chart.dot(styleOf(point), place, points.length > FEW_POINTS ? 3 : 5, title);
      }
      return chart.render(`The objective against ${name}, in ${counted(points.length, 'scenario')}.`, []);
    };
    return section(
      'Objective by parameter',
      this.stride > 1 && note(`One scenario in ${count(this.stride)} is plotted.`),
      shown.length < varied.length && note(`Only the first ${MOST_PLOTS} parameters that vary are plotted.`),
      html`<div class="charts">${shown.map(plot)}</div>`,
      keys(legend),
    );
  }

  table(): Content {
    const { choices, variables } = this;
    const parameters = this.parameters.slice(0, MOST_COLUMNS);
    const headings = [
      '#Index',
      'Scenario',
      ...parameters.map((name) => ({ name, numeric: true })),
      'Status',
      '#Objective',
      ...this.disjunctions().map((d) => ({ name: choices.disjunction(d), numeric: false })),
      ...variables.slice(0, MOST_COLUMNS).map((name) => ({ name, numeric: true })),
    ];
    const sizes = { parameters: this.parameters.length, disjunctions: choices.count, variables: variables.length };
    const cuts = Object.entries(sizes).flatMap(([kind, size]) =>
      size > MOST_COLUMNS ? `${MOST_COLUMNS} of ${count(size)} ${kind}` : [],
    );
    const cells = (row: (typeof this.rows)[number]): Content[] => [
      ...row.head,
      ...parameters.map((_, p) => real(row.parameters[p] ?? null)),
      ...row.answer,
    ];
    const lead = cuts.length > 0 ? `The columns show the first ${cuts.join(', and ')}.` : undefined;
    return table('Scenarios', headings, this.rows, cells, { total: this.total, lead, wide: true });
  }

  private disjunctions(): number[] {
    return Array.from({ length: Math.min(this.choices.count, MOST_COLUMNS) }, (_, d) => d);
  }

  private answer(result: BatchResult): Content[] {
    if (result.status === 'error') return [badge('error')];
    const { status, stop, objective, activeTerms } = result;
    const value = (name: string): string => {
      const entry = entryOf(result, name);
      return typeof entry === 'number' ? rounded(entry) : String(entry ?? '');
    };
    return [
      badge(status, stop),
      rounded(objective),
      ...this.disjunctions().map((d) => (activeTerms ? this.choices.term(d, activeTerms[d]) : '')),
      ...this.variables.slice(0, MOST_COLUMNS).map(value),
    ];
  }

  /** The commonest sets of decisions get a colour, and are named by the disjunctions in which the sets differ. */
  private colouring(): { styleOf: (point: Point) => string; legend: Key[] } {
    const { points, choices } = this;
    const sets = new Map<string, { terms: readonly number[]; size: number }>();
    for (const { terms } of points) {
      if (terms.length > 0) sets.set(terms.join(), { terms, size: (sets.get(terms.join())?.size ?? 0) + 1 });
    }
    const ranked = [...sets.values()].toSorted((a, b) => b.size - a.size);
    const common = ranked.slice(0, MOST_COLOURS).map(({ terms }) => terms);
    const differs = (d: number): boolean =>
      ranked.length === 1 || ranked.some(({ terms }) => terms[d] !== common[0][d]);
    const telling = this.disjunctions().filter(differs);
    const label = (terms: readonly number[]): string => telling.map((d) => choices.decision(d, terms[d])).join(', ');
    const styles = new Map(common.map((terms, rank) => [terms.join(), colour(rank)]));
    const rest = choices.count > 0 ? colour(MOST_COLOURS) : 'incumbent';
    const styleOf = ({ objective, status, terms }: Point): string =>
      objective === null ? `hollow ${status}` : (styles.get(terms.join()) ?? rest);
    const unsolved = new Set(points.filter(({ objective }) => objective === null).map(({ status }) => status));
    const legend = common.map((terms, rank): Key => [`dot ${colour(rank)}`, shorten(label(terms), LONGEST_LABEL)]);
    if (choices.count > 0 && points.some((point) => styleOf(point) === rest)) legend.push([`dot ${rest}`, 'other']);
    for (const status of unsolved) legend.push([`dot hollow ${status}`, `${status}, on the lower edge`]);
    return { styleOf, legend };
  }
}
