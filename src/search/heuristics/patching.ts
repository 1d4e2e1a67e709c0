// Improves the best solution of a large model by many small searches, each with all other variables held
// (fix-and-optimise; Helber and Sahling 2010).
import { sizeOf, valueAt } from '../../djc/minimisation.js';
import { float64s } from '../../djc/pool.js';
import { usedOutsideRows } from '../../presolve/edit.js';
import { modelOfPart } from '../../presolve/parts.js';
import type { Relaxation } from '../bounding/relaxation.js';
import type { Core } from '../core/core.js';
import { Incumbent } from '../goal.js';
import { Place } from '../kernel.js';
import { valueOfPart } from '../parts.js';
import type { Task } from '../task.js';
import { complete } from '../tree/leaves.js';
import { ChoiceGraph } from './choice-graph.js';
import type { Heuristic } from './heuristic.js';

/** The variables of the first patch and of the smallest. A patch grows when its search ends, and shrinks when it does not. */
const FIRST_SIZE: number = 150;
const LEAST_SIZE: number = 30;
const GROWTH: number = 1.1;
/** A patch has at most this share of the variables. */
const LARGEST_SHARE: number = 0.25;
/** Work for each entry of a patch: to set it up, and at most to search it. */
const SETUP_WORK: number = 1000;
const SEARCH_WORK: number = 8000;
/** Past this share of its effort, an attempt goes on only at a rate that would close the gap in so many times all work so far. */
const CREDIT: number = 0.2;
const PATIENCE: number = 3;
const SAME: number = 1e-6;

class Patching {
  private readonly graph: ChoiceGraph;
  private readonly column: Int32Array;
  private readonly inCone: Uint8Array;
  private size: number = FIRST_SIZE;

  constructor(
    private readonly core: Core,
    private readonly task: Task,
  ) {
    this.graph = new ChoiceGraph(core.model);
    this.column = new Int32Array(core.model.cost.length).fill(-1);
    this.inCone = usedOutsideRows(core.model, false);
  }

  /** A better point than the best, if it finds one. Patches start where that differs from the relaxation's solution. */
  async improve(best: Float64Array, bound: number, effort: number): Promise<Float64Array | undefined> {
    const { core, graph, inCone } = this;
    const { point, model, run } = core;
    const x = float64s(best);
    const differs = (j: number): boolean => Math.abs(x[j] - point[j]) > SAME * (1 + Math.abs(x[j]));
    const isPromising = (j: number): boolean => differs(j) || (x[j] > model.lower[j] && x[j] < model.upper[j]);
    const seeds = [...x.keys()].filter((j) => differs(j) && !inCone[j]);
    const workPerGain = (PATIENCE * core.work) / Math.max(core.goal.value - bound, core.goal.allowance);
    const end = core.work + effort;
    let gained = 0;
    for (let paid = core.work + CREDIT * effort; core.work < Math.min(end, paid) && seeds.length > 0;) {
      if (!(await run.breathe())) break;
      const variables = graph.clustersFrom(seeds[graph.random(seeds.length)], this.size, isPromising);
      const free = variables.filter((j) => !inCone[j]);
      const gain = await this.search(free, x);
      gained += gain;
      paid += gain * workPerGain;
    }
    return gained > 0 ? x : undefined;
  }

  /** Changes `x` for the better in these variables, if it can, and returns the gain. */
  private async search(variables: number[], x: Float64Array): Promise<number> {
    const { core, task } = this;
    const model = modelOfPart(core.model, this.graph.partOf(variables), this.column, x);
    const start = float64s(variables.map((j) => x[j]));
    const absoluteGap = (core.goal.allowance * variables.length) / x.length / 10;
    const goal = new Incumbent(
      (own) => (own === start ? valueAt(model, own) : valueOfPart(model, own, core.run.tolerance)),
      { gap: 0, absoluteGap },
    );
    goal.offer(start, '');
    const before = goal.value;
    const size = sizeOf(model);
    const effort = SEARCH_WORK * size;
    const { work, finished } = await task.solve({
      ...task,
      model,
      goal,
      run: core.run.aside(),
      effort,
      watch: undefined,
    });
    core.calls.addWork(work + SETUP_WORK * size);
    const resized = finished ? this.size * GROWTH : this.size / GROWTH;
    this.size = Math.max(LEAST_SIZE, Math.min(resized, LARGEST_SHARE * x.length));
    if (!goal.point || !(goal.value < before - absoluteGap)) return 0;
    variables.forEach((j, k) => (x[j] = goal.point![k]));
    return before - goal.value;
  }
}

export const patching: Heuristic = {
  feature: 'patching',
  isDear: true,
  firstDue: (size) => 1.5e8 + 500 * size,
  create(relaxation: Relaxation, task) {
    const { core } = relaxation;
    const isUseful = !core.run.parent && LARGEST_SHARE * core.model.cost.length >= FIRST_SIZE;
    const own = isUseful ? new Patching(core, task) : undefined;
    return async (effort) => {
      const best = core.goal.point;
      if (!own || !best) return false;
      const better = await own.improve(best, relaxation.objective, effort);
      if (!better || !core.offer(better, 'patching')) return true;
      // The held variables may now do better too.
      core.kernel.view(Place.point, better.length).set(better);
      if (core.calls.level() === 0 && core.calls.settle()) await complete(relaxation, 'patching', 0);
      return true;
    };
  },
};
