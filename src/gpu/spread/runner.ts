import { ITERATION } from '../../relax/engine.js';
import type { Lane, LaneResult, ScaledLp, Shift } from '../../relax/engine.js';
import type { Shared } from '../batch.js';
import { FLAG, LAYOUT, SPREAD, UNIFORM_STRIDE } from '../layout.js';
import { GrowingBuffer, Readback } from '../memory.js';
import type { SpreadShape } from './matrix.js';
import { Residents } from './residents.js';
import type { Resident } from './residents.js';

/** `Sweep` of spread.wgsl, rounded up as a uniform is. */
const SWEEP_BYTES: number = 32;
/** The host encodes up to four dispatches for each iteration, so even a light submission stops after this many. */
const MOST_ITERATIONS: number = 256;

/** Makes one submission, given how many times its work holds the budget, under the engine's guards. */
export type Submit = <T>(action: () => Promise<T>, budgets: number) => Promise<T>;

/** The ranges of slots that an iteration sweeps, in order. */
function sweepsOf({ columns, lines, columnPieces, slots }: SpreadShape): (readonly [first: number, end: number])[] {
  const all = [
    [lines, columnPieces],
    [0, columns],
    [columnPieces, slots],
    [columns, lines],
  ] as const;
  return all.filter(([first, end]) => first < end);
}

/** An iteration in the units of `MatrixFacts.work`, as if it cost what four lanes do: a software adapter gains little. */
const workOf = ({ rows, columns }: ScaledLp): number => 3 * rows.index.length + 5 * (rows.count + columns.count) + 1;

/** Runs lanes that have a shift, one after another, each on the whole device. */
export class SpreadRunner {
  private readonly residents: Residents;
  private readonly uniforms: GrowingBuffer;
  /** Those that `SPREAD` numbers, end to end. */
  private readonly vectors: GrowingBuffer;
  private readonly readback: Readback;
  private previous: Promise<unknown> = Promise.resolve();

  /** `bytes` caps the matrices, and the vectors. */
  constructor(
    private readonly shared: Shared,
    private readonly bytes: number,
    private readonly submit: Submit,
  ) {
    const { device, counters } = shared;
    this.residents = new Residents(device, bytes, counters);
    this.uniforms = new GrowingBuffer(device, FLAG.uniform | FLAG.copyTarget, device.limits.maxBufferSize);
    this.vectors = new GrowingBuffer(device, FLAG.storage | FLAG.copySource | FLAG.copyTarget, bytes);
    this.readback = new Readback(device, counters);
  }

  /** Undefined if the LP does not fit. */
  solve(lp: ScaledLp, lane: Lane, shift: Shift, interrupted: () => boolean): Promise<LaneResult | undefined> {
    const result = this.previous.then(() => this.run(lp, lane, shift, interrupted));
    this.previous = result.catch(() => {});
    return result;
  }

  /** Gives up the submission that is under way. */
  cancel(): void {
    this.readback.release();
  }

  private async run(lp: ScaledLp, lane: Lane, shift: Shift, stop: () => boolean): Promise<LaneResult | undefined> {
    const { shared, readback } = this;
    const { weight } = lane.start;
    const columns = lp.columns.count;
    const lines = columns + lp.rows.count;
    let matrix: Resident | undefined;
    for (let iterations = 0; ;) {
      const left = stop() ? 1 : Math.max(1, lane.maxIterations - iterations);
      const budgets = workOf(lp) / shared.tuning.budget;
      const count = Math.min(left, MOST_ITERATIONS, Math.max(1, Math.floor(1 / budgets)));
      const words = await this.submit(async () => {
        matrix ??= shared.counters.onHost(() => this.load(lp, lane, shift));
        if (!matrix) return undefined;
        const encoder = shared.counters.onHost(() =>
          this.encode(matrix!, weight, shift.sinceRestart + iterations, count),
        );
        // The mean and the latest iterate come first. Before the end, a read only waits for the device.
        return readback.read(encoder, this.vectors.buffer, count === left ? Math.max(1, 2 * lines) : 1);
      }, count * budgets);
      if (!words) return undefined;
      const floats = new Float32Array(words.slice().buffer);
      readback.release();
      iterations += count;
      if (count < left) continue;
      const [x, y] = [floats.subarray(lines, lines + columns), floats.subarray(lines + columns, 2 * lines)];
      return { x, y, mean: floats.subarray(0, lines), weight, stop: 'iterations', iterations };
    }
  }

  private load(lp: ScaledLp, { start, lower, upper }: Lane, shift: Shift): Resident | undefined {
    const { device, counters } = this.shared;
    const matrix = this.residents.of(lp);
    if (!matrix) return undefined;
    const { columns, lines, slots } = matrix.shape;
    const bytes = 4 * (SPREAD.MOVING * lines + slots);
    if (bytes > this.bytes) return undefined;
    const buffer = this.vectors.reserve(bytes);
    const parts = [
      [SPREAD.MEAN, start.x, start.y],
      [SPREAD.GIVEN, shift.cost, shift.slackDual],
      [SPREAD.LOWER, lower, shift.rowLower],
      [SPREAD.UPPER, upper, shift.rowUpper],
      [SPREAD.MOVING, undefined, start.y],
    ] as const;
    const write = (at: number, values: Float32Array | undefined): void => {
      if (!values?.length) return;
      device.queue.writeBuffer(buffer, 4 * at, values.buffer, values.byteOffset, values.byteLength);
      counters.bytesUp += values.byteLength;
    };
    for (const [vector, primal, dual] of parts) {
      write(vector * lines, primal);
      write(vector * lines + columns, dual);
    }
    return matrix;
  }

  private encode({ shape, buffer }: Resident, weight: number, sinceRestart: number, count: number): GPUCommandEncoder {
    const { device, kernels, counters } = this.shared;
    const sweeps = sweepsOf(shape);
    const words = new Uint32Array((count * sweeps.length * UNIFORM_STRIDE) / 4);
    const floats = new Float32Array(words.buffer);
    const uniforms = this.uniforms.reserve(words.byteLength);
    const resources = [{ buffer: uniforms, size: SWEEP_BYTES }, { buffer }, { buffer: this.vectors.buffer }];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const group = device.createBindGroup({ layout: kernels.spreadBindings, entries });
    const widest = device.limits.maxComputeWorkgroupsPerDimension;
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(kernels.spread());
    for (let k = sinceRestart + 1, at = 0; k <= sinceRestart + count; k++) {
      for (const [first, end] of sweeps) {
        words.set([first, end, shape.columns, shape.lines], at / 4);
        floats.set([ITERATION.step / weight, ITERATION.step * weight, k / (k + 1)], at / 4 + 4);
        const groups = Math.ceil((end - first) / LAYOUT.GRID_THREADS);
        pass.setBindGroup(0, group, [at]);
        pass.dispatchWorkgroups(Math.min(groups, widest), Math.ceil(groups / widest));
        at += UNIFORM_STRIDE;
      }
    }
    pass.end();
    device.queue.writeBuffer(uniforms, 0, words);
    counters.submissions++;
    counters.dispatches += count * sweeps.length;
    return encoder;
  }
}
