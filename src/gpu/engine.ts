import { EngineError } from '../relax/engine.js';
import type { Engine, Lane, LaneResult, ScaledLp } from '../relax/engine.js';
import type { AdapterFacts } from './adapter.js';
import { Batch } from './batch.js';
import type { Shared, Tile, Tuning } from './batch.js';
import { Call } from './call.js';
import { GpuCounters } from './counters.js';
import { firstLine, guarded } from './errors.js';
import { Kernels } from './kernels.js';
import { MatrixCache } from './matrix-cache.js';
import { SpreadRunner } from './spread/runner.js';
import type { Ended } from './tile.js';
import { Watchdog } from './watchdog.js';

/** The host works on one batch's results while the device runs the other. */
const BATCHES: number = 2;
/** With more lanes than the device can run at once, a tile works through up to this many fours, refilling itself. */
const DEEPEST_TILE: number = 8;
/** Never taken from the timing: a search may size its waves by the capacity, and its result must not vary. */
const SOFTWARE_CAPACITY: number = 64;
const HARDWARE_CAPACITY: number = 8192;
/** Fewer lanes stay in one batch: the host is done with them before a second batch could be of use. */
const SMALLEST_SHARE: number = 64;

/** Runs after the promise jobs that are due, so that searches woken by one read-back all join the next submission. */
const defer: (action: () => void) => unknown = globalThis.setImmediate ?? ((action) => setTimeout(action));

const living: Set<GpuEngine> = new Set();
/** Devices that were given up in the middle of their work. Dawn would wait for it if one were collected. */
const abandoned: Set<GPUDevice> = new Set();

export const hasAbandonedDevice = (): boolean => abandoned.size > 0;

/** Destroys every engine's device, which under Dawn waits for the work that is still running. */
export function closeGpuEngines(): void {
  for (const engine of living) engine.close();
}

/** The WGSL engine. Overlapping calls, for LPs of any structure, share its dispatches. */
export class GpuEngine implements Engine {
  readonly device = 'gpu';
  readonly adapter: string;
  readonly software: boolean;
  readonly capacity: number;
  readonly counters: GpuCounters = new GpuCounters();
  private readonly shared: Shared;
  private readonly batches: readonly Batch[];
  private readonly spread: SpreadRunner;
  private readonly open: Set<Call> = new Set();
  /** Calls with lanes that have not started, oldest first. */
  private readonly waiting: Set<Call> = new Set();
  private readonly watchdog: Watchdog = new Watchdog((error) => this.fail(error));
  private scheduled: boolean = false;
  private failure: EngineError | undefined;

  /** `bufferBytes` caps each large allocation: the matrices, the state of each batch, and the same for spread lanes. */
  constructor(
    readonly gpuDevice: GPUDevice,
    facts: AdapterFacts,
    tuning: Tuning,
    private readonly bufferBytes: number,
  ) {
    this.adapter = facts.name;
    this.software = facts.software;
    this.capacity = facts.software ? SOFTWARE_CAPACITY : HARDWARE_CAPACITY;
    const { counters } = this;
    this.shared = {
      device: gpuDevice,
      kernels: new Kernels(gpuDevice, facts),
      matrices: new MatrixCache(gpuDevice, bufferBytes, counters),
      counters,
      tuning,
    };
    this.batches = Array.from({ length: BATCHES }, () => new Batch(this.shared, bufferBytes));
    this.spread = new SpreadRunner(this.shared, bufferBytes, (action, budgets) => this.submit(action, () => budgets));
    living.add(this);
    void gpuDevice.lost.then((info) => this.fail(new EngineError(`the GPU device was lost: ${firstLine(info)}`)));
  }

  get tuning(): Tuning {
    return this.shared.tuning;
  }

  set tuning(tuning: Tuning) {
    this.shared.tuning = tuning;
  }

  async solve(lp: ScaledLp, lanes: readonly Lane[], interrupted: () => boolean = () => false): Promise<LaneResult[]> {
    if (this.failure) throw this.failure;
    if (lanes.length === 0) return [];
    this.counters.lanes += lanes.length;
    return new Promise((resolve, reject) => {
      const settle = (results: LaneResult[]): void => {
        this.open.delete(call);
        resolve(results);
      };
      const call = new Call(lp, lanes, interrupted, settle, reject);
      this.open.add(call);
      const [lane] = lanes;
      if (lane.shift) {
        this.spread.solve(lp, lane, lane.shift, interrupted).then(
          (result) => (result ? call.finish(0, result) : this.refuse(call)),
          (error: EngineError) => this.fail(error),
        );
      } else {
        this.waiting.add(call);
        this.schedule();
      }
    });
  }

  close(): void {
    this.fail(new EngineError('the GPU engine was closed'));
  }

  private fail(error: EngineError): void {
    if (this.failure) return;
    this.failure = error;
    for (const call of this.open) call.reject(error);
    this.open.clear();
    this.waiting.clear();
    living.delete(this);
    // Destroying waits for the work that is running, which on a stalled device never ends.
    if (!this.watchdog.late) return this.gpuDevice.destroy();
    abandoned.add(this.gpuDevice);
    for (const user of [...this.batches, this.spread]) user.cancel();
  }

  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    defer(() => {
      this.scheduled = false;
      this.launch();
    });
  }

  /** Submits every batch that is free and has, or can take, some work. */
  private launch(): void {
    const ready = this.batches.filter((batch) => !batch.busy);
    for (const [k, batch] of ready.entries()) {
      if (this.failure || (batch.size === 0 && this.waiting.size === 0)) continue;
      this.run(batch, ready.length - k).catch((error: EngineError) => this.fail(error));
    }
  }

  /** Runs `action`, which submits at once, with the device's errors caught and its silence watched. */
  private submit<T>(action: () => Promise<T>, budgets: () => number): Promise<T> {
    if (this.failure) return Promise.reject(this.failure);
    const { kernels } = this.shared;
    const compiled = kernels.count;
    const submission = guarded(this.gpuDevice, action);
    return this.watchdog.watch(submission, budgets(), kernels.count - compiled);
  }

  /** One submission of a batch, which is one of `sharers` to take the waiting lanes. */
  private async run(batch: Batch, sharers: number): Promise<void> {
    const advance = async (): Promise<Ended<Tile>[] | undefined> => {
      this.counters.onHost(() => this.admit(batch, sharers));
      return batch.size > 0 ? batch.advance() : undefined;
    };
    const ended = await this.submit(advance, () => batch.budgets);
    if (!ended) return;
    // The searches that these results wake may hold the thread for long, so the device is given its next work first.
    this.launch();
    batch.deliver(ended);
    if (this.open.size > 0) this.schedule();
  }

  private admit(batch: Batch, sharers: number): void {
    let waiting = 0;
    for (const call of this.waiting) {
      if (call.interrupted()) call.abandonWaiting();
      waiting += call.waiting;
    }
    let share = Math.max(waiting / sharers, SMALLEST_SHARE);
    const depth = Math.max(1, Math.min(DEEPEST_TILE, Math.floor(waiting / sharers / (4 * this.tuning.tiles))));
    for (const call of this.waiting) {
      if (share <= 0) return;
      share -= call.waiting;
      if (!this.start(call, batch, depth)) {
        if (this.batches.some((other) => other.size > 0)) return;
        this.refuse(call);
      }
      this.waiting.delete(call);
    }
  }

  /** Spreads the call's waiting lanes evenly over tiles of up to `depth` fours. False if the batch fills up first. */
  private start(call: Call, batch: Batch, depth: number): boolean {
    while (call.waiting > 0) {
      const fours = Math.ceil(call.waiting / 4);
      const lanes = 4 * Math.ceil(fours / Math.ceil(fours / depth));
      if (!batch.admit(call, Math.min(call.waiting, lanes))) return false;
    }
    return true;
  }

  /** The call does not fit on the empty device. Other LPs still may. */
  private refuse(call: Call): void {
    const { rows, columns } = call.lp;
    const size = `${rows.count} rows, ${columns.count} columns and ${rows.start[rows.count]} nonzeros`;
    const room = `${Number((this.bufferBytes / 2 ** 20).toPrecision(4))} MiB`;
    this.open.delete(call);
    call.reject(new EngineError(`the GPU ran out of memory: an LP of ${size} does not fit in buffers of ${room}`));
  }
}
