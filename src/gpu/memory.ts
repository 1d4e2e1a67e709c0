import type { GpuCounters } from './counters.js';
import { FLAG } from './layout.js';

/** Buffers start this large and double, so that a small solve takes little of the device. */
const FIRST_BYTES: number = 1 << 16;

/** A buffer that grows on demand, up to a limit. */
export class GrowingBuffer {
  buffer: GPUBuffer;

  constructor(
    private readonly device: GPUDevice,
    private readonly usage: number,
    private readonly limit: number,
  ) {
    this.buffer = device.createBuffer({ size: Math.min(FIRST_BYTES, limit), usage });
  }

  /** Makes room for `bytes`. The contents are lost unless `keep` is set. */
  reserve(bytes: number, keep: boolean = false): GPUBuffer {
    const old = this.buffer;
    if (bytes <= old.size) return old;
    const size = Math.min(this.limit, 2 ** Math.ceil(Math.log2(bytes)));
    this.buffer = this.device.createBuffer({ size, usage: this.usage });
    if (keep) {
      const encoder = this.device.createCommandEncoder();
      encoder.copyBufferToBuffer(old, 0, this.buffer, 0, old.size);
      this.device.queue.submit([encoder.finish()]);
    }
    // Work that was submitted with the old buffer still completes.
    old.destroy();
    return this.buffer;
  }
}

/** The buffer through which results come back to the host. One read at a time. */
export class Readback {
  private readonly staging: GrowingBuffer;

  constructor(
    private readonly device: GPUDevice,
    private readonly counters: GpuCounters,
  ) {
    this.staging = new GrowingBuffer(device, FLAG.mapRead | FLAG.copyTarget, device.limits.maxStorageBufferBindingSize);
  }

  /** Submits the commands at once, and then gives the first words of `source`. They last until `release`. */
  async read(encoder: GPUCommandEncoder, source: GPUBuffer, words: number): Promise<Uint32Array> {
    const bytes = 4 * words;
    const staging = this.staging.reserve(bytes);
    encoder.copyBufferToBuffer(source, 0, staging, 0, bytes);
    this.device.queue.submit([encoder.finish()]);
    this.counters.readBacks++;
    this.counters.bytesDown += bytes;
    await staging.mapAsync(FLAG.mapRead, 0, bytes);
    return new Uint32Array(staging.getMappedRange(0, bytes));
  }

  /** Also ends a read that is still waiting, for which Dawn would poll, and keep the process alive, for ever. */
  release(): void {
    this.staging.buffer.unmap();
  }
}

/** A range of an arena, in vec4s. */
export interface Block {
  readonly at: number;
  readonly size: number;
}

/** Hands out the blocks of a range, first fit. */
export class Arena {
  /** In order, and no two adjacent. */
  private readonly free: Block[];

  constructor(readonly capacity: number) {
    this.free = [{ at: 0, size: capacity }];
  }

  allocate(size: number): Block | undefined {
    const k = this.free.findIndex((gap) => gap.size >= size);
    if (k < 0) return undefined;
    const gap = this.free[k];
    if (gap.size === size) this.free.splice(k, 1);
    else this.free[k] = { at: gap.at + size, size: gap.size - size };
    return { at: gap.at, size };
  }

  release(block: Block): void {
    const { free } = this;
    let { at, size } = block;
    let k = free.findIndex((gap) => gap.at > at);
    if (k < 0) k = free.length;
    if (free[k]?.at === at + size) size += free.splice(k, 1)[0].size;
    if (k > 0 && free[k - 1].at + free[k - 1].size === at) {
      const [before] = free.splice(--k, 1);
      at = before.at;
      size += before.size;
    }
    free.splice(k, 0, { at, size });
  }
}
