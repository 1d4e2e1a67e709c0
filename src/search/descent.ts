import { type Relaxation, STINT } from './bounding/relaxation.js';
import type { Core } from './core/core.js';
import { solveLeaf } from './tree/leaves.js';

/** What the kernel's `descend` returns. */
const REST: number = 2;
const LEAF: number = 3;

/** The share of its work that goes to feasibility jumps while there is no solution. */
const JUMPING_SHARE: number = 0.4;
/** A short search finds a solution sooner without them. */
const WORK_BEFORE_JUMPS: number = 5e6;

/** Search by propagation and learning, which asks the LP only once everything is chosen. */
export class Descent {
  work: number = 0;
  /** How many of its ends needed no LP, and how many did. */
  rests: number = 0;
  leaves: number = 0;
  private mayJump: boolean = true;

  constructor(private readonly core: Core) {}

  /** Goes on for so much work, or with no relaxation until it needs one. It ends at the root. */
  async advance(effort: number, relaxation: Relaxation | undefined): Promise<void> {
    const { core } = this;
    const { calls, run } = core;
    const from = core.work;
    if (relaxation && from >= WORK_BEFORE_JUMPS) await this.jump(JUMPING_SHARE * effort);
    while (core.work < from + effort && !core.isDone && run.nodesLeft > 0 && (await run.breathe())) {
      const decisions = calls.decisions();
      const reached = calls.descend(Math.min(from + effort, core.work + STINT), run.nodesLeft);
      run.stats.nodes += calls.decisions() - decisions;
      if (reached === REST && core.offer(core.point, 'propagation')) this.rests++;
      if (reached !== LEAF) continue;
      this.leaves++;
      if (!relaxation) break;
      const bound = await solveLeaf(relaxation, 'propagation', true);
      if (bound !== undefined && !run.interrupted() && core.work < relaxation.limit) core.close(bound);
    }
    calls.settleRoot();
    this.work += core.work - from;
  }

  private async jump(effort: number): Promise<void> {
    const { core } = this;
    const { calls, run, goal } = core;
    const end = core.work + effort;
    while (this.mayJump && !goal.point && run.uses('jumping') && core.work < end && (await run.breathe())) {
      if (!calls.jump(Math.min(end, core.work + STINT))) continue;
      core.offer(core.point, 'jumping');
      this.mayJump = false;
    }
  }
}
