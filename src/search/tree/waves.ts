import { isQuadratic } from '../../relax/quadratic-cones.js';
import type { Engine, LaneResult } from '../../relax/engine.js';
import { type Accuracy, FINE, FIRST, Lanes, ROUGH } from '../bounding/lanes.js';
import { complete } from './leaves.js';
import type { TreeNode } from './open-nodes.js';
import type { Tree } from './tree.js';

/** After this many unconverged nodes in a row, simplex gives their descendants a fresh start. */
const MOST_STALLS: number = 8;
/** A wave has one more lane for so many nodes that went before it, since early ones gain most from each other's results. */
const NODES_PER_LANE: number = 8;
/** A tree that has not ended after this many nodes gets cuts, for which simplex solves the root. */
const NODES_BEFORE_CUTS: number = 40;

function accuracyFor({ needsCare, depth }: TreeNode): Accuracy {
  return needsCare ? FINE : depth === 0 ? FIRST : ROUGH;
}

/** Bounds a tree's nodes on a first-order engine, many at a time. Simplex takes those that it cannot settle. */
export class Waves {
  count: number = 0;
  private known: Lanes | undefined;
  /** The engines know no cone but the quadratic ones. */
  private readonly seesAllCones: boolean;

  constructor(
    private readonly tree: Tree,
    private readonly engine: Engine,
  ) {
    this.seesAllCones = tree.core.model.cones.every(isQuadratic);
  }

  /** With the cuts that there are when it is first needed. */
  private get lanes(): Lanes {
    if (this.known) return this.known;
    const { cold } = (this.known = new Lanes(this.tree.relaxation, this.engine));
    this.tree.iterateBytes = cold.x.byteLength + cold.y.byteLength;
    return this.known;
  }

  async advance(): Promise<void> {
    const { tree, engine } = this;
    const { run } = tree.core;
    this.count++;
    if (tree.relaxation.isLarge && tree.open.isAtRoot) return this.visitRoot();
    if (tree.wantsCuts && tree.bounded >= NODES_BEFORE_CUTS) return this.addCuts();
    const width = run.uses('batching')
      ? Math.min(engine.capacity, 1 + tree.bounded / NODES_PER_LANE, run.nodesLeft)
      : 1;
    const nodes: TreeNode[] = [];
    const lanes = [];
    while (nodes.length + 1 <= width) {
      const node = tree.take();
      if (!node) break;
      nodes.push(node);
      lanes.push(this.lanes.write(node.start ?? this.lanes.cold, accuracyFor(node)));
    }
    const results = nodes.length > 0 ? await this.lanes.solve(lanes) : [];
    // The first node's children are then on top.
    for (let k = nodes.length - 1; k >= 0; k--) {
      if (nodes[k].bound < tree.core.cutoff && tree.path.moveTo(nodes[k])) await this.take(nodes[k], results[k]);
    }
  }

  /** A large root is spread over the whole engine, and is cut at once. */
  private async visitRoot(): Promise<void> {
    const { tree } = this;
    const { stats } = tree.core.run;
    const root = tree.take();
    if (!root) return;
    const [wasCounted, iterations] = [root.isCounted, stats.firstOrderIterations];
    await tree.visit(root);
    if (wasCounted) return;
    stats.nodes++;
    if (stats.firstOrderIterations === iterations || tree.relaxation.hasProof) return;
    stats.exactBounds--;
    stats.firstOrderBounds++;
  }

  private async addCuts(): Promise<void> {
    const { tree } = this;
    await tree.cut();
    for (const node of tree.open) node.start = undefined;
    this.known = undefined;
  }

  private async take(node: TreeNode, result: LaneResult): Promise<void> {
    const { tree } = this;
    const { core, relaxation, path } = tree;
    const { calls, run } = core;
    const box = calls.boxBound();
    const verdict = this.lanes.take(result);
    const { met } = accuracyFor(node);
    if (node.needsCare) run.stats.firstOrderBounds--;
    else run.stats.nodes++;
    node.bound = Math.max(node.bound, relaxation.bound);
    node.stalls = result.stop === 'iterations' ? node.stalls + 1 : 0;
    // A claimed cutoff that f64 refuses leaves a point that may be nowhere near feasible.
    const finished = result.stop === 'converged' || (result.stop === 'iterations' && node.stalls <= MOST_STALLS);
    // Below the root, a converged point is worth splitting even where an unbounded column leaves it no bound.
    const bounded = relaxation.bound > -Infinity || (result.stop === 'converged' && node.depth > 0);
    const isUsable =
      verdict === 'open' && finished && bounded && Number.isFinite(relaxation.objective) && this.seesAllCones;
    if (verdict !== 'closed' && !isUsable) return this.handOver(node);
    run.stats.firstOrderBounds++;
    tree.record(node, verdict, box);
    if (verdict === 'closed') return void path.isIntact();
    node.start = result;
    tree.raise(node);
    if (!tree.fix(node)) return;
    if (calls.findSplits(met) > 0) {
      tree.split(node, false);
      if (node.level >= 0) await tree.heuristics.runDue(node.bound);
      return;
    }
    if (node.estimate < core.cutoff) await complete(relaxation, 'the tree');
    if (node.bound >= core.cutoff || !path.moveTo(node)) return;
    if (node.needsCare) {
      run.stats.firstOrderBounds--;
      return this.handOver(node);
    }
    node.needsCare = true;
    tree.open.push(node);
  }

  private async handOver(node: TreeNode): Promise<void> {
    node.stalls = 0;
    if (this.tree.core.run.interrupted()) this.tree.open.push(node);
    else await this.tree.visit(node, false);
  }
}
