import { solveAndAnalyse } from '../../analysis/index.js';
import { HullboundError } from '../../djc/errors.js';
import { asMemoryError } from '../../djc/memory.js';
import type { SolveOptions } from '../../djc/options.js';
import { type ParameterValues, instantiate } from '../../djc/parameters.js';
import type { Problem } from '../../djc/problem.js';
import type { Result } from '../../djc/result.js';
import type { ExactSolver } from '../../exact/solver.js';
import { JsonSeries } from '../../io/json/series.js';
import type { Engine } from '../../relax/engine.js';
import { type GpuLink, ModelEngine } from '../engines/link.js';
import { LANES_PER_SEARCH } from '../engines/plan.js';
import { simdEngine } from '../engines/simd.js';
import { type Job, type Outcome, type RunSettings, failureOf, messageOf, originOf } from '../job.js';
import { TimeShares } from './time-shares.js';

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
export async function openSession(
  openExact: () => Promise<ExactSolver>,
  link: GpuLink | undefined,
  { options, signal }: RunSettings,
  threads: number,
): Promise<Session> {
  const [cpu] = await Promise.all([
    options.device === 'exact' ? undefined : simdEngine(),
    link?.start(options.timeLimit, signal),
    openExact(),
  ]);
  const share = options.disable?.includes('batching') ? 0 : 1 / threads;
  return new Session(openExact, cpu, link, share, (options.timeLimit ?? Infinity) < Infinity);
}

export class Session {
  private readonly openExact: () => Promise<ExactSolver>;
  private readonly cpu: Engine | undefined;
  private readonly link: GpuLink | undefined;
  /** Of the GPU, that this thread is to fill. */
  private readonly share: number;
  private readonly times: TimeShares = new TimeShares();
  private readonly lines: JsonSeries = new JsonSeries();
  private widthInTime: number;

  constructor(
    openExact: () => Promise<ExactSolver>,
    cpu: Engine | undefined,
    link: GpuLink | undefined,
    share: number,
    limited: boolean,
  ) {
    this.openExact = openExact;
    this.cpu = cpu;
    this.link = link;
    this.share = share;
    this.widthInTime = limited ? 1 : MOST_SEARCHES;
  }

  /** How many models to solve at once. */
  get width(): number {
    const { link } = this;
    if (link?.plan.waves !== 'all' || !link.offer || link.failure) return 1;
    const searches = Math.ceil((BATCHES_IN_FLIGHT * link.offer.engine.capacity * this.share) / LANES_PER_SEARCH);
    return Math.max(1, Math.min(searches, this.widthInTime));
  }

  async solve(problem: Problem, options: SolveOptions): Promise<Result> {
    const { cpu, link } = this;
    // A new one for each model, since it remembers cuts, and a result must not depend on what its thread solved before.
    const exact = await this.openExact();
    if (!cpu || !link) return solveAndAnalyse(problem, { firstOrder: cpu, exact }, options);

    const engine = new ModelEngine(link, cpu);
    const time = link.plan.waves === 'all' ? await this.times.begin() : undefined;
    let result: Result | undefined;
    try {
      result = await solveAndAnalyse(problem, { firstOrder: time?.watch(engine) ?? engine, exact }, options);
      const quick = result.stats.seconds <= SHARE_OF_LIMIT * (options.timeLimit ?? Infinity);
      this.widthInTime = quick ? Math.min(this.widthInTime + 1, MOST_SEARCHES) : Math.ceil(this.width / 2);
    } finally {
      time?.end(result?.stats);
    }
    if (result.stats.device === 'exact') return result;
    result.stats.device = engine.credited.device;
    result.stats.adapter = engine.credited.adapter;
    if (engine.warning) result.warnings = [engine.warning, ...(result.warnings ?? [])];
    return result;
  }

  /** Never rejects: whatever goes wrong with one model is that model's outcome. */
  async solveJob(job: Job, index: number, { options, base, signal, onProgress }: RunSettings): Promise<Outcome> {
    const warnings: string[] = [];
    try {
      const problem = await problemOf(job, base, (warning) => warnings.push(warning), this.lines);
      const result = await this.solve(problem, {
        ...options,
        start: ('start' in job && job.start) || options.start,
        signal,
        onProgress: onProgress && ((progress) => onProgress({ ...progress, index })),
      });
      if (warnings.length > 0) result.warnings = warnings.concat(result.warnings ?? []);
      return { ...(problem.name ? { name: problem.name } : {}), ...originOf(job), ...result };
    } catch (error) {
      const explained = error instanceof HullboundError ? error : asMemoryError(error);
      return failureOf(job, explained ? explained.message : `the solver failed: ${messageOf(error)}`);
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
  lines: JsonSeries = new JsonSeries(),
): Promise<Problem> {
  switch (job.kind) {
    case 'line':
      return withValues(lines.read(job.text, job.file, job.line), job);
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
