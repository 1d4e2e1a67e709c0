import { EngineError, ITERATION } from '../relax/engine.js';
import type { Engine, Lane, LaneResult, LaneStop, ScaledLp, Shift } from '../relax/engine.js';
import { loadKernel } from './kernel.js';
import type { Kernel } from './kernel.js';
import { SpreadLp } from './spread.js';

const MAX_LANES: number = 16;
const IDLE: number = -1;
/** By the kernel's code; a lane that was interrupted has none. */
const STOPS: readonly LaneStop[] = ['iterations', 'cutoff', 'converged', 'iterations'];
/** Matrix entries to pass over between pauses: some tens of milliseconds. */
const ENTRIES_PER_RUN: number = 5e6;
/** The same for a lane that has all four SIMD lanes, and no tests to make. */
const SPREAD_ENTRIES_PER_RUN: number = 5e7;

function widthFor(lanes: number): number {
  return lanes <= 4 ? 4 : lanes <= 8 ? 8 : MAX_LANES;
}

/** Runs up to 16 lanes side by side, refills those that finish, and narrows the block as the last ones drain. */
class SimdEngine implements Engine {
  readonly device: 'cpu' = 'cpu' as const;
  readonly adapter: string = 'WebAssembly SIMD';
  readonly capacity: number = MAX_LANES;
  private loaded: ScaledLp | undefined;
  /** The memory holds either this or `loaded`. */
  private spread: SpreadLp | undefined;
  /** Passed over by spread lanes since they last paused. */
  private spreadEntries: number = 0;
  private pausing: Promise<void> | undefined;
  private floats: Float32Array = new Float32Array(0);
  private integers: Int32Array = new Int32Array(0);
  /** The staging area's place in `floats`. */
  private staging: number = 0;

  constructor(private readonly kernel: Kernel) {}

  solve(lp: ScaledLp, lanes: readonly Lane[], interrupted?: () => boolean): Promise<LaneResult[]> {
    const shift = lanes[0]?.shift;
    return shift ? this.solveSpread(lp, lanes[0], shift, interrupted) : this.solveBlock(lp, lanes, interrupted);
  }

  close(): void {
    this.loaded = this.spread = undefined;
  }

  private async solveSpread(
    lp: ScaledLp,
    lane: Lane,
    shift: Shift,
    interrupted?: () => boolean,
  ): Promise<LaneResult[]> {
    while (this.pausing) await this.pausing;
    if (this.spread?.lp !== lp) {
      this.loaded = this.spread = undefined;
      this.spread = new SpreadLp(this.kernel, lp);
    }
    const { spread } = this;
    spread.start(lane, shift);
    let iterations = 0;
    for (let last = false; !last; iterations++) {
      last = iterations + 1 >= lane.maxIterations;
      if ((this.spreadEntries += spread.entries) >= SPREAD_ENTRIES_PER_RUN) {
        this.spreadEntries = 0;
        await this.pause();
        last ||= interrupted?.() ?? false;
      }
      spread.iterate(lane.start.weight, shift.sinceRestart + iterations, last);
    }
    return [{ ...spread.read(), weight: lane.start.weight, stop: 'iterations', iterations }];
  }

  private async solveBlock(lp: ScaledLp, lanes: readonly Lane[], interrupted?: () => boolean): Promise<LaneResult[]> {
    while (this.pausing) await this.pausing;
    const { kernel } = this;
    if (lp !== this.loaded) this.load(lp);
    const size = lp.rows.index.length + lp.rows.count + lp.columns.count + 1;
    const checks = Math.ceil(ENTRIES_PER_RUN / (size * ITERATION.checkInterval));
    const results: LaneResult[] = [];
    /** Which of `lanes` each slot of the block holds. */
    const slots: number[] = [];
    for (let width = widthFor(lanes.length); width > 0; width--) slots.push(IDLE);
    kernel.setWidth(slots.length);
    kernel.clear();

    let started = 0;
    for (let finished = 0; finished < lanes.length;) {
      if (widthFor(lanes.length - finished) < slots.length) this.narrow(slots, widthFor(lanes.length - finished));
      let active = 0;
      for (let slot = 0; slot < slots.length; slot++) {
        if (slots[slot] === IDLE && started < lanes.length) this.start(slot, lanes[(slots[slot] = started++)]);
        if (slots[slot] !== IDLE) active |= 1 << slot;
      }
      let stopped = kernel.run(active, checks);
      if (stopped === 0) await this.pause();
      const cutShort = interrupted?.() ?? false;
      if (cutShort) stopped = active;
      for (let slot = 0; slot < slots.length; slot++) {
        if ((stopped & (1 << slot)) === 0) continue;
        results[slots[slot]] = this.read(slot, lp);
        slots[slot] = IDLE;
        finished++;
      }
      if (cutShort) {
        for (; started < lanes.length; started++)
          results[started] = { ...lanes[started].start, stop: 'iterations', iterations: 0 };
        break;
      }
    }
    return results;
  }

  /** Lets a signal arrive during a long solve. Other calls wait, since the block is in use. */
  private pause(): Promise<void> {
    return (this.pausing = new Promise<void>((resolve) => setTimeout(resolve, 0)).then(
      () => (this.pausing = undefined),
    ));
  }

  private load(lp: ScaledLp): void {
    const { rows, columns, coneStart } = lp;
    const { kernel } = this;
    this.loaded = this.spread = undefined;
    let at = kernel.reserve(columns.count, rows.count, rows.index.length, coneStart[0], coneStart.length - 1) >>> 2;
    if (at === 0) throw new EngineError(`An LP with ${rows.index.length} nonzeros does not fit in WebAssembly memory`);
    if (this.floats.length === 0) {
      // Growing the memory has emptied the old views.
      this.floats = new Float32Array(kernel.memory.buffer);
      this.integers = new Int32Array(kernel.memory.buffer);
    }
    const matrices = [rows.start, rows.index, rows.value, columns.start, columns.index, columns.value];
    for (const array of [...matrices, lp.cost, lp.rowLower, lp.rowUpper, coneStart]) {
      (array instanceof Int32Array ? this.integers : this.floats).set(array, at);
      at += array.length;
    }
    this.staging = kernel.staging() >>> 2;
    this.loaded = lp;
  }

  private start(slot: number, lane: Lane): void {
    const { floats, staging } = this;
    const columns = lane.lower.length;
    floats.set(lane.lower, staging);
    floats.set(lane.upper, staging + columns);
    floats.set(lane.start.x, staging + 2 * columns);
    floats.set(lane.start.y, staging + 3 * columns);
    const { cutoff, tolerance, gapShare, residual, maxIterations } = lane;
    this.kernel.startLane(slot, lane.start.weight, cutoff, tolerance, gapShare, residual, maxIterations);
  }

  private read(slot: number, lp: ScaledLp): LaneResult {
    const { kernel, staging } = this;
    const stop = STOPS[kernel.readLane(slot)];
    const both = this.floats.slice(staging, staging + lp.columns.count + lp.rows.count);
    const x = both.subarray(0, lp.columns.count);
    const y = both.subarray(lp.columns.count);
    return { x, y, weight: kernel.weightOf(slot), stop, iterations: kernel.iterationsOf(slot) };
  }

  private narrow(slots: number[], width: number): void {
    for (let from = width; from < slots.length; from++) {
      if (slots[from] === IDLE) continue;
      const to = slots.indexOf(IDLE);
      this.kernel.moveLane(from, to);
      slots[to] = slots[from];
    }
    slots.length = width;
    this.kernel.narrow(width);
  }
}

/** The first-order engine in WebAssembly SIMD. It works on the calling thread. */
export async function createSimdEngine(): Promise<Engine> {
  return new SimdEngine(await loadKernel());
}
