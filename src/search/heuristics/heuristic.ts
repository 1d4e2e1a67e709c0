import type { Feature } from '../../djc/options.js';
import type { Relaxation } from '../bounding/relaxation.js';
import type { Task } from '../task.js';

/** Looks for a better solution near the relaxation's, at the node that the core stands at. It may leave decisions behind. */
export interface Heuristic {
  readonly feature: Feature;
  /** It first runs once the search has done this much work, for a model of this size. Many end before. */
  firstDue(size: number): number;
  /** Makes the function that runs it, with about so much work. That returns false if it has nothing to try. */
  create(relaxation: Relaxation, task: Task): (effort: number) => Promise<boolean>;
}
