import { Relaxation, STINT } from './bounding/relaxation.js';
import type { Core } from './core/core.js';
import { probeRoot } from './core/probing.js';
import { Descent } from './descent.js';
import type { Task } from './task.js';
import { Tree } from './tree/tree.js';
import { Waves } from './tree/waves.js';

/** Work for each entry that the descent has before an LP is built; more while it finds solutions, or meets few conflicts. */
const HEAD_START: number = 100;
const LONG_HEAD_START: number = 3000;
const FEW_CONFLICTS: number = 30;
/** Neither way to search gets less than this share of the work. */
const LEAST_SHARE: number = 0.02;
const SHARE_WITHOUT_SOLUTION: number = 0.25;
/** The tree has this much work to find one by itself. */
const PATIENCE: number = 5e7;
/** Once the LP closes this share of the nodes' gaps beyond propagation, the descent has its least share. */
const FULL_LIFT: number = 0.4;
/** If it closes this share, and the descent needs LPs too, the tree has this much work to itself: many end sooner. */
const LEAST_LIFT: number = 0.02;
const GRACE: number = 3e6;
/** Finding resources costs more than a search of fewer conflicts. */
const CONFLICTS_BEFORE_RESOURCES: number = 10;
/** Presolve runs again once the root has decided this share of the choices, unless the tree has grown large. */
const RESTART_SHARE: number = 0.25;
const MOST_NODES_LOST: number = 300;
/** A restart costs about this much work for each entry, and is not worth it before the search has done more. */
const RESTART_WORK: number = 10000;

/** Shares a core's work between the tree and the descent, by how often the LP says more than propagation. */
export class Portfolio {
  private readonly descent: Descent;
  private tree: Tree | undefined;
  private waves: Waves | undefined;
  private setupWork: number = 0;
  private readonly choices: number;
  private hasResources: boolean = false;

  constructor(
    private readonly core: Core,
    private readonly task: Task,
  ) {
    this.descent = new Descent(core);
    const { integer, disjunctions } = core.model;
    this.choices = integer.reduce((sum, whole) => sum + whole, disjunctions.count);
  }

  get finished(): boolean {
    return this.core.isDone || this.tree?.open.size === 0;
  }

  get openNodes(): number {
    return this.core.isDone ? 0 : (this.tree?.open.size ?? 1);
  }

  /** Between steps, when the core is at its root. */
  get bound(): number {
    const { core, tree } = this;
    return core.boundWith(this.finished ? Infinity : Math.max(tree?.open.bound ?? -Infinity, core.calls.boxBound()));
  }

  wantsRestart(): boolean {
    const { core, tree, choices } = this;
    // The tangents that a restart would lose are worth more than a smaller model.
    if (core.model.cones.length > 0) return false;
    const isWorthIt =
      core.work > RESTART_WORK * (core.size + 1000) &&
      tree &&
      tree.bounded < MOST_NODES_LOST &&
      this.descentShare < 0.5;
    return !!isWorthIt && core.run.uses('restarts') && core.calls.openChoices() < (1 - RESTART_SHARE) * choices;
  }

  async advance(): Promise<void> {
    const { core, descent, tree } = this;
    if (!this.hasResources && core.calls.conflicts() > CONFLICTS_BEFORE_RESOURCES && core.run.uses('resources')) {
      core.addResources();
      this.hasResources = true;
    }
    const slice = Math.min(STINT * 5, 2e5 + 0.2 * core.work, this.task.effort - core.work);
    if (!tree) {
      const isLong = descent.rests > 0 || core.calls.conflicts() < FEW_CONFLICTS;
      const headStart = (isLong ? LONG_HEAD_START : HEAD_START) * (core.size + 100);
      const isFirst = this.mayDescend && !core.run.waves && descent.leaves === 0 && descent.work < headStart;
      return isFirst ? this.descend(Math.min(headStart - descent.work, 2e4 + descent.work / 2)) : this.plant();
    }
    const share = this.descentShare;
    const awaitsWave = this.waves?.count === 0;
    if (!awaitsWave && this.descentIsBehind(0)) await this.descend(slice * Math.min(1, 3 * share));
    else await this.climb(tree, slice * Math.min(1, 3 * (1 - share)));
  }

  close(): void {
    this.tree?.relaxation.close();
  }

  private get mayDescend(): boolean {
    const { run } = this.core;
    return this.choices > 0 && run.uses('learning') && run.uses('propagation');
  }

  private get descentShare(): number {
    const { bounded = 0, lifted = 0 } = this.tree ?? {};
    if (!this.mayDescend) return 0;
    const isLifting = bounded === 0 || lifted > LEAST_LIFT * bounded;
    if (this.descent.leaves > 0 && isLifting && this.core.work < this.setupWork + GRACE) return 0;
    const lift = (lifted + 0.7) / (bounded + 2);
    return Math.min(
      1 - LEAST_SHARE,
      Math.max(
        this.core.goal.point || this.core.work < PATIENCE ? LEAST_SHARE : SHARE_WITHOUT_SOLUTION,
        1 - lift / FULL_LIFT,
      ),
    );
  }

  /** Whether the descent lacks more than this much of its share. Until there is a solution, heuristics count against it. */
  private descentIsBehind(margin: number): boolean {
    const { core, descent, tree } = this;
    const others = core.work - descent.work - (core.goal.point ? (tree?.heuristics.work ?? 0) : 0) - this.setupWork;
    return (descent.work + margin) * (1 - this.descentShare) < this.descentShare * others;
  }

  private async descend(effort: number): Promise<void> {
    const { tree } = this;
    if (tree) this.core.calls.keepBasis();
    await this.descent.advance(effort, tree?.relaxation);
    if (tree) this.core.calls.restoreBasis();
  }

  private plant(): void {
    const { core } = this;
    const { run } = core;
    const from = performance.now();
    if (!probeRoot(core)) return;
    const tree = (this.tree = new Tree(
      new Relaxation(core),
      this.task,
      () => this.wantsRestart() || this.descentIsBehind(core.work / 20),
    ));
    const engine = run.waves;
    if (engine && tree.relaxation.hull.program.cost.length > 0) this.waves = new Waves(tree, engine);
    run.book('setup', from);
    this.setupWork = core.work - this.descent.work;
  }

  private async climb(tree: Tree, effort: number): Promise<void> {
    const { core, waves } = this;
    const { run } = core;
    const from = core.work;
    tree.relaxation.limit = this.task.effort;
    while (core.work < from + effort && !this.finished && run.nodesLeft > 0 && (await run.breathe())) {
      if (waves) await waves.advance();
      else if (tree.wantsCuts) await tree.cut();
      else {
        const node = tree.take();
        if (!node) break;
        if (!node.isCounted) run.stats.nodes++;
        await tree.visit(node);
        if (node.depth === 0) break;
      }
    }
    tree.path.leave();
    core.calls.settleRoot();
  }
}
