// What the runs on one model say about each other. Checked points settle every disagreement.
import type { Feature, Sense } from 'hullbound';
import { gapIsClosed } from '../gaps.js';
import type { Form } from './forms.js';
import type { Answer } from './protocol.js';
import type { Group, SolverName } from './solvers.js';

/** One solve, as it stands on a line of the raw file. */
export interface Run extends Omit<Answer, 'x'> {
  model: string;
  solver: SolverName;
  group: Group;
  form?: Form;
  /** The part that hullbound went without. */
  disable?: Feature;
  gap: number;
  /** The time that it was given. */
  limit: number;
  /** The value of its point in the model as written, if the point passed the check. */
  checked?: number;
}

/** A model with all of its runs. */
export interface Contest {
  model: string;
  sense: Sense;
  absoluteGap: number;
  /** The published one. */
  optimum?: number;
  runs: Run[];
}

/** A point may use the tolerance to pass the true optimum, and published optima are rounded, by about this share. */
const SLACK: number = 1e-5;

export function labelOf({ solver, form, disable }: Run): string {
  if (disable) return `${solver} without ${disable}`;
  return form ? `${solver} ${form}` : solver;
}

/** Why a run's answer is wrong, if the published optimum or another run's checked point shows that it is. */
export function faultOf(run: Run, { sense, absoluteGap, optimum, runs }: Contest): string | undefined {
  const { status, objective = null, bound = null, checked } = run;
  const beyond = (value: number, other: number): boolean =>
    (sense === 'minimize' ? value - other : other - value) > 10 * absoluteGap + SLACK * Math.abs(other);
  if (run.group === 'hullbound') {
    if (objective !== null && checked === undefined) return 'its point fails the check';
    if (status === 'optimal' && !gapIsClosed({ objective, bound }, run.gap, absoluteGap)) return 'its gap is open';
  }
  if (optimum !== undefined && objective !== null && beyond(optimum, objective)) {
    return `${objective} is better than the published optimum ${optimum}`;
  }
  if (status === 'unbounded' && (optimum !== undefined || runs.some((other) => other.status === 'optimal'))) {
    return 'it calls a model unbounded that has an optimum';
  }
  const reached = [['the published optimum', optimum], ...runs.map((other) => [labelOf(other), other.checked])];
  for (const [source, value] of reached as [string, number | undefined][]) {
    if (value === undefined) continue;
    if (status === 'infeasible') return `it calls the model infeasible, but ${source} has ${value}`;
    if (bound !== null && beyond(bound, value)) return `its bound is ${bound}, but ${source} has ${value}`;
  }
  return undefined;
}

export function isProof(run: Run, contest: Contest): boolean {
  return run.status !== 'stopped' && run.status !== 'failed' && run.seconds <= run.limit && !faultOf(run, contest);
}

/** The quickest proof that stands, among the runs of a solver or of a group of peers. */
export function bestProof(contest: Contest, who: SolverName | 'npm' | 'native'): Run | undefined {
  const proofs = runsOf(contest, who).filter((run) => isProof(run, contest));
  return proofs.toSorted((a, b) => a.seconds - b.seconds)[0];
}

export function runsOf({ runs }: Contest, who: SolverName | 'npm' | 'native'): Run[] {
  return runs.filter(({ solver, group }) => (who === 'npm' || who === 'native' ? group : solver) === who);
}

/** Each failure and each wrong answer, as a line of a list. */
export function complaintsAbout(contest: Contest): { run: Run; wrong: boolean; text: string }[] {
  return contest.runs.flatMap((run) => {
    const fault = faultOf(run, contest);
    const late = run.group === 'hullbound' && run.seconds > run.limit + 1 && `it took ${run.seconds.toFixed(1)} s`;
    const reason = fault ?? run.message ?? (run.status === 'failed' ? 'it gave no answer' : late);
    const text = `${labelOf(run)} ${fault ? 'is wrong' : 'failed'} on ${contest.model}: ${reason}`;
    return reason ? [{ run, wrong: fault !== undefined, text }] : [];
  });
}
