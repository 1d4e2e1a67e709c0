import type { SolveOptions } from '../../djc/options.js';
import type { Problem } from '../../djc/problem.js';
import type { Result } from '../../djc/result.js';
import type { ExactSolver } from '../../exact/solver.js';
import type { Engines } from '../engines/engines.js';
import { GpuLink } from '../engines/link.js';
import { type GpuPlan, planFor } from '../engines/plan.js';
import { nextTurn } from '../engines/waiting.js';
import type { Crew } from './crew.js';
import { FollowingController } from './following-controller.js';
import { type Executor, MOST_BYTES_IN_HAND } from './in-order.js';
import { type Job, type Outcome, type RunSettings, jobSize } from '../job.js';
import type { Session } from './session.js';

/** Quick models follow each other with no turn of the event loop, so one is made this often for timers and Ctrl-C. */
const TURN_INTERVAL_MS: number = 25;

/** The solver is loaded when first needed. */
let sessionModule: Promise<typeof import('./session.js')> | undefined;

/** Solves on the calling thread: one model at a time on the CPU, and enough at once to fill a GPU. */
class InThread implements Executor {
  private readonly session: Session;
  private readonly settings: RunSettings;
  private readonly closing: FollowingController;
  private running: number = 0;
  private bytes: number = 0;
  private lastTurn: number = performance.now();

  constructor(session: Session, settings: RunSettings) {
    this.session = session;
    this.closing = new FollowingController(settings.signal);
    this.settings = { ...settings, signal: this.closing.signal };
  }

  get hungry(): boolean {
    return this.running < this.session.width && this.bytes < MOST_BYTES_IN_HAND;
  }

  async submit(job: Job, index: number): Promise<Outcome | undefined> {
    const size = jobSize(job, this.settings.base);
    this.running++;
    this.bytes += size;
    if (performance.now() - this.lastTurn > TURN_INTERVAL_MS) {
      await nextTurn();
      this.lastTurn = performance.now();
    }
    const outcome = this.closing.signal.aborted ? undefined : await this.session.solveJob(job, index, this.settings);
    this.running--;
    this.bytes -= size;
    return outcome;
  }

  close(): void {
    this.closing.close();
  }
}

/** For solving on the calling thread. */
export async function sessionHere(
  engines: Engines,
  plan: GpuPlan | undefined,
  settings: RunSettings,
): Promise<Session> {
  const openExact = (): Promise<ExactSolver> => engines.platform.openExact(settings.options.exact ?? 'glpk');
  const { openSession } = await (sessionModule ??= import('./session.js'));
  return openSession(openExact, plan && new GpuLink(plan, () => engines.offer(plan)), settings, 1);
}

/** Solves one problem on the calling thread, with the device chosen for it. */
export async function solveHere(engines: Engines, problem: Problem, options: SolveOptions): Promise<Result> {
  const wanted = planFor(options, 1, problem);
  const plan = wanted && (await engines.prepare(wanted)) ? wanted : undefined;
  return (await sessionHere(engines, plan, { options, signal: options.signal })).solve(problem, options);
}

/** The calling thread. */
export function crewHere(engines: Engines): Crew {
  return {
    threads: 1,
    prepare: (plan) => engines.prepare(plan),
    open: async (plan, settings) => new InThread(await sessionHere(engines, plan, settings), settings),
  };
}
