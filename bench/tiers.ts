import type { Result, Sense } from 'hullbound';
import type { Outcome } from './command.js';
import { ABSOLUTE_GAP, DEFAULT_GAP, gapIsClosed } from './gaps.js';
import { parseTable } from './tsv.js';

const TIERS = ['required', 'stretch', 'read'] as const;
const ANSWERS = ['optimal', 'infeasible', 'unbounded', 'feasible', 'refused'] as const;

/** Seconds in which a `required` model must be solved. */
export const TIER_SECONDS: number = 60;

/** In a table without tiers, every file is `required` and has this long. */
const UNTIERED_SECONDS: number = 10;

/** One row of an expected.tsv. A row of the tier `read` has no status. */
export interface Expectation {
  file: string;
  tier: (typeof TIERS)[number];
  status?: (typeof ANSWERS)[number];
  /** The optimum, or for the status `feasible` the best value known. */
  objective?: number;
  seconds: number;
}

export function parseExpectations(text: string): Expectation[] {
  return parseTable(text).map((row, index) => {
    const invalid = (cause: string): Error => new Error(`expected.tsv, row ${index + 1}: ${cause}`);
    const { file } = row;
    const tiered = 'tier' in row;
    const tier = tiered ? TIERS.find((name) => name === row.tier) : 'required';
    const seconds = tiered ? TIER_SECONDS : UNTIERED_SECONDS;
    const status = row.status === 'error' ? 'refused' : ANSWERS.find((name) => name === row.status);
    if (!file) throw invalid('no file is named');
    if (!tier) throw invalid(`the tier must be one of ${TIERS.join(', ')}`);
    if (tier === 'read') return { file, tier, seconds };
    if (!status) throw invalid(`the status must be one of ${ANSWERS.join(', ')}`);
    if (status !== 'optimal' && status !== 'feasible') return { file, tier, status, seconds };
    const objective = Number(row.objective?.trim() || NaN);
    if (!Number.isFinite(objective)) throw invalid(`the status ${status} needs an objective`);
    return { file, tier, status, objective, seconds };
  });
}

/** Published optima are rounded, some to six digits. */
const PUBLISHED_PRECISION: number = 1e-5;

/** How near the best known value a point must come. */
const BEST_KNOWN_SHARE: number = 0.01;

export type Answer = Pick<Result, 'status' | 'stop' | 'objective' | 'bound'>;

/** Why an answer misses its tier, if it does. Its point is checked elsewhere. */
export function answerFault(
  expected: Expectation,
  sense: Sense,
  answer: Answer,
  absoluteGap: number = ABSOLUTE_GAP,
): string | undefined {
  const { status, objective, bound } = answer;
  const known = expected.objective;
  const sign = sense === 'minimize' ? 1 : -1;
  // A quadratic's own coefficients do not show in the model as read, so a tiny optimum also limits the absolute gap.
  const absolute = Math.min(absoluteGap, BEST_KNOWN_SHARE * Math.abs(known || Infinity));
  if (status === 'optimal' && !gapIsClosed(answer, DEFAULT_GAP, absolute)) return 'optimal with an open gap';
  if (expected.tier === 'read') return undefined;
  const stopped = status === 'feasible' || status === 'unknown';
  const proof = expected.status === 'feasible' ? 'optimal' : expected.status;
  if (!stopped && status !== proof) return `wrong status: it is ${expected.status}`;
  if (expected.status === 'infeasible' && objective !== null) return 'a point of an infeasible model';
  if (expected.status === 'unbounded' && bound !== null) return 'a bound on an unbounded model';
  if (known !== undefined) {
    const slack = absolute + PUBLISHED_PRECISION * Math.abs(known);
    if (bound !== null && sign * (bound - known) > slack) return 'the bound cuts off the optimum';
    if (expected.status === 'feasible') {
      const near = objective !== null && sign * (objective - known) <= BEST_KNOWN_SHARE * Math.abs(known);
      return near || expected.tier !== 'required' ? undefined : 'not within 1% of the best known value';
    }
    if (objective !== null && sign * (known - objective) > slack) return 'better than the optimum';
  }
  return stopped && expected.tier === 'required' ? `not solved: ${answer.stop}` : undefined;
}

/** Why a refusal is not clean, if it is not. */
export function refusalFault(fileName: string, { exitCode, stderr }: Outcome): string | undefined {
  if (exitCode !== 1) return exitCode === 0 ? 'not refused' : `refused with exit status ${exitCode}`;
  if (/^\s+at .*:\d+:\d+\)?$/m.test(stderr)) return 'refused with a stack trace';
  return stderr.includes(fileName) ? undefined : 'refused without naming the file';
}
