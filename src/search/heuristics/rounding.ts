// Fix-and-propagate from the relaxation's solution, and one LP for the rest.
import { complete } from '../tree/leaves.js';
import { K } from '../knobs.js';
import type { Heuristic } from './heuristic.js';

/** With a solution in hand, a conflict mostly means that this point is no better. */
const CONFLICTS: number = 5;
const CONFLICTS_WITHOUT_SOLUTION: number = 100;

export const rounding: Heuristic = {
  feature: 'rounding',
  firstDue: () => K('RDUE', 2e6),
  create: (relaxation) => async () => {
    await complete(relaxation, 'rounding', relaxation.core.goal.point ? CONFLICTS : CONFLICTS_WITHOUT_SOLUTION);
    return true;
  },
};
