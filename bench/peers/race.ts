import { DEFAULT_GAP } from '../gaps.js';
import { FORMS, type PeerForm } from './forms.js';
import type { PeerLimits, PeerRun } from './pool.js';

export interface FormRun extends PeerRun {
  form: PeerForm;
}

export interface Race {
  /** How many models the batch has. */
  count: number;
  /** In the order of `FORMS`. */
  runs: FormRun[];
  /** The fastest form that went through the whole batch. */
  best: FormRun;
}

/** Times a form on the first `count` models of one family. */
export interface Runner {
  threads: number;
  run(form: PeerForm, count: number, limits: PeerLimits): Promise<PeerRun>;
}

/** A form is cut off at this multiple of the best time, or at the best time itself if it is not on course for that. */
export const CUTOFF: number = 3;

/** The trial that ranks the forms takes this share of the race's time, on this many models a thread. */
const TRIAL_SHARE: number = 0.12;
const TRIAL_MODELS: number = 100;

/** More models than any peer gets through, and few enough for the threads' 32-bit counter. */
const ENDLESS: number = 2 ** 30;

/** The batch aims a little over the time, so that a close second that turns out faster seldom forces a new race. */
const MARGIN: number = 1.1;

export function finished({ answers }: PeerRun): number {
  return answers.filter(({ status }) => status !== 'timeLimit').length;
}

function rate(run: PeerRun): number {
  return finished(run) / run.seconds;
}

async function runForm(runner: Runner, form: PeerForm, count: number, limits: PeerLimits): Promise<FormRun> {
  return { ...(await runner.run(form, count, limits)), form };
}

/** The forms by their rate in a short trial, which is lengthened until one of them solves something. */
async function rank(runner: Runner, forms: readonly PeerForm[], deadline: number): Promise<FormRun[]> {
  const trials: FormRun[] = [];
  const count = TRIAL_MODELS * runner.threads;
  for (const form of forms) trials.push(await runForm(runner, form, count, { gap: DEFAULT_GAP, deadline }));
  return trials.some(finished) ? trials.toSorted((a, b) => rate(b) - rate(a)) : rank(runner, forms, 2 * deadline);
}

/** Finds a batch that takes the best form at least `seconds`, and times each of the forms on it. */
export async function race(runner: Runner, seconds: number, forms: readonly PeerForm[] = FORMS): Promise<Race> {
  let ranking = await rank(runner, forms, TRIAL_SHARE * seconds);
  let deadline = CUTOFF * seconds;
  for (;;) {
    let best = await runForm(runner, ranking[0].form, ENDLESS, {
      gap: DEFAULT_GAP,
      enough: MARGIN * seconds,
      deadline,
    });
    if (finished(best) < best.answers.length) {
      // The leader is stuck on a model that another form may find easy.
      ranking = [...ranking.slice(1), best];
      deadline *= 2;
      continue;
    }
    const count = best.answers.length;
    const runs = [best];
    for (const { form } of ranking.slice(1)) {
      const early = { count: Math.floor(count / CUTOFF), deadline: best.seconds };
      const run = await runForm(runner, form, count, { gap: DEFAULT_GAP, deadline: CUTOFF * best.seconds, early });
      if (finished(run) === count && run.seconds < best.seconds) best = run;
      if (best.seconds < seconds) break;
      runs.push(run);
    }
    if (best.seconds >= seconds) {
      return { count, best, runs: runs.toSorted((a, b) => FORMS.indexOf(a.form) - FORMS.indexOf(b.form)) };
    }
    ranking = [best, ...ranking.filter(({ form }) => form !== best.form)];
  }
}
