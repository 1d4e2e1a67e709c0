// The program of a solving thread. It serves one run after another.
import { parentPort } from 'node:worker_threads';
import { openExactSolver } from '../../exact/node.js';
import type { ExactSolver } from '../../exact/solver.js';
import { GpuLink } from '../engines/link.js';
import { type RunSettings, messageOf } from '../job.js';
import { type Session, openSession } from '../run/session.js';
import { requestOffer } from './engine-proxy.js';
import type { Begin, FromThread, NumberedJob, Report, ToThread } from './messages.js';
import { signalOf } from './stop-flag.js';

/** Chunks are sized to take well under this, so one that is still here has met a slow model and is shared out again. */
const REPORT_INTERVAL_MS: number = 100;

const port = parentPort!;
const send = (message: FromThread): void => port.postMessage(message, []);

class Run {
  private readonly signal: AbortSignal;
  private readonly settings: RunSettings;
  private session: Session | undefined;
  private readonly queue: NumberedJob[] = [];
  private finished: Report['finished'] = [];
  private running: number = 0;
  private timer: NodeJS.Timeout | undefined;
  private due: number = 0;

  constructor({ options, base, wantsProgress, stop }: Begin) {
    this.signal = signalOf(stop);
    const onProgress: RunSettings['onProgress'] = (progress) => send({ type: 'progress', progress });
    this.settings = { options, base, signal: this.signal, onProgress: wantsProgress ? onProgress : undefined };
  }

  async open({ options, plan, gpu, threads }: Begin): Promise<void> {
    const openExact = (): Promise<ExactSolver> => openExactSolver(options.exact);
    const link = plan && new GpuLink(plan, () => requestOffer(gpu!));
    this.session = await openSession(openExact, link, this.settings, threads);
    this.report();
  }

  add(jobs: NumberedJob[]): void {
    this.queue.push(...jobs);
    this.timer ??= setTimeout(() => this.report(), REPORT_INTERVAL_MS);
    this.due = performance.now() + REPORT_INTERVAL_MS;
    this.advance();
  }

  private advance(): void {
    const { width } = this.session!;
    while (this.running < width && this.queue.length > 0 && !this.signal.aborted) {
      void this.solve(this.queue.shift()!);
    }
  }

  private async solve([index, job]: NumberedJob): Promise<void> {
    this.running++;
    const outcome = await this.session!.solveJob(job, index, this.settings);
    this.running--;
    this.finished.push([index, outcome]);
    // The timer cannot fire while one model follows another with no turn of the event loop.
    if (this.queue.length === 0 || this.signal.aborted || performance.now() > this.due) this.report();
    else this.advance();
  }

  private report(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const returned = this.queue.splice(0).map(([index]) => index);
    send({ type: 'report', finished: this.finished, returned, width: this.session!.width });
    this.finished = [];
  }
}

let run: Run;
port.on('message', (message: ToThread) => {
  if (message.type === 'jobs') return run.add(message.jobs);
  run = new Run(message);
  run.open(message).catch((error: unknown) => send({ type: 'unfit', reason: messageOf(error) }));
});
