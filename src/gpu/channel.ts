import type { GpuCounters } from './counters.js';
import { FLAG, UNIFORM_STRIDE } from './layout.js';
import { GrowingBuffer, Readback } from './memory.js';
import type { Dispatch } from './plan.js';

const UNIFORM_BYTES: number = 16;
/** Reading this much costs about as little as reading nothing. */
const CHEAP_READ_WORDS: number = 1 << 14;
/** The first read covers this many times the last submission's results, so that a second one is rare. */
const READ_HEADROOM: number = 1.5;

/** Submits dispatches and reads back the lanes that they finished. One submission at a time. */
export class Channel {
  private readonly uniforms: GrowingBuffer;
  private readonly tasks: GrowingBuffer;
  private readonly results: GrowingBuffer;
  private readonly readback: Readback;
  private lastWords: number = 0;

  constructor(
    private readonly device: GPUDevice,
    private readonly bindings: GPUBindGroupLayout,
    private readonly counters: GpuCounters,
  ) {
    const limit = device.limits.maxStorageBufferBindingSize;
    this.uniforms = new GrowingBuffer(device, FLAG.uniform | FLAG.copyTarget, limit);
    this.tasks = new GrowingBuffer(device, FLAG.storage | FLAG.copyTarget, limit);
    this.results = new GrowingBuffer(device, FLAG.storage | FLAG.copySource | FLAG.copyTarget, limit);
    this.readback = new Readback(device, counters);
  }

  /**
   * Submits at once. `mostWords` is the size of the results if every lane ends. `unpack` gets the results, which the
   * device has packed end to end after their length, and must copy what it keeps.
   */
  async run<T>(
    dispatches: readonly Dispatch[],
    tasks: Uint32Array<ArrayBuffer>,
    arenas: readonly [matrices: GPUTextureView, state: GPUBufferBinding],
    mostWords: number,
    unpack: (words: Uint32Array) => T,
  ): Promise<T> {
    const { device, counters } = this;
    device.queue.writeBuffer(this.tasks.reserve(tasks.byteLength), 0, tasks);
    const encoder = device.createCommandEncoder();
    encoder.clearBuffer(this.results.reserve(4 * (1 + mostWords)), 0, 4);
    counters.onHost(() => this.encode(encoder, dispatches, arenas));
    counters.submissions++;
    counters.dispatches += dispatches.length;
    counters.bytesUp += tasks.byteLength;

    const guess = Math.min(mostWords, Math.max(CHEAP_READ_WORDS, Math.ceil(READ_HEADROOM * this.lastWords)));
    let words = await this.readback.read(encoder, this.results.buffer, 1 + guess);
    this.lastWords = words[0];
    if (this.lastWords > guess) {
      this.readback.release();
      words = await this.readback.read(device.createCommandEncoder(), this.results.buffer, 1 + this.lastWords);
    }
    const unpacked = counters.onHost(() => unpack(words.subarray(1, 1 + this.lastWords)));
    this.readback.release();
    return unpacked;
  }

  /** Gives up the submission that is under way. */
  cancel(): void {
    this.readback.release();
  }

  private encode(
    encoder: GPUCommandEncoder,
    dispatches: readonly Dispatch[],
    arenas: readonly GPUBindingResource[],
  ): void {
    const offsets = new Map([...new Set(dispatches)].map((dispatch, k) => [dispatch, [k * UNIFORM_STRIDE]]));
    const uniforms = new Uint32Array((offsets.size * UNIFORM_STRIDE) / 4);
    for (const [{ firstTask, number }, [offset]] of offsets) uniforms.set([firstTask, number], offset / 4);
    this.device.queue.writeBuffer(this.uniforms.reserve(uniforms.byteLength), 0, uniforms);

    const resources: GPUBindingResource[] = [
      { buffer: this.uniforms.buffer, size: UNIFORM_BYTES },
      { buffer: this.tasks.buffer },
      ...arenas,
      { buffer: this.results.buffer },
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const group = this.device.createBindGroup({ layout: this.bindings, entries });
    const pass = encoder.beginComputePass();
    for (const dispatch of dispatches) {
      pass.setPipeline(dispatch.pipeline);
      pass.setBindGroup(0, group, offsets.get(dispatch));
      pass.dispatchWorkgroups(...dispatch.groups);
    }
    pass.end();
  }
}
