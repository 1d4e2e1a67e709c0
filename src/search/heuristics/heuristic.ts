import type { Feature } from '../../djc/options.js';
import type { Relaxation } from '../bounding/relaxation.js';
import type { Task } from '../task.js';

/** Runs with about so much work, and tries harder if `isUrgent`. Returns false if it has nothing to try. */
export type Attempt = (effort: number, isUrgent: boolean) => Promise<boolean>;

/** Looks for a better solution near the relaxation's, at the node that the core stands at. It may leave decisions behind. */
export interface Heuristic {
  readonly feature: Feature;
  /** Whether it solves many LPs. */
  readonly isDear?: boolean;
  /** It first runs once the search has done this much work, for a model of this size. Many end before. */
  firstDue(size: number): number;
  create(relaxation: Relaxation, task: Task): Attempt;
}
