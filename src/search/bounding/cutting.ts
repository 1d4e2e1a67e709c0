import { K } from '../knobs.js';
import type { Relaxation } from './relaxation.js';

const MOST_ROUNDS: number = K('ROUNDS', 60);
/** The root's rounds end after this many in a row that each add less than this share of what all have added. */
const MOST_STALLS: number = K('STALLS', 3);
const LEAST_GAIN: number = K('GAIN', 0.02);
/** Work for each separator in a round: a base, and so much for each entry of the LP. */
const SEPARATION_WORK: number = 2e4;
const SEPARATION_WORK_PER_ENTRY: number = K('SEP', 300);
/** The share of all work that may go into cuts below the root, where the root's have raised its bound. */
const TREE_SHARE: number = K('TREECUT', 0.05);

/** Decides when to look for cuts. */
export class Cutter {
  private rounds: number = 0;
  private stalls: number = 0;
  private first: number = NaN;
  private last: number = NaN;
  private treeWork: number = 0;

  constructor(private readonly relaxation: Relaxation) {}

  /** One more round at the root, unless they have stopped raising its bound. Returns whether the LP has new rows. */
  cutRoot(): boolean {
    const { core, objective } = this.relaxation;
    if (this.rounds++ === 0) this.first = objective;
    else if (this.stalls < MOST_STALLS) {
      const least = Math.max(
        LEAST_GAIN * (this.last - this.first),
        K('CUTALLOW', 0.05) * core.goal.allowance,
        1e-9 * Math.abs(objective),
      );
      this.stalls = objective - this.last > least ? 0 : this.stalls + 1;
    }
    this.last = objective;
    if (this.stalls < MOST_STALLS && this.rounds <= MOST_ROUNDS && this.separate(true)) return true;
    this.stalls = MOST_STALLS;
    return false;
  }

  /** The same below the root, within a share of the work. */
  cutNode(): boolean {
    const { core } = this.relaxation;
    const before = core.work;
    if (!(this.last - this.first > core.goal.allowance) || this.treeWork >= TREE_SHARE * before) return false;
    const found = this.separate(K('TREEGOM', 0) > 0);
    this.treeWork += (found ? 1 : 4) * (core.work - before);
    return found;
  }

  private separate(withTableau: boolean): boolean {
    const { core, lp, hasProof } = this.relaxation;
    const work = SEPARATION_WORK + SEPARATION_WORK_PER_ENTRY * lp.rows.index.length;
    return hasProof && core.run.uses('cuts') && core.calls.separate(work, withTableau) > 0;
  }
}
