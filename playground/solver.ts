import { type StopFlag, createStopFlag, raise } from '../src/batch/node/stop-flag.js';
import type { Reply, Request, Task } from './messages.js';

/** A solve answers a stop within about a second. A worker that takes this long is reading, or cannot hear. */
const PATIENCE_MS: number = 10_000;

/** Solves one task at a time in a worker, which is kept between tasks for its compiled code and its GPU device. */
export class Solver {
  private readonly onReply: (reply: Reply) => void;
  private worker: Worker | undefined;
  private busy: boolean = false;
  private flag: StopFlag | undefined;
  private patience: ReturnType<typeof setTimeout> | undefined;

  constructor(onReply: (reply: Reply) => void) {
    this.onReply = onReply;
  }

  /** A task that is under way gives no more replies. */
  drop(): void {
    if (this.busy) this.discard();
  }

  solve(task: Task): void {
    this.drop();
    this.worker ??= this.open();
    this.busy = true;
    this.flag = crossOriginIsolated ? createStopFlag() : undefined;
    this.send({ kind: 'solve', task, flag: this.flag });
  }

  stop(): void {
    if (!this.busy) return;
    if (this.flag) raise(this.flag);
    this.send({ kind: 'stop' });
    const message = 'The solver was in a step that cannot be interrupted, so it was ended with no result.';
    this.patience ??= setTimeout(() => this.fail('Stopped', message), PATIENCE_MS);
  }

  private send(request: Request): void {
    this.worker?.postMessage(request);
  }

  private open(): Worker {
    const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
    worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if (data.kind === 'solved' || data.kind === 'failed') this.rest();
      this.onReply(data);
    });
    worker.addEventListener('error', ({ message }) => {
      if (worker === this.worker) this.fail('The solver failed', message || 'Its code could not be loaded.');
    });
    return worker;
  }

  private rest(): void {
    clearTimeout(this.patience);
    this.patience = undefined;
    this.busy = false;
  }

  private discard(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.rest();
  }

  private fail(title: string, message: string): void {
    this.discard();
    this.onReply({ kind: 'failed', title, message });
  }
}
