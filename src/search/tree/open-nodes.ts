import type { Iterate } from '../../relax/engine.js';

/** A node is its parent and one more decision, so it costs the same at any depth. */
export class TreeNode {
  readonly depth: number;
  /** Verified. */
  bound: number;
  /** The objective of its relaxation, as far as that is known or foreseen. */
  estimate: number;
  /** Set when a conflict has ruled out the node and all below it. */
  dead: boolean = false;
  /** Its place on the path, while it is on it: the core's level after its decision. */
  level: number = -1;
  /** Where the first-order engine starts, and how often that has left this node or its ancestors unfinished. */
  start: Iterate | undefined;
  stalls: number;
  /** The kernel's snapshot of its LP, or −1, and how many of its children may still start from that. */
  snapshot: number = -1;
  waiting: number = 0;
  /** Set once simplex has begun on it, since it may be put back and taken again. */
  isCounted: boolean = false;
  /** Set when a rough first-order solution has given nothing to split. */
  needsCare: boolean = false;

  /** `side` and `value` are as the kernel's `branch` takes them, and `key` and `distance` as its `observe` does. */
  constructor(
    readonly parent: TreeNode | undefined,
    readonly side: number = 0,
    readonly value: number = 0,
    public key: number = -1,
    readonly distance: number = 1,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.bound = parent?.bound ?? -Infinity;
    this.estimate = parent?.estimate ?? -Infinity;
    this.start = parent?.start;
    this.stalls = parent?.stalls ?? 0;
  }
}

function precedes(a: TreeNode, b: TreeNode): boolean {
  return a.bound < b.bound || (a.bound === b.bound && a.estimate < b.estimate);
}

/** The nodes that wait: those of the present plunge on a stack, and the others by their bounds. */
export class OpenNodes {
  private readonly stack: TreeNode[] = [];
  private readonly heap: TreeNode[] = [];

  get size(): number {
    return this.stack.length + this.heap.length;
  }

  get isAtRoot(): boolean {
    return (this.stack[0] ?? this.heap[0])?.depth === 0;
  }

  get bound(): number {
    let least = this.heap[0]?.bound ?? Infinity;
    for (const { bound } of this.stack) if (bound < least) least = bound;
    return least;
  }

  *[Symbol.iterator](): Generator<TreeNode> {
    yield* this.stack;
    yield* this.heap;
  }

  /** The node is taken next, unless another follows it. */
  push(node: TreeNode): void {
    this.stack.push(node);
  }

  /** The newest node that `isWorthAPlunge`, or else the one with the least bound. */
  take(isWorthAPlunge: (node: TreeNode) => boolean): TreeNode | undefined {
    for (let node = this.stack.pop(); node; node = this.stack.pop()) {
      if (isWorthAPlunge(node)) return node;
      this.insert(node);
    }
    const { heap } = this;
    const first = heap[0];
    const last = heap.pop();
    if (!last || last === first) return first;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return first;
  }

  private insert(node: TreeNode): void {
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && precedes(node, heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = node;
  }
}
