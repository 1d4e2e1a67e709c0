import { trimSides } from './bounds.js';
import type { Edit } from './edit.js';

/** Drops terms that the bounds rule out, conditions that they imply, and disjunctions with a term that always holds. */
export function reduceTerms(edit: Edit): void {
  const { count, termStart, conditionStart } = edit.model.disjunctions;
  const { conditions } = edit;
  for (let d = 0; d < count; d++) {
    let left = 0;
    for (let t = termStart[d]; t < termStart[d + 1] && !edit.droppedDisjunctions[d]; t++) {
      let needed = 0;
      for (let i = conditionStart[t]; i < conditionStart[t + 1] && !edit.droppedTerms[t]; i++) {
        if (!conditions.dropped[i] && !trimSides(edit, conditions, i)) edit.dropTerm(t);
        needed += 1 - conditions.dropped[i];
      }
      if (edit.droppedTerms[t]) continue;
      left++;
      if (needed === 0) edit.droppedDisjunctions[d] = 1;
    }
    if (edit.droppedDisjunctions[d] || left === 1) edit.changed = true;
    else if (left === 0) edit.infeasible = true;
  }
}
