import type { Relaxation } from '../bounding/relaxation.js';
import type { Task } from '../task.js';
import { diving } from './diving.js';
import type { Attempt, Heuristic } from './heuristic.js';
import { neighbourhoods } from './neighbourhoods.js';
import { patching } from './patching.js';
import { pinning } from './pinning.js';
import { rounding } from './rounding.js';

/** In the order in which they are tried. */
const HEURISTICS: readonly Heuristic[] = [rounding, pinning, diving, neighbourhoods, patching];

/** After a failure a heuristic waits for this many times the work that it took, and twice as long after each further one. */
const FIRST_WAIT: number = 4;
const LONGEST_WAIT: number = 50;
const LONGEST_WAIT_WITHOUT_SOLUTION: number = 3;
const WAIT_AFTER_SUCCESS: number = 0.7;
/** One attempt may take this many times all the work so far. */
const EFFORT: number = 0.4;
const EFFORT_WITHOUT_SOLUTION: number = 1.5;
/** Each round of cuts gives them a better point to start from, so until the last they have only this share of the work. */
const SHARE_WHILE_CUTTING: number = 0.2;
/** A solution is a success if it closes this share of the gap. */
const LEAST_SUCCESS: number = 0.02;
/** A solution this far from the bound, as a share of it, is hardly better than none. */
const POOR_GAP: number = 0.5;

interface Entry {
  readonly heuristic: Heuristic;
  run?: Attempt;
  due: number;
  wait: number;
}

/** Runs each heuristic as often as it has been earning. */
export class Heuristics {
  work: number = 0;
  private readonly entries: Entry[];

  constructor(
    private readonly relaxation: Relaxation,
    private readonly task: Task,
  ) {
    const { run, size } = relaxation.core;
    this.entries = HEURISTICS.filter(({ feature }) => run.uses(feature)).map((heuristic) => ({
      heuristic,
      due: heuristic.firstDue(size),
      wait: FIRST_WAIT,
    }));
  }

  /** Runs one that is due at an open node with this bound. If so, the node must be solved again. */
  async runDue(bound: number, isCutting: boolean = false): Promise<boolean> {
    const { relaxation } = this;
    const { core } = relaxation;
    const { calls, goal } = core;
    const before = core.work;
    const isEarly = isCutting && goal.point !== undefined;
    if (isEarly && this.work > SHARE_WHILE_CUTTING * before) return false;
    const entry = this.entries.find(
      ({ due, heuristic }) => due <= before - this.work && !(isEarly && heuristic.isDear),
    );
    if (!entry) return false;
    const [value, level] = [goal.value, calls.level()];
    calls.keepBasis();
    entry.run ??= entry.heuristic.create(relaxation, this.task);
    const isUrgent = !(value - bound < POOR_GAP * Math.abs(bound));
    const effort = Math.min(1e6 + (goal.point ? EFFORT : EFFORT_WITHOUT_SOLUTION) * before, this.task.effort - before);
    const hasTried = await entry.run(effort, isUrgent);
    calls.backtrack(level);
    calls.restoreBasis();
    const work = core.work - before + 10 * core.size;
    const succeeded = value === Infinity ? goal.value < value : value - goal.value > LEAST_SUCCESS * (value - bound);
    this.work += work;
    entry.due =
      core.work - this.work + (hasTried ? (succeeded ? WAIT_AFTER_SUCCESS : entry.wait) * work : 0.2 * before + work);
    const longest = goal.point ? LONGEST_WAIT : LONGEST_WAIT_WITHOUT_SOLUTION;
    if (hasTried) entry.wait = succeeded ? FIRST_WAIT : Math.min(2 * entry.wait, longest);
    return true;
  }
}
