import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { OptionError } from '../../djc/errors.js';
import { DeviceError, type Engines } from '../engines/engines.js';
import type { GpuPlan } from '../engines/plan.js';
import { messageOf } from '../job.js';
import type { FromFeeder, ToFeeder } from './messages.js';
import { startProcess } from './start-worker.js';
import { KEEP_IDLE_MS, type SolvingThread, type ThreadListener } from './thread.js';

/** By their place among the feeders of a run. */
const feeders: Map<number, Feeder> = new Map();

/**
 * A child process with solving threads and a WebGPU device of its own. Dawn lives on one thread of a process, so more
 * processes are the way to more threads that feed a GPU. Only models and results cross over; waves stay inside.
 */
export class Feeder {
  private readonly place: number;
  private readonly engines: Engines;
  private readonly child: ChildProcess = startProcess('./feeder-main.js');
  /** Its threads and unanswered calls, by id. Each is told undefined if the process ends. */
  private readonly clients: Map<number, (message: FromFeeder | undefined) => void> = new Map();
  /** Those that keep this process alive. */
  private readonly holders: Set<number> = new Set();
  private serial: number = 0;
  private expiry: NodeJS.Timeout | undefined;
  private ending: string = '';

  /** The feeder at this place, which is started if there is none. */
  static at(place: number, engines: Engines): Feeder {
    if (!feeders.has(place)) feeders.set(place, new Feeder(place, engines));
    return feeders.get(place)!;
  }

  private constructor(place: number, engines: Engines) {
    this.place = place;
    this.engines = engines;
    const { child } = this;
    child.on('message', (message: FromFeeder) => {
      if (message.type === 'warning') engines.warn(message.warning);
      else this.clients.get(message.id)?.(message);
    });
    child.on('error', (error) => this.end(messageOf(error)));
    child.on('exit', (code, signal) => this.end(`its process ended with ${signal ?? `code ${code}`}`));
    (child.stderr as Socket | null)
      ?.unref()
      .on('data', (text: Buffer) => this.engines.quiet || process.stderr.write(text));
  }

  /** As `Engines.prepare`. Undefined if the process could not answer. */
  prepare(plan: GpuPlan): Promise<boolean | undefined> {
    return new Promise((resolve, reject) => {
      const id = this.enter((message) => {
        this.leave(id);
        if (message?.type !== 'refused') return resolve(message?.type === 'prepared' ? message.found : undefined);
        reject(new (message.name === 'OptionError' ? OptionError : DeviceError)(message.reason));
      });
      this.send({ type: 'prepare', id, plan });
    });
  }

  /** One of its threads. */
  take(): SolvingThread {
    let listener: ThreadListener | undefined;
    const id = this.enter((message) => {
      if (message?.type === 'news') return listener?.onMessage(message.news);
      this.leave(id);
      listener?.onCrash(message?.type === 'crash' ? message.reason : this.ending, !message);
    });
    const part = (type: 'release' | 'terminate'): void => {
      this.send({ type, id });
      this.leave(id);
    };
    return {
      begin: (setup, _engines, given) => {
        listener = given;
        this.send({ type: 'begin', id, setup });
      },
      give: (jobs) => this.send({ type: 'jobs', id, jobs }),
      stop: () => this.send({ type: 'stop', id }),
      hold: (needed) => this.hold(id, needed),
      release: () => part('release'),
      terminate: () => part('terminate'),
    };
  }

  /** A message that cannot be sent is followed by the end of the process. */
  private send(message: ToFeeder): void {
    if (this.child.connected) this.child.send(message, () => {});
  }

  private enter(client: (message: FromFeeder | undefined) => void): number {
    clearTimeout(this.expiry);
    this.clients.set(++this.serial, client);
    this.hold(this.serial, true);
    return this.serial;
  }

  private leave(id: number): void {
    this.hold(id, false);
    if (!this.clients.delete(id) || this.clients.size > 0) return;
    this.expiry = setTimeout(() => this.end('it was idle'), KEEP_IDLE_MS).unref();
  }

  private hold(id: number, needed: boolean): void {
    this.holders[needed ? 'add' : 'delete'](id);
    const change = this.holders.size > 0 ? 'ref' : 'unref';
    this.child[change]();
    this.child.channel?.[change]();
  }

  private end(reason: string): void {
    if (feeders.get(this.place) !== this) return;
    feeders.delete(this.place);
    this.ending = reason;
    if (this.child.connected) this.child.disconnect();
    for (const client of this.clients.values()) client(undefined);
  }
}
