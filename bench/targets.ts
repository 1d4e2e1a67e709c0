import { total } from './families/random.js';
import { factor, tableHead, tableRow, verdict } from './markdown.js';
import { type Settings, TARGET_SECONDS } from './settings.js';

/** The best peer's time over ours, on one family. */
export interface Measured {
  name: string;
  ratio: number;
  peer: string;
  /** Absent if the family has no LP to solve. */
  ceiling?: number;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(total(values.map(Math.log)) / values.length);
}

/** The mean of a gain over the families, with a verdict if all were run at full length. */
export function meanLine(title: string, gains: readonly number[], target: number, settings: Settings): string {
  const mean = geometricMean(gains);
  const judged = settings.allFamilies && settings.seconds >= TARGET_SECONDS;
  return `\n${title}: ${factor(mean)}.${judged ? ` Target ${target}×: ${verdict(mean >= target)}.` : ''}`;
}

const SUMMARIES = {
  mean: ['Ratio, geometric mean', (all) => all.map(({ ratio }) => ratio), geometricMean],
  lowest: ['Ratio, lowest', (all) => all.map(({ ratio }) => ratio), (values) => Math.min(...values)],
  meanWithLp: [
    'Ratio where there is an LP, geometric mean',
    (all) => all.flatMap((m) => (m.ceiling ? m.ratio : [])),
    geometricMean,
  ],
  ceiling: ['Ceiling, geometric mean', (all) => all.flatMap(({ ceiling }) => ceiling ?? []), geometricMean],
} satisfies Record<string, [string, (all: readonly Measured[]) => number[], (values: number[]) => number]>;

export type Targets = Partial<Record<keyof typeof SUMMARIES, number>>;

/** A run that does not keep to the terms of any target is given none. */
export function targetTable(measured: readonly Measured[], targets: Targets): string {
  const rows = Object.entries(SUMMARIES).flatMap(([key, [title, select, summarise]]) => {
    const values = select(measured);
    if (values.length === 0 || (key === 'meanWithLp' && values.length === measured.length && !targets[key])) return [];
    const [value, target] = [summarise(values), targets[key as keyof Targets]];
    return [
      tableRow([title, `${values.length}`, factor(value), target ? `${target}×: ${verdict(value >= target)}` : '']),
    ];
  });
  return [tableHead(['Beside the best peer', 'Of', 'Measured', 'Target']), ...rows].join('\n');
}
