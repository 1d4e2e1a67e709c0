import type { Minimisation } from '../djc/minimisation.js';
import type { Goal } from './goal.js';
import type { Run } from './run.js';

/** One model to search: the user's, a part of it, or a neighbourhood. */
export interface Task {
  readonly model: Minimisation;
  readonly goal: Goal;
  readonly run: Run;
  /** The search stops after this much counted work. A unit is about a nanosecond. */
  readonly effort: number;
  /** Told the bound on the model, and how many nodes are open, between steps. */
  readonly watch?: (bound: number, openNodes: number) => void;
  /** The search itself, for the tasks that this one gives rise to. */
  readonly solve: (task: Task) => Promise<Outcome>;
}

export interface Outcome {
  /** No solution that is better than the goal's has a value below this. */
  readonly bound: number;
  readonly work: number;
  /** Whether nothing was left to search. */
  readonly finished: boolean;
}
