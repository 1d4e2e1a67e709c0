import type { Problem } from '../../djc/problem.js';
import type { ExactSolver } from '../../exact/solver.js';
import { type Engines, simdEngine } from '../engines/engines.js';
import { FollowingController } from './following-controller.js';
import { type Executor, MOST_BYTES_IN_HAND, READ_AHEAD, inOrder } from './in-order.js';
import { type Job, type JobOptions, type Outcome, type RunSettings, type Runner, jobSize } from '../job.js';
import type { Session } from './session.js';

/** Quick models follow each other with no turn of the event loop, so one is made this often for timers and Ctrl-C. */
const TURN_INTERVAL_MS: number = 25;

/** Browsers have no `setImmediate`, and slow their timers down in a hidden tab. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => resolve(port1.close()));
    port1.start();
    port2.postMessage(undefined);
  });
}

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

/** For solving one problem, or else a batch, on the calling thread. */
export async function sessionHere(engines: Engines, options: JobOptions, problem?: Problem): Promise<Session> {
  const openExact = (): Promise<ExactSolver> => engines.platform.openExact(options.exact ?? 'glpk');
  const [{ openSession }, cpu, gpu] = await Promise.all([
    import('./session.js'),
    options.device === 'exact' ? undefined : simdEngine(),
    engines.gpu(options.device, problem),
    openExact(),
  ]);
  return openSession(openExact, cpu, gpu, options, 1);
}

/** The platform's threads, or else the calling thread. */
export function runnerFor(engines: Engines, threads: number = engines.platform.cores): Runner {
  const inThread: Runner = async function* (jobs, settings) {
    const session = await sessionHere(engines, settings.options);
    yield* inOrder(jobs, new InThread(session, settings), READ_AHEAD, settings.signal);
  };
  return (threads > 1 && engines.platform.threaded?.(threads)) || inThread;
}
