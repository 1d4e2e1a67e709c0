import type { ScaledLp } from '../../relax/engine.js';
import type { GpuCounters } from '../counters.js';
import { FLAG } from '../layout.js';
import { packSpread } from './matrix.js';
import type { SpreadShape } from './matrix.js';

/** A matrix on the device. It does not refer to its LP, which can so be collected. */
export interface Resident {
  readonly shape: SpreadShape;
  readonly buffer: GPUBuffer;
}

/** A large LP has up to three runs that take turns, and each leaves a matrix behind when it restarts. */
const KEPT_MATRICES: number = 4;
/** More are kept up to this size in all, for the searches of a batch. */
const KEPT_BYTES: number = 32 << 20;

/** Keeps the matrices of the latest spread LPs on the device, within `limit` bytes. */
export class Residents {
  private readonly known: WeakMap<ScaledLp, Resident> = new WeakMap();
  /** Least recently used first. */
  private readonly kept: Set<Resident> = new Set();
  private bytes: number = 0;

  constructor(
    private readonly device: GPUDevice,
    private readonly limit: number,
    private readonly counters: GpuCounters,
  ) {}

  /** The LP's matrix, good until the next call. Undefined if it is too large. */
  of(lp: ScaledLp): Resident | undefined {
    const known = this.known.get(lp);
    const resident = known && this.kept.delete(known) ? known : this.upload(lp);
    if (resident) this.kept.add(resident);
    return resident;
  }

  private upload(lp: ScaledLp): Resident | undefined {
    const matrix = packSpread(lp, this.limit);
    if (!matrix) return undefined;
    const size = matrix.words.byteLength;
    this.bytes += size;
    for (const oldest of this.kept) {
      if (this.bytes <= this.limit && (this.kept.size < KEPT_MATRICES || this.bytes <= KEPT_BYTES)) break;
      this.kept.delete(oldest);
      this.bytes -= oldest.buffer.size;
      oldest.buffer.destroy();
    }
    const buffer = this.device.createBuffer({ size, usage: FLAG.storage | FLAG.copyTarget });
    this.device.queue.writeBuffer(buffer, 0, matrix.words);
    this.counters.bytesUp += size;
    const resident = { shape: matrix.shape, buffer };
    this.known.set(lp, resident);
    return resident;
  }
}
