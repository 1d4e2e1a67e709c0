import { ITERATION } from '../relax/engine.js';
import type { Call } from './call.js';
import { Channel } from './channel.js';
import type { GpuCounters } from './counters.js';
import type { Kernels, TileShape } from './kernels.js';
import { FLAG, VEC4_BYTES } from './layout.js';
import type { CachedMatrix, MatrixCache } from './matrix-cache.js';
import { Arena, GrowingBuffer } from './memory.js';
import type { Block } from './memory.js';
import { plan } from './plan.js';
import { packTile, resultWords, tileSize, unpackResults } from './tile.js';
import type { Ended } from './tile.js';

/** How the engine is fitted to its device. None of it changes a result. */
export interface Tuning {
  readonly shape: TileShape;
  /** How many tiles fill the device. */
  readonly tiles: number;
  /** The work, in the units of `MatrixFacts.work`, that one submission may hold. */
  readonly budget: number;
}

/** What the batches of an engine have in common. */
export interface Shared {
  readonly device: GPUDevice;
  readonly kernels: Kernels;
  readonly matrices: MatrixCache;
  readonly counters: GpuCounters;
  tuning: Tuning;
}

/** Four components on the device, working through some lanes of one call. */
export interface Tile {
  readonly call: Call;
  readonly firstLane: number;
  readonly lanes: number;
  readonly matrix: CachedMatrix;
  readonly block: Block;
  fresh: boolean;
  unfinished: number;
}

/** Calls that have finished wait for the end of their submission, so even a light one stops after this many rounds. */
const MOST_ROUNDS: number = 64;
/** A batch takes no more tiles than it can give this many rounds, lest read-backs outweigh the work. */
const FEWEST_ROUNDS: number = 4;

/** A set of tiles that are submitted together, again and again, while finished ones leave and new ones join. */
export class Batch {
  /** From `advance` to `deliver`. */
  busy: boolean = false;
  private tiles: Tile[] = [];
  private roundWork: number = 0;
  private readonly arena: Arena;
  private readonly state: GrowingBuffer;
  private readonly channel: Channel;

  constructor(
    private readonly shared: Shared,
    bytes: number,
  ) {
    this.arena = new Arena(Math.floor(bytes / VEC4_BYTES));
    this.state = new GrowingBuffer(
      shared.device,
      FLAG.storage | FLAG.copySource | FLAG.copyTarget,
      this.arena.capacity * VEC4_BYTES,
    );
    this.channel = new Channel(shared.device, shared.kernels.bindings, shared.counters);
  }

  get size(): number {
    return this.tiles.length;
  }

  /** How many times the budget of a submission one round of its tiles takes. */
  get budgets(): number {
    return this.roundWork / this.shared.tuning.budget;
  }

  /** Starts a tile on up to `lanes` waiting lanes of the call. False if there is no room. */
  admit(call: Call, lanes: number): boolean {
    const { device, matrices, tuning, counters } = this.shared;
    if (this.size >= device.limits.maxComputeWorkgroupsPerDimension) return false;
    if (this.size >= tuning.tiles && this.roundWork * FEWEST_ROUNDS >= tuning.budget) return false;
    if (this.size > 0 && this.roundWork >= tuning.budget) return false;
    const matrix = matrices.acquire(call.lp);
    if (!matrix) return false;
    while (lanes > 1 && tileSize(matrix.shape, lanes) > this.arena.capacity) lanes >>= 1;
    const block = this.arena.allocate(tileSize(matrix.shape, lanes));
    if (!block) {
      matrices.release(matrix);
      return false;
    }
    this.tiles.push({ call, firstLane: call.started, lanes, matrix, block, fresh: true, unfinished: lanes });
    const data = packTile(matrix.shape, call.take(lanes));
    const buffer = this.state.reserve((block.at + block.size) * VEC4_BYTES, true);
    device.queue.writeBuffer(buffer, block.at * VEC4_BYTES, data);
    counters.bytesUp += data.byteLength;
    this.roundWork += matrix.work * ITERATION.checkInterval;
    return true;
  }

  /** Submits as many rounds as the budget allows, and returns the lanes that ended, for `deliver`. */
  async advance(): Promise<Ended<Tile>[]> {
    const { kernels, matrices, tuning } = this.shared;
    this.busy = true;
    const rounds = Math.max(1, Math.min(MOST_ROUNDS, Math.floor(tuning.budget / this.roundWork)));
    const [tiles, dispatches] = plan(kernels, this.tiles, { rounds, shape: tuning.shape });
    const tasks = new Uint32Array(4 * tiles.length);
    let mostWords = 0;
    for (const [k, tile] of tiles.entries()) {
      tasks.set([tile.block.at, tile.matrix.block.at, tile.lanes, Number(tile.call.interrupted())], 4 * k);
      mostWords += tile.unfinished * resultWords(tile.matrix.shape);
      tile.fresh = false;
    }
    const arenas = [matrices.texture.view, { buffer: this.state.buffer }] as const;
    return this.channel.run(dispatches, tasks, arenas, mostWords, (words) => unpackResults(words, tiles));
  }

  /** Gives up the submission that is under way. */
  cancel(): void {
    this.channel.cancel();
  }

  /** Hands lanes to their calls, and frees the tiles that have no more. */
  deliver(ended: readonly Ended<Tile>[]): void {
    for (const { task: tile, lane, result } of ended) {
      tile.call.finish(tile.firstLane + lane, result);
      if (--tile.unfinished > 0) continue;
      this.arena.release(tile.block);
      this.shared.matrices.release(tile.matrix);
      this.roundWork -= tile.matrix.work * ITERATION.checkInterval;
    }
    this.tiles = this.tiles.filter((tile) => tile.unfinished > 0);
    this.busy = false;
  }
}
