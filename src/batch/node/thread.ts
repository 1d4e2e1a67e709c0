import { MessageChannel, type MessagePort, type Worker } from 'node:worker_threads';
import type { Engines } from '../engines/engines.js';
import { messageOf } from '../job.js';
import { serveOffer } from './engine-proxy.js';
import type { Begin, FromThread, NumberedJob, Setup, ToThread } from './messages.js';
import { startWorker } from './start-worker.js';
import { type StopFlag, createStopFlag, raise } from './stop-flag.js';

export interface ThreadListener {
  onMessage(message: FromThread): void;
  /** `whole` says that its process has ended, and not it alone. */
  onCrash(reason: string, whole: boolean): void;
}

/** A solving thread as its owner sees it. It keeps the process alive only while `hold` says so. */
export interface SolvingThread {
  /** Sets it up for a run. Its first report says that it is ready. */
  begin(setup: Setup, engines: Engines, listener: ThreadListener): void;
  give(jobs: NumberedJob[]): void;
  /** Has it end the models under way with their best points, and begin no more. */
  stop(): void;
  hold(needed: boolean): void;
  /** Keeps a thread that has no work left for a later run. */
  release(): void;
  terminate(): void;
}

/** A thread waits this long for another run, which then finds the solver loaded and compiled. */
export const KEEP_IDLE_MS: number = 10_000;

const idle: Set<Thread> = new Set();

/** A solving thread of this process. */
export class Thread implements SolvingThread {
  private readonly worker: Worker = startWorker('./thread-main.js');
  private listener: ThreadListener | undefined;
  private enginePort: MessagePort | undefined;
  private flag: StopFlag = createStopFlag();
  private expiry: NodeJS.Timeout | undefined;

  /** Whether a thread can be had without starting one. */
  static get available(): boolean {
    return idle.size > 0;
  }

  /** Has this many threads load the solver and wait. */
  static startIdle(count: number): void {
    while (idle.size < count) new Thread().release();
  }

  /** An idle thread, or else a new one. */
  static take(): Thread {
    const [thread = new Thread()] = idle;
    idle.delete(thread);
    return thread;
  }

  private constructor() {
    this.worker.on('message', (message: FromThread) => this.listener?.onMessage(message));
    this.worker.on('error', (error) => this.crashed(messageOf(error)));
    this.worker.on('exit', (code) => this.crashed(`it exited with code ${code}`));
  }

  begin(setup: Setup, engines: Engines, listener: ThreadListener): void {
    clearTimeout(this.expiry);
    this.listener = listener;
    this.flag = createStopFlag();
    const { plan } = setup;
    const channel = plan && new MessageChannel();
    if (channel) serveOffer(() => engines.offer(plan), (this.enginePort = channel.port1));
    const begin: Begin = { ...setup, type: 'begin', gpu: channel?.port2, stop: this.flag };
    this.worker.postMessage(begin, channel ? [channel.port2] : []);
  }

  give(jobs: NumberedJob[]): void {
    this.worker.postMessage({ type: 'jobs', jobs } satisfies ToThread, []);
  }

  stop(): void {
    raise(this.flag);
  }

  hold(needed: boolean): void {
    if (needed) this.worker.ref();
    else this.worker.unref();
  }

  release(): void {
    this.detach();
    idle.add(this);
    this.expiry = setTimeout(() => this.terminate(), KEEP_IDLE_MS).unref();
  }

  terminate(): void {
    this.detach();
    idle.delete(this);
    void this.worker.terminate();
  }

  private detach(): void {
    this.listener = undefined;
    this.enginePort?.close();
    this.worker.unref();
  }

  private crashed(reason: string): void {
    const { listener } = this;
    this.terminate();
    listener?.onCrash(reason, false);
  }
}
