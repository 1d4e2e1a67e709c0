import { LOOSE } from './draft.js';
import type { Draft } from './draft.js';
import { Form } from './form.js';
import type { Bounds } from './formulation.js';
import type { OpenDisjunction } from './term-shape.js';

/**
 * Writes each side of each condition as `a·x ≤ limit + excess·(1 − g)`, where the excess is what the box allows and the
 * column g is 1 once the term is chosen. Nothing else holds g up, so the rows are idle until then, and simplex leaves
 * them out. False, with nothing written, if an excess is infinite.
 */
export function addLooseTerms(draft: Draft, { terms }: OpenDisjunction, bounds: Bounds): boolean {
  const { problem, termSide } = draft.formulation;
  const { conditionStart, conditions } = problem.disjunctions;
  const sides: { term: number; form: Form; most: number; limit: number }[] = [];
  for (const { term } of terms) {
    for (let i = conditionStart[term]; i < conditionStart[term + 1]; i++) {
      for (let sign = 1; sign >= -1; sign -= 2) {
        const limit = sign > 0 ? conditions.upper[i] : -conditions.lower[i];
        if (limit === Infinity) continue;
        const form = new Form();
        let most = 0;
        for (let e = conditions.start[i]; e < conditions.start[i + 1]; e++) {
          const value = sign * conditions.value[e];
          const part = -Math.abs(value) * bounds[2 * conditions.index[e] + (value > 0 ? 1 : 0)];
          form.push(conditions.index[e], value);
          form.summed += 1e-2 * Math.abs(part);
          most += part;
        }
        if (most === Infinity) return false;
        if (most > limit) sides.push({ term, form, most, limit });
      }
    }
  }
  for (const { term } of terms) {
    draft.form[term] = LOOSE;
    draft.replacement[termSide[term] >> 1] = new Form();
    draft.indicators.push([draft.addColumn(term, 0, 1), term]);
  }
  for (const { term, form, most, limit } of sides) {
    form.push(draft.termColumns[term][0], most - limit);
    draft.require(form, -Infinity, most);
  }
  return true;
}
