import { solveAndAnalyse } from '../../analysis/index.js';
import { HullboundError } from '../../djc/errors.js';
import type { SolveOptions } from '../../djc/options.js';
import { type ParameterValues, instantiate } from '../../djc/parameters.js';
import type { Problem } from '../../djc/problem.js';
import type { Result } from '../../djc/result.js';
import type { ExactSolver } from '../../exact/solver.js';
import { parseJsonModel } from '../../io/json/read.js';
import type { Engine } from '../../relax/engine.js';
import { LANES_PER_SEARCH } from '../engines/engines.js';
import { FailoverEngine } from '../engines/failover.js';
import { type Job, type JobOptions, type Outcome, type RunSettings, failureOf, messageOf, originOf } from '../job.js';

/** One batch of lanes is on the device while the searches work on another. */
const BATCHES_IN_FLIGHT: number = 2;
/** Each search has its own model and tree in memory, and they all share one thread's time. */
const MOST_SEARCHES: number = 256;

/**
 * Searches that run at once slow each other, and a time limit is by the clock. So under a limit their number starts at
 * one, grows with each that ends within this share of it, and halves with each that does not.
 */
const SHARE_OF_LIMIT: number = 0.1;

/** The engines of one thread for one run. `threads` is how many such sessions share the GPU. */
export function openSession(
  openExact: () => Promise<ExactSolver>,
  cpu: Engine | undefined,
  gpu: Engine | undefined,
  options: JobOptions,
  threads: number,
): Session {
  if (!cpu || !gpu) return new Session(openExact, cpu, 1, false);
  const searches = Math.ceil((BATCHES_IN_FLIGHT * gpu.capacity) / (LANES_PER_SEARCH * threads));
  const width = options.disable?.includes('batching') ? 1 : Math.min(searches, MOST_SEARCHES);
  return new Session(openExact, new FailoverEngine(gpu, cpu), width, (options.timeLimit ?? Infinity) < Infinity);
}

export class Session {
  private readonly openExact: () => Promise<ExactSolver>;
  private readonly firstOrder: Engine | undefined;
  private readonly gpuWidth: number;
  private widthInTime: number;

  constructor(
    openExact: () => Promise<ExactSolver>,
    firstOrder: Engine | undefined,
    gpuWidth: number,
    limited: boolean,
  ) {
    this.openExact = openExact;
    this.firstOrder = firstOrder;
    this.gpuWidth = gpuWidth;
    this.widthInTime = limited ? 1 : gpuWidth;
  }

  /** How many models to solve at once. */
  get width(): number {
    return this.firstOrder?.device === 'gpu' ? this.widthInTime : 1;
  }

  async solve(problem: Problem, options: SolveOptions): Promise<Result> {
    const { firstOrder } = this;
    // A new one for each model, since it remembers cuts, and a result must not depend on what its thread solved before.
    const exact = await this.openExact();
    const result = await solveAndAnalyse(problem, { firstOrder, exact }, options);
    const quick = result.stats.seconds <= SHARE_OF_LIMIT * (options.timeLimit ?? Infinity);
    this.widthInTime = quick ? Math.min(this.widthInTime + 1, this.gpuWidth) : Math.ceil(this.widthInTime / 2);
    if (firstOrder instanceof FailoverEngine && firstOrder.warning && result.stats.device !== 'exact') {
      result.stats.device = firstOrder.device;
      result.stats.adapter = firstOrder.adapter;
      result.warnings = [firstOrder.warning, ...(result.warnings ?? [])];
    }
    return result;
  }

  /** Never rejects: whatever goes wrong with one model is that model's outcome. */
  async solveJob(job: Job, index: number, { options, base, signal, onProgress }: RunSettings): Promise<Outcome> {
    const warnings: string[] = [];
    try {
      const problem = await problemOf(job, base, (warning) => warnings.push(warning));
      const result = await this.solve(problem, {
        ...options,
        start: ('start' in job && job.start) || options.start,
        signal,
        onProgress: onProgress && ((progress) => onProgress({ ...progress, index })),
      });
      if (warnings.length > 0) result.warnings = warnings.concat(result.warnings ?? []);
      return { ...(problem.name ? { name: problem.name } : {}), ...originOf(job), ...result };
    } catch (error) {
      return failureOf(job, error instanceof HullboundError ? error.message : `the solver failed: ${messageOf(error)}`);
    }
  }
}

const withValues = (problem: Problem, { values }: { values?: ParameterValues }): Problem =>
  values ? instantiate(problem, values) : problem;

/** The model of a job. */
export async function problemOf(
  job: Job,
  base: Problem | undefined,
  onWarning: (warning: string) => void,
): Promise<Problem> {
  switch (job.kind) {
    case 'line':
      return withValues(parseJsonModel(job.text, job.file, job.line), job);
    case 'file': {
      const { parseModel } = await import('../../io/read.js');
      return withValues(await parseModel(job.text, { name: job.file, format: job.format, onWarning }), job);
    }
    case 'problem':
      return job.problem;
    case 'scenario':
      if (!base) throw new HullboundError('a scenario came without its model');
      return instantiate(base, job.values);
    case 'error':
      throw new HullboundError(job.message);
  }
}
