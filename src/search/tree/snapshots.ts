import type { Calls } from '../kernel.js';
import type { TreeNode } from './open-nodes.js';

/** The kernel keeps the first two for itself. */
const FIRST_SLOT: number = 2;
const MOST_BYTES: number = 24 * 2 ** 20;
const FEWEST_SLOTS: number = 8;
/** A snapshot that needs new factors is worth them once the LP has been worked on for this many times their cost. */
const LEAST_MOVE: number = 3;

/** Keeps the LP of nodes that have been split, so that each child starts from its parent's basis. */
export class Snapshots {
  /** The node whose solution the LP still holds. */
  latest: TreeNode | undefined;
  private readonly owners: (TreeNode | undefined)[] = [];
  /** Reused newest first, while they are still in the cache. */
  private readonly free: number[] = [];
  private stolen: number = 0;

  constructor(private readonly calls: Calls) {}

  keep(node: TreeNode): void {
    const { owners, calls } = this;
    const hasRoom = owners.length < FEWEST_SLOTS || owners.length * calls.snapshotBytes() < MOST_BYTES;
    const slot = this.free.pop() ?? (hasRoom ? owners.length : this.stolen++ % owners.length);
    if (owners[slot]) owners[slot].snapshot = -1;
    owners[slot] = this.latest = node;
    calls.keepNode(FIRST_SLOT + (node.snapshot = slot));
  }

  /** Notes that a node no longer waits. If it `isSolved` next, gives the LP its parent's basis. */
  hand({ parent }: TreeNode, isSolved: boolean): void {
    if (!parent || parent.snapshot < 0) return void (parent && parent.waiting--);
    if (isSolved && parent !== this.latest) this.calls.returnToSnapshot(FIRST_SLOT + parent.snapshot, LEAST_MOVE);
    if (--parent.waiting > 0) return;
    this.free.push(parent.snapshot);
    this.owners[parent.snapshot] = undefined;
    parent.snapshot = -1;
  }
}
