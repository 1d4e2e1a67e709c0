import type { Form } from './forms.js';
import { bestProof, type Contest, type Run } from './runs.js';
import { type SolverName, solverNamed } from './solvers.js';

export interface Entry {
  solver: SolverName;
  form?: Form;
}

/** A peer may not take a limit that is shorter than this. */
const SHORTEST_SECONDS: number = 0.05;

/**
 * Runs each entry on one model. Only the best of a group counts, so with `cutOff` a peer gets no more time than the
 * best proof of its group so far. If that proof is refuted later, those that it cut off run again.
 */
export async function runEntries(
  contest: Contest,
  entries: readonly Entry[],
  { timeLimit, cutOff }: { timeLimit: number; cutOff: boolean },
  attempt: (entry: Entry, limit: number) => Promise<Run>,
): Promise<void> {
  const latest = new Map<Entry, Run>();
  function limitFor({ solver }: Entry): number {
    const { group } = solverNamed(solver);
    const best = cutOff && group !== 'hullbound' ? bestProof(contest, group) : undefined;
    return Math.min(timeLimit, Math.max(SHORTEST_SECONDS, best?.seconds ?? Infinity));
  }
  function isDue(entry: Entry): boolean {
    const run = latest.get(entry);
    return !run || ((run.status === 'stopped' || run.seconds > run.limit) && run.limit < limitFor(entry));
  }
  for (let entry = entries.find(isDue); entry; entry = entries.find(isDue)) {
    const run = await attempt(entry, limitFor(entry));
    contest.runs.push(run);
    latest.set(entry, run);
  }
}
