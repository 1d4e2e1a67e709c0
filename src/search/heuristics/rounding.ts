// Fix-and-propagate from the relaxation's solution, and one LP for the rest.
import { complete } from '../tree/leaves.js';
import type { Heuristic } from './heuristic.js';

/** With a solution in hand, a conflict mostly means that this point is no better. */
const CONFLICTS: number = 5;
const URGENT_CONFLICTS: number = 100;

export const rounding: Heuristic = {
  feature: 'rounding',
  firstDue: () => 6e5,
  create: (relaxation) => async (_, isUrgent) => {
    await complete(relaxation, 'rounding', isUrgent ? URGENT_CONFLICTS : CONFLICTS);
    return true;
  },
};
