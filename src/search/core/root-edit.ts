import { Edit } from '../../presolve/edit.js';
import { isSet } from '../../relax/formulation.js';
import type { Core } from './core.js';

/** The model with what the root has decided about its terms and integers. Bounds on the others follow again from those. */
export function editOfRoot({ model, formulation, root, run }: Core): Edit {
  const edit = new Edit(model, 0.1 * run.tolerance);
  for (let j = 0; j < formulation.variables; j++) {
    const [lower, upper] = [root[2 * j], 0 - root[2 * j + 1]];
    if (!model.integer[j] && !(lower === upper && (lower === model.lower[j] || lower === model.upper[j]))) continue;
    edit.lower[j] = Math.max(lower, model.lower[j]);
    edit.upper[j] = Math.min(upper, model.upper[j]);
  }
  formulation.termSide.forEach((side, term) => isSet(root, side ^ 1) && edit.dropTerm(term));
  return edit;
}
