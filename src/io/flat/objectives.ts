import { type Objective, objectivesOf } from '../../djc/objectives.js';
import type { Problem } from '../../djc/problem.js';

export interface FlatObjective extends Objective {
  /** For one of several: its priority, weight, and absolute and relative tolerance. */
  readonly rank?: readonly [number, number, number, number];
}

/** A file has one sense, that of the first objective. One of the other sense has the weight −1. */
export function flatObjectives(problem: Problem): FlatObjective[] {
  const objectives = objectivesOf(problem);
  if (objectives.length === 1) return objectives;
  return objectives.map((objective, k) => {
    const { sense, absoluteLoss, relativeLoss } = objective;
    return {
      ...objective,
      rank: [objectives.length - k, sense === objectives[0].sense ? 1 : -1, absoluteLoss, relativeLoss],
    };
  });
}
