import { Cutter } from '../bounding/cutting.js';
import { type Relaxation, type Verdict } from '../bounding/relaxation.js';
import type { Core } from '../core/core.js';
import { Heuristics } from '../heuristics/heuristics.js';
import { MET, Place } from '../kernel.js';
import type { Task } from '../task.js';
import { complete, solveLeaf } from './leaves.js';
import { OpenNodes, TreeNode } from './open-nodes.js';
import { Path } from './path.js';
import { Snapshots } from './snapshots.js';
import { settleExactly } from './unsettled.js';

/** A plunge goes on while its node is within this share of the gap from the least bound. */
const PLUNGE_SHARE: number = 0.5;
/** Early on every open node still has its parent's basis, so leaving a plunge costs little. */
const EARLY_PLUNGE_SHARE: number = 0.3;
const EARLY_WORK: number = 5e7;
/** Without a solution, a plunge ends at this many levels for each choice: an unbounded integer has no last level. */
const LEVELS_PER_CHOICE: number = 10;
/** Cuts that close this share of the gap make the early splits worth choosing again. */
const REPLANTING_SHARE: number = 0.2;
/** While there is no solution, the root's LP gives way to the descent after this much work, and then ever less often. */
const ROOT_STINT: number = 2e8;
const NODE_BYTES: number = 200;
const DEFAULT_NODE_MEGABYTES: number = 256;
/** Strong branching may take this many pivots for each child, and this share of all work. */
const TRIAL_PIVOTS: number = 30;
const TRIAL_SHARE: number = 0.4;
/** A short search gains little from it, so it gets its full share only after this much work. */
const TRIAL_RAMP: number = 1e8;
/** A bound this near a solution's value, relative to its size, is as near as simplex can bring it. */
const SIMPLEX_ERROR: number = 1e-9;

/** Branch-and-bound on a relaxation, with cuts and heuristics at its nodes. */
export class Tree {
  readonly core: Core;
  readonly path: Path;
  readonly heuristics: Heuristics;
  open: OpenNodes = new OpenNodes();
  /** How many nodes have been bounded, and the sum of the shares of their gaps that the LP has closed beyond propagation. */
  bounded: number = 0;
  lifted: number = 0;
  /** What each open node holds beyond itself. */
  iterateBytes: number = 0;
  private readonly cutter: Cutter;
  private readonly snapshots: Snapshots;
  private trialWork: number = 0;
  private least: number = -Infinity;

  /** `yields` is asked at the root, and has the tree stop there. */
  constructor(
    readonly relaxation: Relaxation,
    private readonly task: Task,
    private readonly yields: () => boolean,
  ) {
    const core = (this.core = relaxation.core);
    const { calls } = core;
    this.path = new Path(core, () => {
      if (!calls.settleRoot() || !calls.tidyNogoods()) return false;
      calls.fixByRootProof();
      return calls.settle() === 1;
    });
    this.heuristics = new Heuristics(relaxation, task);
    this.cutter = new Cutter(relaxation);
    this.snapshots = new Snapshots(calls);
    this.open.push(new TreeNode(undefined));
    core.isModest = true;
  }

  get wantsCuts(): boolean {
    return this.bounded > 1 && this.cutter.isDue;
  }

  /** Cuts at the root. Where that pays the tree starts afresh, with all that has been learned. */
  async cut(): Promise<void> {
    const { open: before, path, core } = this;
    const root = new TreeNode(undefined);
    root.bound = before.bound;
    path.leave();
    this.open = new OpenNodes();
    core.run.stats.nodes++;
    const { next } = this.cutter;
    if (path.moveTo(root)) await this.visit(root, false);
    // A root that is unbounded, or has nothing to split, is never cut and must not be asked again.
    if (this.cutter.next === next) this.cutter.next++;
    if (root.waiting > 0 && this.cutter.closed < REPLANTING_SHARE) this.open = before;
  }

  /** The next node that may hold something better, with the core brought to it. */
  take(): TreeNode | undefined {
    const { open, core } = this;
    for (let node = open.take(this.isWorthAPlunge); node; node = open.take(this.isWorthAPlunge)) {
      if (core.isDone) return undefined;
      if (node.depth > 0) core.endModesty();
      const isOpen = !this.isWithinGap(node) && this.path.moveTo(node);
      this.snapshots.hand(node, isOpen);
      if (isOpen) return node;
    }
    return undefined;
  }

  /** Bounds the node that the core stands at by simplex, and closes or splits it. */
  async visit(node: TreeNode, mayYield: boolean = true): Promise<void> {
    const { relaxation, core, path } = this;
    const { calls, run } = core;
    const isRoot = node.depth === 0;
    const box = calls.boxBound();
    if (!node.isCounted) run.stats.exactBounds++;
    node.isCounted = true;
    this.snapshots.latest = undefined;
    for (let round = 0; ; round++) {
      if (isRoot && mayYield && !core.goal.point) relaxation.until = ROOT_STINT + 1.3 * core.work;
      const verdict = await relaxation.solve();
      relaxation.until = Infinity;
      if (round === 0 && (!isRoot || this.bounded === 0)) this.record(node, verdict, box);
      if (verdict !== 'open') return this.giveUp(node, verdict);
      this.raise(node);
      if (this.isWithinGap(node)) return;
      const splits = calls.findSplits(MET);
      if (splits === 0) return this.takeLeaf(node);
      if (isRoot && this.cutter.rootSplits === Infinity) this.cutter.rootSplits = splits;
      if (isRoot && ((round > 0 && mayYield && this.yields()) || !(await run.breathe()))) return this.open.push(node);
      if (await this.heuristics.runDue(node.bound, isRoot && this.cutter.isBusy)) {
        if (this.isWithinGap(node) || !path.moveTo(node)) return;
        continue;
      }
      if (!this.fix(node)) return;
      if (calls.findSplits(MET) === 0) continue;
      if (!(isRoot ? this.cutter.cutRoot() : round === 0 && this.cutter.cutNode())) return this.split(node, true);
    }
  }

  /** Counts a node's first bound, and learns from it what its decision is worth. */
  record(node: TreeNode, verdict: Verdict, boxBound: number): void {
    const { core, relaxation } = this;
    const objective = verdict === 'closed' ? core.cutoff : relaxation.objective;
    if (verdict !== 'closed' && verdict !== 'open') return;
    this.bounded++;
    const room = Math.min(core.cutoff - boxBound, Math.abs(objective) + Math.abs(boxBound));
    this.lifted +=
      verdict === 'closed' || boxBound === -Infinity
        ? 1
        : Math.min(1, Math.max(0, objective - boxBound) / (room + 1e-9));
    if (node.key >= 0) core.calls.observe(node.key, node.distance, objective - node.parent!.estimate);
    node.key = -1;
  }

  /** Gives an open node the relaxation's bound. */
  raise(node: TreeNode): void {
    const { relaxation, core } = this;
    node.bound = Math.max(node.bound, relaxation.bound);
    node.estimate = Math.max(node.bound, relaxation.objective);
    if (node.depth > 0) return;
    if (relaxation.hasProof) core.calls.keepRootProof();
    this.task.watch?.(core.boundWith((this.least = node.bound)), 1);
  }

  /** Applies the reduced costs. False if that closes the node. */
  fix(node: TreeNode): boolean {
    return !this.relaxation.hasProof || !this.core.calls.fixByProof() || this.path.returnTo(node);
  }

  /** Divides a node by the best of the splits that have been found. */
  split(node: TreeNode, bySimplex: boolean): void {
    const { core } = this;
    const before = core.work;
    const share = TRIAL_SHARE * Math.min(1, before / TRIAL_RAMP);
    const tries = bySimplex && this.relaxation.isAtVertex && core.run.uses('strongBranching');
    const count = core.calls.chooseSplit(TRIAL_PIVOTS, tries ? before + share * before - this.trialWork : 0);
    this.trialWork += core.work - before;
    this.path.isIntact();
    this.addChildren(node, count);
    if (bySimplex && node.waiting > 1) this.snapshots.keep(node);
  }

  private isWithinGap({ bound }: TreeNode): boolean {
    const { core } = this;
    if (bound >= core.goal.cutoff) core.endModesty();
    return bound >= core.cutoff;
  }

  private addChildren(node: TreeNode, count: number): void {
    const { kernel } = this.core;
    const children: TreeNode[] = [];
    for (let k = 0; k < count; k++) {
      const gain = kernel.double(Place.childGain, k);
      if (gain === Infinity) continue;
      const [side, key] = [kernel.int(Place.childSide, k), kernel.int(Place.childKey, k)];
      const child = new TreeNode(
        node,
        side,
        kernel.double(Place.childValue, k),
        key,
        kernel.double(Place.childDistance, k),
      );
      child.estimate += gain;
      children.push(child);
    }
    node.start = undefined;
    node.waiting = children.length;
    children.sort((a, b) => b.estimate - a.estimate || b.distance - a.distance);
    for (const child of children) this.open.push(child);
  }

  private readonly isWorthAPlunge = (node: TreeNode): boolean => {
    const { core, open } = this;
    const megabytes = core.run.options.nodeMemory ?? DEFAULT_NODE_MEGABYTES;
    if (node.bound >= core.cutoff || open.size * (NODE_BYTES + this.iterateBytes) > megabytes * 2 ** 20) return true;
    if (core.cutoff === Infinity) return node.depth < 50 + LEVELS_PER_CHOICE * core.formulation.size;
    this.least = Math.min(node.bound, open.bound);
    const share = core.work < EARLY_WORK ? EARLY_PLUNGE_SHARE : PLUNGE_SHARE;
    return !(node.bound > this.least + share * (core.cutoff - this.least));
  };

  /** A node whose solution meets every disjunction and integer, as far as simplex can tell. */
  private async takeLeaf(node: TreeNode): Promise<void> {
    const { relaxation, core, path } = this;
    const { calls, goal } = core;
    core.endModesty();
    if (!core.offer(core.point, 'the tree')) await complete(relaxation, 'the tree');
    if (node.bound >= core.cutoff || !path.moveTo(node)) return;
    const verdict = await relaxation.solve(true);
    if (verdict !== 'open') return this.giveUp(node, verdict);
    this.raise(node);
    if (calls.findSplits(MET) === 0) core.offer(core.point, 'the tree');
    const error = SIMPLEX_ERROR * Math.abs(node.bound - core.model.offset);
    if ((goal.value - node.bound <= error && error < Infinity) || node.bound >= core.cutoff)
      return this.close(node, node.bound);
    if (calls.findSplits(0) > 0 || calls.findSplits(-1) > 0) return this.split(node, false);
    this.close(node, calls.openChoices() > 0 ? Infinity : await solveLeaf(relaxation, 'the tree', true));
  }

  /** A node that has no solution to go on from. */
  private async giveUp(node: TreeNode, verdict: Verdict): Promise<void> {
    const { core, relaxation } = this;
    const { calls } = core;
    if (verdict === 'closed') return this.close(node, undefined);
    node.bound = Math.max(node.bound, relaxation.bound);
    if (verdict === 'stopped') return this.open.push(node);
    for (let d = 0; d < core.model.disjunctions.count; d++) {
      if (calls.chosenTerm(d) < 0) return this.addChildren(node, calls.listChildren(d));
    }
    node.bound = Math.max(node.bound, await settleExactly(core, this.task));
    const mayGoOn =
      verdict === 'failed' && node.bound < core.cutoff && node.depth < LEVELS_PER_CHOICE * core.formulation.size;
    if (mayGoOn && calls.findSplits(-1) > 0) this.split(node, false);
    else this.close(node, node.bound);
  }

  /** With no bound, a conflict has closed the node already. */
  private close(node: TreeNode, bound: number | undefined): void {
    if (bound !== undefined) this.core.close(Math.max(bound, node.bound));
    this.path.isIntact();
  }
}
