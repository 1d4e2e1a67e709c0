// How contests are shown in tables.
import { factor, figure, plainText } from '../markdown.js';
import { geometricMean } from '../targets.js';
import type { Rules } from './arena.js';
import { bestProof, complaintsAbout, type Contest, labelOf, runsOf } from './runs.js';
import type { SolverName } from './solvers.js';

export type Side = SolverName | 'npm' | 'native';

export const NOT_RUN: string = '–';

/** A model that is not proved counts as the limit. */
export function countedSeconds(contest: Contest, side: Side, timeLimit: number): number {
  return Math.min(timeLimit, bestProof(contest, side)?.seconds ?? Infinity);
}

/** The contests in which all of the sides ran. */
export function enteredBy(contests: readonly Contest[], ...sides: Side[]): Contest[] {
  return contests.filter((contest) => sides.every((side) => runsOf(contest, side).length > 0));
}

export function shiftedMean(seconds: readonly number[], shift: number): number {
  return geometricMean(seconds.map((value) => value + shift)) - shift;
}

export function timeCell(contest: Contest, side: Side): string {
  if (runsOf(contest, side).length === 0) return NOT_RUN;
  const best = bestProof(contest, side);
  if (!best) return 'unproved';
  return best.form ? `${figure(best.seconds)} (${labelOf(best)})` : figure(best.seconds);
}

export function firstPointOf(contest: Contest, side: Side): number {
  return Math.min(...runsOf(contest, side).map(({ firstPoint }) => firstPoint ?? Infinity));
}

export function firstPointCell(contest: Contest, side: Side): string {
  if (runsOf(contest, side).length === 0) return NOT_RUN;
  return firstPointOf(contest, side) < Infinity ? figure(firstPointOf(contest, side)) : 'none';
}

export function firstPointsCell(contest: Contest): string {
  return (['hullbound', 'npm', 'native'] as const).map((side) => firstPointCell(contest, side)).join(' / ');
}

/** Megabytes of the run that counts, or else the most of any. */
export function peakOf(contest: Contest, side: Side): number {
  const best = bestProof(contest, side);
  return Math.max(0, ...(best ? [best] : runsOf(contest, side)).map(({ peakBytes }) => peakBytes ?? 0)) / 1e6;
}

export function figureCell(value: number): string {
  return value > 0 && value < Infinity ? figure(value) : NOT_RUN;
}

export function ratioCell(ratio: number): string {
  return ratio > 0 && ratio < Infinity ? factor(ratio) : NOT_RUN;
}

export function conditionsOf({ timeLimit, jobs, raw, reuse }: Rules, versions: readonly string[]): string {
  const sharing = jobs > 1 ? `, ${jobs} solves side by side` : '';
  const earlier = reuse === undefined ? '' : ` **Other solvers' times are those of an earlier run**, in ${reuse}.`;
  return `${versions.join(', ')}; ${timeLimit} s each on one thread${sharing}. Each run is added to ${raw}.${earlier}\n`;
}

/** Lists what went wrong for any solver. A wrong answer of ours fails the run, once its tables are complete. */
export function reportComplaints(contests: readonly Contest[]): void {
  const complaints = contests.flatMap(complaintsAbout);
  if (complaints.some(({ run, wrong }) => wrong && run.group === 'hullbound')) process.exitCode = 1;
  const list = complaints.map(({ text }) => `- ${plainText(text)}`).join('\n');
  console.log(`\n${list || 'No solver failed, and no checked point or published optimum refutes an answer.'}`);
}
