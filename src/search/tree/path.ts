import type { Core } from '../core/core.js';
import type { TreeNode } from './open-nodes.js';

/** The nodes whose decisions the core holds, from the root down. */
export class Path {
  private readonly nodes: TreeNode[] = [];
  private readonly missing: TreeNode[] = [];

  /** `catchUp` brings the root up to date, and returns whether anything is left of it. */
  constructor(
    private readonly core: Core,
    private readonly catchUp: () => boolean,
  ) {}

  /** Brings the core to a node. False if the node holds nothing better. */
  moveTo(target: TreeNode): boolean {
    const { nodes, missing } = this;
    const { calls } = this.core;
    if (calls.rootIsBehind() || !calls.hasRoomForNogoods()) this.leave();
    let shared: TreeNode | undefined = target;
    for (missing.length = 0; shared && shared.level < 0; shared = shared.parent) {
      if (shared.dead) return false;
      missing.push(shared);
    }
    while (nodes.length > 0 && nodes[nodes.length - 1] !== shared) nodes.pop()!.level = -1;
    if (!shared) {
      if (!this.catchUp()) return false;
      const root = missing.pop()!;
      root.level = 0;
      nodes.push(root);
    } else if (!this.returnTo(shared)) return false;
    for (let node = missing.pop(); node; node = missing.pop()) {
      const level = calls.level();
      if (!calls.branch(node.side, node.value)) {
        node.dead = true;
        if (this.isIntact()) calls.backtrack(level);
        return false;
      }
      node.level = calls.level();
      nodes.push(node);
    }
    return true;
  }

  /** Takes back what was decided below a node of the path, and applies what was learned there. False if that closes it. */
  returnTo(node: TreeNode): boolean {
    const { calls } = this.core;
    if (!this.isIntact() && node.level < 0) return false;
    calls.backtrack(node.level);
    if (calls.settle()) return true;
    this.isIntact();
    return false;
  }

  /** After a conflict: marks the nodes that it has closed, and returns whether there are none. */
  isIntact(): boolean {
    const { nodes, core } = this;
    const level = core.isDone ? -1 : core.calls.level();
    const before = nodes.length;
    while (nodes.length > 0 && nodes[nodes.length - 1].level > level) {
      const node = nodes.pop()!;
      node.dead = true;
      node.level = -1;
    }
    return nodes.length === before;
  }

  /** Returns the core to the root. */
  leave(): void {
    this.isIntact();
    while (this.nodes.length > 0) this.nodes.pop()!.level = -1;
    this.core.calls.backtrack(0);
  }
}
