// Holds most choices where the best solution has them, or the relaxation's if there is none, and searches the rest.
// Those on which the two differ are freed first (Danna, Rothberg and Le Pape 2005; Berthold 2014), then their neighbours.
import { closestTerm, termViolation } from '../../djc/minimisation.js';
import { rebuild } from '../../presolve/rebuild.js';
import type { Relaxation } from '../bounding/relaxation.js';
import type { Core } from '../core/core.js';
import { editOfRoot } from '../core/root-edit.js';
import { ReducedGoal } from '../goal.js';
import type { Task } from '../task.js';
import { ChoiceGraph } from './choice-graph.js';
import type { Heuristic } from './heuristic.js';

const SAME: number = 1e-6;
/** The share of the open choices that is freed at first, and at most. It grows when a search ends with nothing better. */
const FIRST_SHARE: number = 0.15;
const LARGEST_SHARE: number = 0.7;
const GROWTH: number = 1.3;
/** Work for each entry of the model to set up a neighbourhood, and at least to search it. */
const SETUP_WORK: number = 300;
const LEAST_WORK: number = 4000;

/** Each choice's term or value at a point; NaN if it has none, as a continuous variable. */
function choicesAt({ model }: Core, x: Float64Array): Float64Array {
  const { disjunctions, integer } = model;
  const values = new Float64Array(disjunctions.count + x.length).fill(NaN);
  for (let d = 0; d < disjunctions.count; d++) values[d] = closestTerm(disjunctions, d, x);
  for (let j = 0; j < x.length; j++) if (integer[j]) values[disjunctions.count + j] = Math.round(x[j]);
  return values;
}

class Neighbourhoods {
  private readonly graph: ChoiceGraph;
  /** For the two kinds, which take turns: around all differences, and around one. */
  private readonly shares: number[] = [FIRST_SHARE, FIRST_SHARE];
  private calls: number = 0;

  constructor(
    private readonly core: Core,
    private readonly task: Task,
  ) {
    this.graph = new ChoiceGraph(core.model);
  }

  async search(effort: number): Promise<boolean> {
    const { core, graph, shares } = this;
    const { model, goal, run, point } = core;
    const { count, termStart } = model.disjunctions;
    const edit = editOfRoot(core);
    // A poor solution is no guide, so the first neighbourhood is the relaxation's own.
    const centre = this.calls > 0 && goal.point ? goal.point : point;
    const kind = goal.point && this.calls % 3 === 2 ? 1 : 0;
    const held = choicesAt(core, centre);
    const isOpen = (choice: number): boolean =>
      choice < count
        ? edit.droppedTerms
            .subarray(termStart[choice], termStart[choice + 1])
            .reduce((left, dropped) => left - dropped, termStart[choice + 1] - termStart[choice]) > 1
        : held[choice] === held[choice] && edit.lower[choice - count] < edit.upper[choice - count];
    const isAllowed = (choice: number): boolean =>
      choice < count
        ? !edit.droppedTerms[held[choice]]
        : held[choice] >= edit.lower[choice - count] && held[choice] <= edit.upper[choice - count];
    const differs = (choice: number): boolean =>
      (choice < count
        ? termViolation(model.disjunctions, held[choice], point)
        : Math.abs(point[choice - count] - held[choice])) > SAME;
    const open = new Set([...held.keys()].filter(isOpen));
    const different = [...open].filter((choice) => differs(choice) || !isAllowed(choice));
    if (different.length === 0) return false;
    this.calls++;

    const isLocal = kind === 1 || (centre !== point && different.length > LARGEST_SHARE * open.size);
    const seeds = isLocal ? [different[graph.random(different.length)]] : different;
    let left = Math.max(seeds.length, shares[kind] * open.size);
    if (left > LARGEST_SHARE * open.size) return false;
    for (const choice of graph.around(seeds)) if (open.delete(choice) && --left <= 0) break;
    for (const choice of open) {
      if (!isAllowed(choice)) continue;
      if (choice >= count) edit.fix(choice - count, held[choice]);
      else for (let t = termStart[choice]; t < termStart[choice + 1]; t++) if (t !== held[choice]) edit.dropTerm(t);
    }
    const reduced = rebuild(edit);
    const before = goal.value;
    const { work, finished } = await this.task.solve({
      ...this.task,
      model: reduced.model,
      goal: new ReducedGoal(goal, reduced, 'a neighbourhood'),
      run: run.aside(),
      effort: Math.max(effort, LEAST_WORK * core.size),
      watch: undefined,
    });
    core.calls.addWork(work + SETUP_WORK * core.size);
    core.follow();
    if (!(goal.value < before)) shares[kind] = Math.min(LARGEST_SHARE, shares[kind] * (finished ? GROWTH : 1 / GROWTH));
    return true;
  }
}

export const neighbourhoods: Heuristic = {
  feature: 'neighbourhoods',
  isDear: true,
  firstDue: (size) => 1.2e8 + 3000 * size,
  create({ core }: Relaxation, task) {
    const own = core.run.parent ? undefined : new Neighbourhoods(core, task);
    return async (effort) => own?.search(effort) ?? false;
  },
};
