import { real } from './format.js';
import type { Progress } from '../djc/result.js';
import { Chart, type Pair, axis, axisAround, stairs } from './chart.js';
import { type Markup, html } from './markup.js';
import { timeText } from './parts.js';

export type Sample = Pick<Progress, 'seconds' | 'objective' | 'bound' | 'level'>;

/** About one for each pixel of the plot. */
const MOST_SAMPLES: number = 1000;
/** An early value more than this many times the final ones away from them is off the plot, which it would flatten. */
const FARTHEST: number = 3;

/** The course of a solve, in bounded memory however long it runs. */
export class Trace {
  private samples: Sample[] = [];
  private seconds: number = 0;
  private level: number = 0;

  add({ seconds, objective, bound, level = this.level }: Sample): void {
    // Objectives do not share a scale, so only the latest is plotted.
    if (level !== this.level) [this.level, this.samples] = [level, []];
    this.seconds = Math.max(this.seconds, seconds);
    const last = this.samples.at(-1);
    if (last?.objective === objective && last.bound === bound) return;
    if (this.samples.push({ seconds: this.seconds, objective, bound }) > MOST_SAMPLES) this.thin();
  }

  /** The incumbent and the bound against time. */
  plot(): Markup {
    const [unit, perSecond] = this.seconds < 1 ? ['milliseconds', 1000] : ['seconds', 1];
    const [objective, bound] = [this.series('objective', perSecond), this.series('bound', perSecond)];
    const ends = [objective, bound].flatMap((series) => series.slice(-1));
    if (ends.length === 0) return html`<p class="note">There is no solution and no finite bound to plot.</p>`;

    const reach = FARTHEST * Math.max(...ends.map(([, value]) => Math.abs(value))) || Infinity;
    const values = [...objective, ...bound].map(([, value]) => value);
    const shown = values.filter((value) => Math.abs(value - ends[0][1]) <= reach);
    const chart = new Chart(axis(unit, 0, perSecond * this.seconds || 1), axisAround('objective', shown, 0.08));
    const both = (series: Pair[], other: Pair[]): Pair[] => {
      const from = Math.max(series[0][0], other[0][0]);
      return stairs(series).map(([time, value]) => [Math.max(time, from), value]);
    };
    if (ends.length === 2) chart.area('gap', [...both(objective, bound), ...both(bound, objective).toReversed()]);
    for (const [style, series] of Object.entries({ bound, incumbent: objective })) {
      if (series.length === 0) continue;
      chart.line(`curve ${style}`, stairs(series));
      chart.dot(style, series.at(-1)!);
    }
    const [best, proved] = [objective, bound].map((series) => real(series.at(-1)?.[1] ?? null));
    return chart.render(`After ${timeText(this.seconds)} the best solution is ${best} and the bound is ${proved}.`, [
      ['curve incumbent', 'Best solution'],
      ['curve bound', 'Bound'],
    ]);
  }

  private series(key: 'objective' | 'bound', perSecond: number): Pair[] {
    const last = this.samples.at(-1);
    return [...this.samples, ...(last ? [{ ...last, seconds: this.seconds }] : [])].flatMap((sample): Pair[] =>
      sample[key] === null ? [] : [[perSecond * sample.seconds, sample[key]]],
    );
  }

  /** Drops each sample whose neighbours are close in time. That leaves at most two in each stretch, or half in all. */
  private thin(): void {
    const stretch = (4 * this.seconds) / MOST_SAMPLES;
    let kept = -Infinity;
    this.samples = this.samples.filter(({ seconds }, at, all) => {
      if (at + 1 < all.length && all[at + 1].seconds - kept <= stretch) return false;
      kept = seconds;
      return true;
    });
  }
}
