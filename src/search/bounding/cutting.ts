import type { Relaxation } from './relaxation.js';

/** Rounds of cuts at the root. Many trees end before cuts would have paid, so each stage waits for some work. */
interface Stage {
  readonly due: number;
  readonly mostRounds: number;
  /** It ends after this many rounds in a row that each close less than this share of the gap. */
  readonly mostStalls: number;
  readonly leastShare: number;
  /** Cuts make every pivot dearer, so they are dropped unless together they close this share of the gap. */
  readonly leastTotal: number;
  /** It also waits until a better solution shows that the last round has closed this share of the gap. */
  readonly resumingShare?: number;
}

const STAGES: readonly Stage[] = [
  { due: 7e5, mostRounds: 8, mostStalls: 1, leastShare: 0.08, leastTotal: 0.2 },
  { due: 5e7, mostRounds: 60, mostStalls: 3, leastShare: 0.01, leastTotal: 0 },
  { due: 3e8, mostRounds: 40, mostStalls: 3, leastShare: 0.01, leastTotal: 0, resumingShare: 0.03 },
];
/** A root with no more splits than this promises a small tree, which has this much work to end without cuts. */
const FEW_SPLITS: number = 6;
const SMALL_TREE_WORK: number = 3e6;
/** An early solution may be far from the optimum, so the gap is taken as at most this many times what cuts have added… */
const GAP_PER_GAIN: number = 10;
/** …and as at most this share of the bound. */
const WIDEST_GAP: number = 0.5;
/** Nor is it taken as more than this many times what is left of it. */
const LEFT_WEIGHT: number = 2;
/** Most of what cuts gain comes in this many rounds. */
const BUSY_ROUNDS: number = 12;
/** Work for each separator in a round: a base, and so much for each entry of the LP. */
const SEPARATION_WORK: number = 2e4;
const SEPARATION_WORK_PER_ENTRY: number = 150;
/** Cuts have paid once they close this share of the gap. */
const PAYING_SHARE: number = 0.15;
/** The share of all work that may go into cuts below the root, where the root's have paid. */
const TREE_SHARE: number = 0.05;

/** Decides when to look for cuts. */
export class Cutter {
  /** The share of the gap that the last stage has closed. */
  closed: number = 0;
  /** The first stage that has not begun. */
  next: number = 0;
  /** How many splits the root has when simplex first solves it. */
  rootSplits: number = Infinity;
  private stage: Stage | undefined;
  private rounds: number = 0;
  private stalls: number = 0;
  private first: number = NaN;
  private last: number = NaN;
  private lastGain: number = 0;
  private paid: boolean = false;
  private treeWork: number = 0;

  constructor(private readonly relaxation: Relaxation) {}

  get isDue(): boolean {
    const { core } = this.relaxation;
    if (this.rootSplits <= FEW_SPLITS && core.work < SMALL_TREE_WORK) return false;
    if (this.next >= STAGES.length || !core.run.uses('cuts')) return false;
    const { due, resumingShare } = STAGES[this.next];
    if (core.work < due) return false;
    return !resumingShare || (!this.stage && this.lastGain > resumingShare * (core.cutoff - this.last));
  }

  /** Whether the root is in its first rounds of cuts, or about to begin them. */
  get isBusy(): boolean {
    return this.stage ? this.rounds < BUSY_ROUNDS : this.isDue;
  }

  /** One more round at the root, if a stage is due or under way. Returns whether the LP has changed. */
  cutRoot(): boolean {
    const { core, objective } = this.relaxation;
    const isFresh = !this.stage;
    while (this.isDue) this.stage = STAGES[this.next++];
    const { stage } = this;
    if (!stage) return false;
    if (isFresh) [this.first, this.rounds, this.stalls] = [objective, 0, 0];
    const gain = objective - this.first;
    const gap = Math.min(core.cutoff - this.first, Math.max(WIDEST_GAP * Math.abs(this.first), 2 * gain));
    const left = LEFT_WEIGHT * (core.cutoff - objective);
    const least = Math.max(
      stage.leastShare * (this.next > 1 || !core.goal.point ? Math.min(gap, GAP_PER_GAIN * gain, left) : gap),
      0.05 * core.goal.allowance,
      1e-9 * Math.abs(objective),
    );
    if (!isFresh) this.stalls = objective - this.last > least ? 0 : this.stalls + 1;
    this.lastGain = isFresh ? 0 : objective - this.last;
    this.last = objective;
    this.closed = gain > 0 ? gain / gap : 0;
    if (this.stalls < stage.mostStalls && this.rounds++ < stage.mostRounds && this.separate(this.next > 1)) return true;
    this.stage = undefined;
    this.paid ||= this.closed > PAYING_SHARE;
    if (
      this.closed >= stage.leastTotal ||
      !core.goal.point ||
      core.model.cones.length > 0 ||
      (isFresh && this.rounds === 1)
    )
      return false;
    core.calls.forgetCuts();
    return true;
  }

  /** The same below the root, within a share of the work. */
  cutNode(): boolean {
    const { core } = this.relaxation;
    const before = core.work;
    if (!this.paid || this.next <= 1 || this.treeWork >= TREE_SHARE * before) return false;
    const found = this.separate(false);
    this.treeWork += (found ? 1 : 4) * (core.work - before);
    return found;
  }

  private separate(withTableau: boolean): boolean {
    const { core, lp, isAtVertex } = this.relaxation;
    const work = SEPARATION_WORK + SEPARATION_WORK_PER_ENTRY * lp.rows.index.length;
    return isAtVertex && core.calls.separate(work, withTableau) > 0;
  }
}
