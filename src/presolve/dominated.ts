import { uint8s } from '../djc/pool.js';
import type { Cone } from '../djc/problem.js';
import type { Edit } from './edit.js';
import { HOLDS_DOWN, HOLDS_UP, addLocks } from './locks.js';

/** The head of a quadratic cone may always rise. */
function addConeLocks({ type, rows: { start, index, value } }: Cone, locks: Uint8Array): void {
  const head = type === 'quadratic' ? start[1] : type === 'rotatedQuadratic' ? start[2] : 0;
  for (let e = 0; e < index.length; e++)
    locks[index[e]] |= e >= head ? HOLDS_UP | HOLDS_DOWN : value[e] > 0 ? HOLDS_UP : HOLDS_DOWN;
}

/** Moves a variable to its bound where neither its cost nor any row, condition or cone is against that. */
export function fixDominated(edit: Edit): void {
  const { lower, upper, model } = edit;
  const locks = uint8s(lower.length);
  for (const cone of model.cones) addConeLocks(cone, locks);
  addLocks(edit.constraints, locks);
  addLocks(edit.conditions, locks);
  for (let j = 0; j < lower.length; j++) {
    if (lower[j] === upper[j]) continue;
    const falls = model.cost[j] >= 0 && !(locks[j] & HOLDS_UP);
    const rises = model.cost[j] <= 0 && !(locks[j] & HOLDS_DOWN);
    // A far bound that nothing asks for would cost the other variables of its rows their digits.
    const reach = model.cost[j] === 0 ? 1e7 : Infinity;
    if (falls && rises) edit.fix(j, Math.min(Math.max(0, lower[j]), upper[j]));
    else if (falls && Math.abs(lower[j]) < reach) edit.fix(j, lower[j]);
    else if (rises && Math.abs(upper[j]) < reach) edit.fix(j, upper[j]);
  }
}
