import { problemFromJson } from '../../src/djc/json/read.js';
import { type MilpForm, toMilp } from '../../src/djc/milp.js';
import { DEFAULT_GAP } from '../../src/djc/options.js';
import { batchOf } from '../batch.js';
import { dispatch, type FamilyModel } from '../families/index.js';
import type { PeerLimits, PeerPool, PeerRun } from './pool.js';
import type { PeerName } from './solvers.js';

/** A peer with one way of writing disjunctions as a MILP. */
export interface PeerForm {
  label: string;
  peer: PeerName;
  milp: MilpForm;
}

export const FORMS: readonly PeerForm[] = (['glpk.js', 'HiGHS'] as const).flatMap((peer) => [
  { label: `${peer} big-M`, peer, milp: 'big-m' },
  { label: `${peer} hull`, peer, milp: 'hull' },
]);

export interface FormRun extends PeerRun {
  form: PeerForm;
}

export interface Race {
  models: FamilyModel[];
  /** In the order of `FORMS`. */
  runs: FormRun[];
  /** The fastest form that went through the whole batch. */
  best: FormRun;
}

type Pool = Pick<PeerPool, 'run' | 'threads'>;

/** A form is cut off at this multiple of the best time, or at the best time itself if it is not on course for that. */
export const CUTOFF: number = 3;

/** The trial that ranks the forms takes this share of the race's time, on this many models a thread. */
const TRIAL_SHARE: number = 0.12;
const TRIAL_MODELS: number = 100;

/** The leader is offered this many times the models that its last rate suggests, and takes what fills the time. */
const SUPPLY: number = 2.5;

/** The batch aims a little over the time, so that a close second that turns out faster seldom forces a new race. */
const MARGIN: number = 1.1;

export function finished({ answers }: PeerRun): number {
  return answers.filter(({ status }) => status !== 'timeLimit').length;
}

function rate(run: PeerRun): number {
  return finished(run) / run.seconds;
}

export function runForm(pool: Pool, form: PeerForm, models: FamilyModel[], limits: PeerLimits): Promise<FormRun> {
  const milps = models.map((model) => toMilp(problemFromJson(model), form.milp));
  return pool.run(form.peer, milps, limits).then((run) => ({ ...run, form }));
}

/** V8 optimises WebAssembly only once it has run for a while, so a new pool first spends this long on each form. */
const WARM_UP_SHARE: number = 0.4;

/** `seconds` is the time of the races to come. */
export async function warmUp(pool: Pool, seconds: number): Promise<void> {
  const models = batchOf((shape, draw) => dispatch(shape, draw, 10, 3), TRIAL_MODELS * pool.threads);
  for (const form of FORMS) await runForm(pool, form, models, { gap: DEFAULT_GAP, deadline: WARM_UP_SHARE * seconds });
}

/** The forms by their rate in a short trial, which is lengthened until one of them solves something. */
async function rank(pool: Pool, models: FamilyModel[], deadline: number): Promise<FormRun[]> {
  const trials: FormRun[] = [];
  for (const form of FORMS) trials.push(await runForm(pool, form, models, { gap: DEFAULT_GAP, deadline }));
  return trials.some(finished) ? trials.toSorted((a, b) => rate(b) - rate(a)) : rank(pool, models, 2 * deadline);
}

/** Finds a batch that takes the best form at least `seconds`, and times every form on it. */
export async function race(pool: Pool, make: (count: number) => FamilyModel[], seconds: number): Promise<Race> {
  let ranking = await rank(pool, make(TRIAL_MODELS * pool.threads), TRIAL_SHARE * seconds);
  let deadline = CUTOFF * seconds;
  for (;;) {
    const supply = make(Math.ceil(SUPPLY * seconds * rate(ranking[0])) + 2 * pool.threads);
    let best = await runForm(pool, ranking[0].form, supply, { gap: DEFAULT_GAP, enough: MARGIN * seconds, deadline });
    if (finished(best) < best.answers.length) {
      // The leader is stuck on a model that another form may find easy.
      ranking = [...ranking.slice(1), best];
      deadline *= 2;
      continue;
    }
    if (best.seconds < seconds) {
      ranking[0] = best;
      continue;
    }
    const models = supply.slice(0, best.answers.length);
    const runs = [best];
    for (const { form } of ranking.slice(1)) {
      const early = { count: Math.floor(models.length / CUTOFF), deadline: best.seconds };
      const run = await runForm(pool, form, models, { gap: DEFAULT_GAP, deadline: CUTOFF * best.seconds, early });
      if (finished(run) === models.length && run.seconds < best.seconds) best = run;
      if (best.seconds < seconds) break;
      runs.push(run);
    }
    if (best.seconds >= seconds) {
      return { models, best, runs: runs.toSorted((a, b) => FORMS.indexOf(a.form) - FORMS.indexOf(b.form)) };
    }
    ranking = [best, ...ranking.filter(({ form }) => form !== best.form)];
  }
}
