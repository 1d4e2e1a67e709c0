import { randomUUID } from 'node:crypto';
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { RunSettings } from '../batch/job.js';
import { ModelError } from '../djc/errors.js';
import type { Address } from './address.js';
import { DEAD_SOCKET_MS, type Warn, connect, loadBullmq, reasonOf, refusalOf, reportOutages } from './connection.js';
import { Dispatcher } from './dispatcher.js';
import { ClusterError } from './errors.js';
import { KEPT_EVENTS, QUEUE_NAME, Store } from './store.js';
import { BLOCK_SECONDS, inTime, renewalMs } from './timing.js';
import { type Chunk, readReply, writeHeader } from './wire.js';

/** After an abort, a worker that has not answered by now is dead or inside a call that cannot be stopped. */
const ABORT_GRACE_MS: number = 3000;
/** What is not cleared in this time expires, or is dropped by the workers. */
const CLEAN_UP_MS: number = 1000;
/** A server that refuses a batch from the start for longer than a failover takes is a replica, or is full for good. */
const FIRST_REFUSAL_SECONDS: number = 30;
const WATCH_MS: number = 250;
/** A server that is connected, and silent for this long, is reported. */
const SILENCE_MS: number = 5000;

/** A client's dealings with Redis for one batch: it sends the dispatcher's chunks, and brings it the news. */
export class RemoteBatch {
  readonly dispatcher: Dispatcher = new Dispatcher((chunk, urgent) => this.send(chunk, urgent));
  private readonly id: string = randomUUID();
  private readonly address: Address;
  private readonly header: string;
  private readonly signal: AbortSignal | undefined;
  private readonly warn: Warn;
  /** One for commands, and one that blocks for replies. */
  private readonly connections: readonly [Redis, Redis];
  private readonly store: Store;
  private readonly inbox: Store;
  private readonly queue: Queue;
  /** Chunks that Redis has not yet acknowledged, and so cannot be missed there. */
  private readonly sending: Set<string> = new Set();
  private readonly watch: NodeJS.Timeout = setInterval(() => this.keepWatch(), WATCH_MS).unref();
  private grace: NodeJS.Timeout | undefined;
  private sent: number = 0;
  /** These are counted in ticks of the watch, so that time for which the caller blocked this thread is left out. */
  private silentMs: number = 0;
  /** Since the batch last advanced: a server that is short of memory may refuse only some commands. */
  private refusedMs: number = 0;
  private desertedMs: number | undefined;
  private accepted: boolean = false;
  private closed: boolean = false;

  static async open(address: Address, settings: RunSettings, warn: Warn): Promise<RemoteBatch> {
    const header = writeHeader(settings);
    const { Queue } = loadBullmq();
    const redis = await connect(address);
    const batch = new RemoteBatch(Queue, redis, address, header, settings.signal, warn);
    batch.listen().catch((error: unknown) => batch.fail(error));
    return batch;
  }

  private constructor(
    QueueClass: typeof Queue,
    redis: Redis,
    address: Address,
    header: string,
    signal: AbortSignal | undefined,
    warn: Warn,
  ) {
    this.address = address;
    this.header = header;
    this.signal = signal;
    this.warn = warn;
    this.connections = [redis, redis.duplicate().on('error', () => {})];
    [this.store, this.inbox] = this.connections.map((connection) => new Store(connection, address));
    const streams = { events: { maxLen: KEPT_EVENTS } };
    // An error that matters also rejects a command.
    this.queue = new QueueClass(QUEUE_NAME, { connection: redis, prefix: this.store.prefix, streams }).on(
      'error',
      () => {},
    );
    reportOutages(redis, address, warn);
    signal?.addEventListener('abort', this.abort);
  }

  /** Takes the batch out of Redis. Workers drop what they have of it. */
  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.watch);
    clearTimeout(this.grace);
    this.signal?.removeEventListener('abort', this.abort);
    await inTime(Promise.allSettled([this.store.remove(this.id), this.recall()]), CLEAN_UP_MS);
    for (const connection of this.connections) connection.disconnect();
  }

  private send(chunk: Chunk, urgent: boolean): string {
    const jobId = `${this.id}-${this.sent++}`;
    this.sending.add(jobId);
    this.hold();
    // BullMQ's own retries stay off: the dispatcher sends again just the models that have no outcome.
    this.queue.add(this.id, chunk, { jobId, lifo: urgent, removeOnComplete: true, removeOnFail: true }).then(
      () => {
        this.sending.delete(jobId);
        this.accepted = true;
        this.refusedMs = 0;
      },
      (error: unknown) => this.fail(error),
    );
    return jobId;
  }

  private async listen(): Promise<void> {
    const interval = Math.min(renewalMs(this.address.timing), 1000 * BLOCK_SECONDS);
    // It goes ahead of every chunk on their connection, so no worker takes one for an orphan.
    await this.store.open(this.id, this.header);
    for (let due = 0; !this.closed; this.silentMs = 0) {
      if (performance.now() >= due || this.signal?.aborted) {
        due = performance.now() + interval;
        await this.checkIn();
      }
      this.deliver(await this.inbox.nextReplies(this.id));
    }
  }

  /** Renews the lease, counts the workers, and takes back the chunks that Redis has lost. */
  private async checkIn(): Promise<void> {
    const [widths, held] = await Promise.all([this.store.widths(), this.store.renew(this.id)]);
    if (this.closed) return;
    if (!held) await this.store.open(this.id, this.header);
    if (widths.length === 0 && this.desertedMs === undefined) {
      this.warn(`${this.noWorker}; waiting up to ${this.address.timing.wait} s for hullbound worker --redis URL`);
    }
    this.desertedMs = widths.length > 0 ? undefined : (this.desertedMs ?? 0);
    const stored = this.dispatcher.inFlight.filter((chunk) => !this.sending.has(chunk));
    const { replies, missing } = await this.inbox.audit(this.id, stored);
    this.deliver(replies);
    for (const chunk of missing) this.dispatcher.land(chunk, false);
    this.dispatcher.setWorkers(widths);
  }

  private deliver(replies: readonly string[]): void {
    if (replies.length > 0) this.refusedMs = 0;
    for (const reply of replies) this.dispatcher.receive(readReply(reply));
  }

  private keepWatch(): void {
    const { label, timing } = this.address;
    this.hold();
    this.silentMs += WATCH_MS;
    if (this.silentMs === SILENCE_MS && !refusalOf(this.address) && this.connections[0].status === 'ready') {
      this.warn(`Redis at ${label} is not answering; waiting`);
    }
    if (this.silentMs % DEAD_SOCKET_MS === 0) for (const { stream } of this.connections) stream?.destroy();
    const refusal = refusalOf(this.address);
    this.refusedMs = refusal ? this.refusedMs + WATCH_MS : 0;
    if (this.dispatcher.idle) return;
    if (refusal) {
      const seconds = this.accepted ? timing.wait : Math.min(timing.wait, FIRST_REFUSAL_SECONDS);
      if (this.refusedMs <= 1000 * seconds) return;
      this.dispatcher.fail(new ClusterError(`the batch was refused by Redis at ${label} for ${seconds} s: ${refusal}`));
    } else if (this.silentMs > 1000 * (timing.wait + BLOCK_SECONDS)) {
      this.dispatcher.fail(new ClusterError(`Redis at ${label} has not answered for ${timing.wait} s`));
    } else if (this.desertedMs !== undefined && (this.desertedMs += WATCH_MS) > 1000 * timing.wait) {
      this.dispatcher.fail(new ClusterError(`${this.noWorker}, and none came in ${timing.wait} s`));
    }
  }

  private get noWorker(): string {
    const { label, namespace } = this.address;
    return `no worker serves ${label}${namespace === 'default' ? '' : ` in the namespace ${namespace}`}`;
  }

  /** A batch that the caller has put aside, with nothing under way, does not keep the process alive. */
  private hold(): void {
    for (const { stream } of this.connections) stream?.[this.dispatcher.idle ? 'unref' : 'ref']();
  }

  private readonly abort: () => void = () => {
    this.dispatcher.stop();
    this.grace = setTimeout(() => this.dispatcher.close(), ABORT_GRACE_MS);
    Promise.all([this.store.stop(this.id), this.recall()]).catch(() => this.dispatcher.close());
  };

  /** Removes the chunks that no worker holds. */
  private recall(): Promise<unknown> {
    return Promise.all(this.dispatcher.inFlight.map((chunk) => this.queue.remove(chunk)));
  }

  private fail(error: unknown): void {
    const garbled = error instanceof ModelError || error instanceof SyntaxError;
    const what = garbled ? 'a reply that is not valid came through Redis' : 'the batch was refused by Redis';
    this.dispatcher.fail(new ClusterError(`${what} at ${this.address.label}: ${reasonOf(error, this.address)}`));
  }
}
