import type { Executor } from '../batch/run/in-order.js';
import { type Job, type Outcome, failureOf } from '../batch/job.js';
import { ClusterError } from './errors.js';
import { type Shaped, measure, takeChunk } from './grouping.js';
import { Pace } from './pace.js';
import { type Chunk, type Reply, type WireJob, toWire } from './wire.js';

/** For each worker: one chunk under way, one in reserve, one in the queue, and one whose results are coming back. */
const CHUNKS_IN_FLIGHT: number = 4;
/** Chunks' worth of models that are read and not sent, among which those of one structure find each other. */
const CHUNKS_IN_BACKLOG: number = 4;
const LARGEST_CHUNK: number = 4096;
/** Of the text of unfinished models, and so of what one batch puts into Redis. */
const MOST_BYTES: number = 128e6;
/** Quoted as JSON a text may double, and Redis takes no value over 512 MB. */
const LARGEST_MODEL_BYTES: number = 200e6;
/** Time for the source to give what it has ready. */
const GATHER_MS: number = 2;

/** Each round of the search for a fatal model costs a worker and the time of a lock, so halving would be too slow. */
const PARTS: number = 8;
/** Most deaths have nothing to do with the models, so parts run alone only from the second. */
const LOSSES_TO_ISOLATE: number = 2;
/** A model is blamed when this many workers have died with nothing else in hand. */
const DEATHS_TO_BLAME: number = 2;

interface Task extends Shaped {
  readonly index: number;
  readonly job: WireJob;
  readonly resolve: (outcome: Outcome | undefined) => void;
  readonly reject: (error: unknown) => void;
  deaths: number;
}

/** A chunk that has been sent. */
interface Flight {
  tasks: readonly Task[];
  /** Of it, and of the chunks that it was split from. */
  readonly losses: number;
  begun: boolean;
}

/** Puts a chunk into the queue, an `urgent` one at the front, and gives its id. */
export type Send = (chunk: Chunk, urgent: boolean) => string;

/**
 * The client's account of one batch. It keeps each model until it has the outcome, so whatever a worker or Redis loses
 * is sent again, and an outcome that comes twice counts once.
 */
export class Dispatcher implements Executor {
  private readonly send: Send;
  private readonly pace: Pace = new Pace();
  private readonly unfinished: Map<number, Task> = new Map();
  private readonly flights: Map<string, Flight> = new Map();
  private backlog: Task[] = [];
  private widths: readonly number[] = [1];
  private bytes: number = 0;
  private gathering: NodeJS.Timeout | undefined;
  private stopped: boolean = false;
  private fault: { error: unknown } | undefined;

  constructor(send: Send) {
    this.send = send;
  }

  get idle(): boolean {
    return this.unfinished.size === 0;
  }

  get hungry(): boolean {
    if (this.idle) return true;
    return this.bytes < MOST_BYTES && this.unfinished.size < this.mostInFlight + CHUNKS_IN_BACKLOG * this.chunkSize;
  }

  /** The ids of the chunks that have been sent and have not ended. */
  get inFlight(): string[] {
    return [...this.flights.keys()];
  }

  async submit(given: Job, index: number): Promise<Outcome | undefined> {
    if (this.fault) throw this.fault.error;
    if (given.kind === 'error') return failureOf(given, given.message);
    const job = toWire(given);
    const { shape, bytes } = measure(job);
    if (bytes > LARGEST_MODEL_BYTES) {
      return failureOf(
        job,
        `a model of over ${LARGEST_MODEL_BYTES / 1e6} MB cannot go through Redis; solve it locally`,
      );
    }
    this.gathering ??= setTimeout(() => this.dispatch(), GATHER_MS);
    return new Promise((resolve, reject) => {
      const task: Task = { index, job, shape, bytes, resolve, reject, deaths: 0 };
      this.unfinished.set(index, task);
      this.backlog.push(task);
      this.bytes += bytes;
    });
  }

  /** Takes note of how many models each worker solves at once. */
  setWorkers(widths: readonly number[]): void {
    if (widths.length > 0) this.widths = widths;
    this.dispatch();
  }

  receive({ chunk, state, outcomes, returned, reason }: Reply): void {
    if (state === 'refused') return this.fail(new ClusterError(`a worker cannot serve this batch: ${reason}`));
    for (const [index, outcome] of outcomes) {
      this.pace.record(outcome);
      this.settle(index, outcome);
    }
    const flight = this.flights.get(chunk);
    if (flight && state === 'working') {
      flight.begun = true;
      if (returned?.length) this.release(flight, new Set(returned));
    } else this.land(chunk, state === 'lost');
    this.dispatch();
  }

  /** Deals with the models that a chunk has left with no outcome. `lost` says that its worker died. */
  land(chunk: string, lost: boolean): void {
    const flight = this.flights.get(chunk);
    this.flights.delete(chunk);
    if (flight) this.takeBack(flight.tasks, flight, lost);
  }

  /** Sends no more. Models that were not sent, or come back, end with no outcome. */
  stop(): void {
    this.stopped = true;
    this.dispatch();
  }

  fail(error: unknown): void {
    this.fault ??= { error };
    for (const { reject } of this.unfinished.values()) reject(this.fault.error);
    this.close();
  }

  close(): void {
    this.stop();
    for (const index of this.unfinished.keys()) this.settle(index, undefined);
  }

  /** Enough to fill the smallest worker. A larger one takes several. */
  private get chunkSize(): number {
    return Math.min(Math.min(...this.widths) * Math.max(this.pace.run, 1), LARGEST_CHUNK);
  }

  private get mostInFlight(): number {
    return CHUNKS_IN_FLIGHT * this.widths.reduce((sum, width) => sum + width) * Math.max(this.pace.run, 1);
  }

  private dispatch(): void {
    clearTimeout(this.gathering);
    this.gathering = undefined;
    if (this.stopped) this.backlog.splice(0).forEach(({ index }) => this.settle(index, undefined));
    while (this.backlog.length > 0 && this.unfinished.size - this.backlog.length < this.mostInFlight) {
      const { chunk, rest } = takeChunk(this.backlog, this.chunkSize);
      this.backlog = rest;
      this.launch(chunk, 0);
    }
  }

  private launch(tasks: readonly Task[], losses: number): void {
    const jobs = tasks.map(({ index, job }) => [index, job] as const);
    this.flights.set(this.send({ alone: losses >= LOSSES_TO_ISOLATE, jobs }, losses > 0), {
      tasks,
      losses,
      begun: false,
    });
  }

  private release(flight: Flight, returned: ReadonlySet<number>): void {
    const released = flight.tasks.filter(({ index }) => returned.has(index));
    flight.tasks = flight.tasks.filter(({ index }) => !returned.has(index));
    this.takeBack(released, flight, false);
  }

  private takeBack(tasks: readonly Task[], flight: Flight, lost: boolean): void {
    const rest = tasks.filter(({ index }) => this.unfinished.has(index));
    if (rest.length === 0) return;
    const alone = flight.losses >= LOSSES_TO_ISOLATE;
    if (this.stopped) rest.forEach(({ index }) => this.settle(index, undefined));
    else if (lost && (flight.begun || !alone)) this.split(rest, flight, alone);
    else if (flight.losses > 0) this.launch(rest, flight.losses);
    else {
      this.pace.slowDown();
      this.backlog = [...rest, ...this.backlog].toSorted((a, b) => a.index - b.index);
    }
  }

  private split(rest: readonly Task[], { tasks, losses }: Flight, alone: boolean): void {
    const [first] = rest;
    if (alone && tasks.length === 1 && ++first.deaths === DEATHS_TO_BLAME) {
      return this.settle(first.index, failureOf(first.job, 'every worker that tried this model died'));
    }
    const size = Math.ceil(rest.length / PARTS);
    // Each goes to the front of the queue, so the last is sent first.
    for (let end = rest.length; end > 0; end -= size) this.launch(rest.slice(Math.max(end - size, 0), end), losses + 1);
  }

  private settle(index: number, outcome: Outcome | undefined): void {
    const task = this.unfinished.get(index);
    if (!task) return;
    this.unfinished.delete(index);
    this.bytes -= task.bytes;
    task.resolve(outcome);
  }
}
