import { type Minimisation, sizeOf } from '../djc/minimisation.js';
import { initialCuts } from '../exact/cuts/index.js';
import { loosenCones } from '../presolve/loose-cones.js';
import { findParts } from '../presolve/parts.js';
import { ALL, ESSENTIAL, Presolved } from '../presolve/presolve.js';
import { rebuild } from '../presolve/rebuild.js';
import { solveSquared } from './cones/squared.js';
import { Core } from './core/core.js';
import { editOfRoot } from './core/root-edit.js';
import { ReducedGoal } from './goal.js';
import { solveParts } from './parts.js';
import { Portfolio } from './portfolio.js';
import type { Outcome, Task } from './task.js';

/** Presolve may use this share of the feasibility tolerance. */
const TOLERANCE_SHARE: number = 0.1;
/** Work for each entry of the model in one pass of presolve. */
const PASS_WORK: number = 40;

function describe({ cost, constraints, disjunctions }: Minimisation): number[] {
  return [cost.length, constraints.count, disjunctions.count];
}

function summary(before: Minimisation, after: Minimisation): string {
  const [given, left] = [describe(before), describe(after)];
  return ['variables', 'rows', 'disjunctions'].map((noun, k) => `${given[k]} → ${left[k]} ${noun}`).join(', ');
}

/** Searches a presolved model until it ends, or until its root has become worth presolving again. */
async function searchWhole(task: Task, presolved: Presolved): Promise<Outcome & { readonly floor?: number }> {
  const { model, goal, run, watch } = task;
  const from = performance.now();
  const core = new Core(model, goal, run);
  const portfolio = new Portfolio(core, task);
  run.book('setup', from);
  try {
    let bound = portfolio.bound;
    while (!portfolio.finished && core.work < task.effort && !run.limit) {
      if (portfolio.wantsRestart()) {
        presolved.push(rebuild(editOfRoot(core)));
        return { bound, work: core.work, finished: false, floor: core.boundWith(Infinity) };
      }
      await portfolio.advance();
      watch?.((bound = Math.max(bound, portfolio.bound)), portfolio.openNodes);
      if (!watch) bound = Math.max(bound, portfolio.bound);
    }
    return { bound, work: core.work, finished: portfolio.finished };
  } finally {
    portfolio.close();
    core.kernel.release();
  }
}

/** The one search: presolve, then the model's parts apart or all of it on one core. */
export async function solveTask(given: Task): Promise<Outcome> {
  const { run } = given;
  const presolved = new Presolved(given.model, TOLERANCE_SHARE * run.tolerance);
  const loosened = run.uses('presolve') && !run.waves ? loosenCones(given.model, initialCuts) : undefined;
  if (loosened) presolved.push(loosened);
  let [bound, work] = [-Infinity, 0];
  /** The least bound of what was left out of the model at a restart. */
  let floor = Infinity;
  const raise = (own: number): number => (bound = Math.max(bound, Math.min(own, floor)));
  for (let restarts = 0; ; restarts++) {
    const from = performance.now();
    const { model: before, passes } = presolved;
    const stages = presolved.reduce(run.uses('presolve') ? ALL : ESSENTIAL);
    while (!stages.next().done) if (!(await run.breathe())) return { bound, work, finished: false };
    run.book('setup', from);
    work += PASS_WORK * (presolved.passes - passes) * (sizeOf(before) + 100);
    if (presolved.infeasible) return { bound: raise(Infinity), work, finished: true };
    const { model } = presolved;
    if (given.watch) run.note?.(`${restarts > 0 ? 'Restart' : 'Presolve'}: ${summary(given.model, model)}`);

    const goal = new ReducedGoal(given.goal, presolved);
    const watch = given.watch && ((own: number, open: number): void => given.watch!(raise(own), open));
    const task = (): Task => ({ ...given, model, goal, watch, effort: given.effort - work });
    const parts = run.uses('parts') ? findParts(model) : [];
    if (parts.filter(({ hasChoices }) => hasChoices).length > 1) {
      if (given.watch) run.note?.(`${parts.length} independent parts`);
      const apart = await solveParts(task(), parts);
      work += apart.work;
      raise(apart.bound);
      if (apart.finished || run.limit || work >= given.effort) return { bound, work, finished: apart.finished };
    }
    const squared = restarts === 0 && run.uses('perspective') ? await solveSquared(task()) : undefined;
    if (squared) {
      work += squared.work;
      raise(squared.bound);
      if (squared.finished || run.limit || work >= given.effort) return { bound, work, finished: squared.finished };
    }
    const whole = await searchWhole(task(), presolved);
    work += whole.work;
    raise(whole.bound);
    if (whole.floor === undefined) return { bound, work, finished: whole.finished };
    floor = Math.min(floor, whole.floor);
  }
}
