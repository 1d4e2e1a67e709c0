import { describePoint, isFeasible, objectiveValue } from '../djc/check.js';
import { type Minimisation, minimisationOf, signOf } from '../djc/minimisation.js';
import { DEFAULT_GAP, type SolveOptions, defaultAbsoluteGap, relativeGap } from '../djc/options.js';
import type { Problem } from '../djc/problem.js';
import type { Progress, Result, Status } from '../djc/result.js';
import { toleranceOf } from '../djc/tolerance.js';
import { confirm, isWorthConfirming } from './confirm.js';
import { Incumbent } from './goal.js';
import { type Engines, Run } from './run.js';
import { solveTask } from './solve.js';
import { startingPoint, withValuesFixed } from './start.js';

export type { Engines } from './run.js';

/** Work that may be spent on completing a partial start. */
const START_EFFORT: number = 1e9;

const orNull = (value: number): number | null => (Number.isFinite(value) ? value + 0 : null);

/** One solve, from the problem to its result. */
class Search {
  private readonly model: Minimisation;
  private readonly incumbent: Incumbent;
  private readonly run: Run;
  private readonly sign: number;
  private bound: number = -Infinity;
  private openNodes: number = 0;

  constructor(
    private readonly problem: Problem,
    engines: Engines,
    options: SolveOptions,
  ) {
    const { gap = DEFAULT_GAP, absoluteGap = defaultAbsoluteGap(problem), onProgress } = options;
    const sign = (this.sign = signOf(problem));
    this.run = new Run(engines, options, toleranceOf(problem));
    this.model = minimisationOf(problem);
    const evaluate = (x: Float64Array): number =>
      isFeasible(problem, x) ? sign * objectiveValue(problem, x) : Infinity;
    this.incumbent = new Incumbent(evaluate, { gap, absoluteGap }, (x) => confirm(this.model, x, this.run));
    if (!onProgress) return;
    this.incumbent.onImproved = (foundBy) => onProgress({ ...this.progress(), foundBy });
    this.run.clock.onPause = () => onProgress(this.progress());
    this.run.note = (note) => onProgress({ ...this.progress(), note });
  }

  async solve(): Promise<void> {
    const { model, incumbent, run } = this;
    if (run.options.start) await this.begin(startingPoint(this.problem, run.options.start));
    const watch = (bound: number, openNodes: number): void => {
      this.bound = Math.max(this.bound, bound);
      this.openNodes = openNodes;
    };
    const { bound, work, finished } = await solveTask({
      model,
      goal: incumbent,
      run,
      effort: Infinity,
      watch,
      solve: solveTask,
    });
    watch(bound, finished ? 0 : this.openNodes);
    if (!incumbent.point || run.interrupted() || !isWorthConfirming(model, work)) return;
    const confirmed = await confirm(model, incumbent.point, run);
    if (confirmed) incumbent.replace(confirmed, run.engines.exact.name, this.bound);
  }

  result(): Result {
    const { incumbent, problem, run } = this;
    const progress = this.progress();
    run.options.onProgress?.(progress);
    const { objective, bound, gap } = progress;
    const status = this.status();
    const stop = status === 'feasible' || status === 'unknown' ? (run.limit ?? 'numerics') : 'proved';
    const point = incumbent.point && describePoint(problem, incumbent.point);
    const engine = run.firstOrder;
    if (engine) Object.assign(run.stats, { device: engine.device, adapter: engine.adapter });
    run.stats.seconds = run.seconds;
    return { status, stop, objective, bound, gap, values: null, activeTerms: null, ...point, stats: run.stats };
  }

  private async begin(point: Float64Array): Promise<void> {
    const { model, incumbent, run } = this;
    if (point.some(Number.isNaN)) {
      const task = { model: withValuesFixed(model, point), goal: incumbent, run: run.aside(), effort: START_EFFORT };
      await solveTask({ ...task, solve: solveTask });
      return;
    }
    incumbent.offer(point, 'the start');
    const confirmed = await confirm(model, point, run);
    if (confirmed) incumbent.offer(confirmed, 'the start');
  }

  private status(): Status {
    const { incumbent, bound } = this;
    if (incumbent.value === -Infinity) return 'unbounded';
    if (!incumbent.point) return bound === Infinity ? 'infeasible' : 'unknown';
    return incumbent.value - bound <= incumbent.allowance ? 'optimal' : 'feasible';
  }

  private progress(): Progress {
    const { incumbent, run, sign } = this;
    const bound = Math.min(this.bound, incumbent.value);
    return {
      seconds: run.seconds,
      nodes: run.stats.nodes,
      openNodes: this.openNodes,
      objective: orNull(sign * incumbent.value),
      bound: orNull(sign * bound),
      gap: orNull(relativeGap(incumbent.value, bound)),
    };
  }
}

/** Solves one problem on borrowed engines. */
export async function search(problem: Problem, engines: Engines, options: SolveOptions = {}): Promise<Result> {
  const solve = new Search(problem, engines, options);
  await solve.solve();
  return solve.result();
}
