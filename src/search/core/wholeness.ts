import type { Minimisation } from '../../djc/minimisation.js';
import { int32s, uint8s } from '../../djc/pool.js';
import type { Rows } from '../../djc/rows.js';
import { Groups } from '../../presolve/groups.js';
import type { Formulation } from '../../relax/formulation.js';

/** What `findWhole` gives a variable that may be taken as whole, and one that must be. */
export const WHOLE: number = 1;
export const INTEGER: number = 2;

const isWhole = (value: number): boolean => Number.isSafeInteger(value) || Math.abs(value) === Infinity;

/** The integers, and the variables that every term of some disjunction sets to a whole number. */
function findPinned({ integer, disjunctions }: Minimisation): Uint8Array {
  const { termStart, conditionStart, conditions } = disjunctions;
  const { start, index, value, lower, upper } = conditions;
  const pinned = uint8s(integer);
  /** The term after the last one, in a run from its disjunction's first, that sets each variable. */
  const next = int32s(integer.length);
  for (let d = 0; d < disjunctions.count; d++) {
    for (let t = termStart[d]; t < termStart[d + 1]; t++) {
      for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++) {
        const e = start[i];
        if (start[i + 1] !== e + 1 || lower[i] !== upper[i] || Math.abs(value[e]) !== 1 || !isWhole(lower[i])) continue;
        if (t > termStart[d] && next[index[e]] !== t) continue;
        next[index[e]] = t + 1;
        if (t + 1 === termStart[d + 1]) pinned[index[e]] = 1;
      }
    }
  }
  return pinned;
}

function groupByRows(rows: Rows, pinned: Uint8Array, uses: Int32Array, groups: Groups): void {
  const { count, start, index, value, lower, upper } = rows;
  for (let i = 0; i < count; i++) {
    let [plus, minus, first] = [0, 0, -1];
    let difference = isWhole(lower[i]) && isWhole(upper[i]);
    for (let e = start[i]; e < start[i + 1]; e++) {
      const j = index[e];
      if (pinned[j]) {
        difference &&= isWhole(value[e]);
        continue;
      }
      if (first < 0) first = j;
      else groups.join(j, first);
      if (Math.abs(value[e]) !== 1) difference = false;
      else if (uses[j] > 1 && (value[e] > 0 ? ++plus : ++minus) > 1) difference = false;
    }
    if (first >= 0 && !difference) groups.join(first, pinned.length);
  }
}

/**
 * Which variables and switches may be taken as whole numbers without losing the optimum. Besides the integers, that is
 * every connected set of continuous variables that has whole data and meets only in differences `x − y`, with slacks of
 * their own: once terms and integers are fixed its matrix is totally unimodular, so an optimal vertex is whole.
 */
export function findWhole({ problem, variables, size }: Formulation): Uint8Array {
  const { integer, lower, upper, constraints, disjunctions, cones } = problem;
  const pinned = findPinned(problem);
  const uses = int32s(variables);
  for (const { index } of [constraints, disjunctions.conditions])
    for (let e = 0; e < index.length; e++) uses[index[e]]++;
  // One more member gathers the variables that may be fractional.
  const groups = new Groups(variables + 1);
  groupByRows(constraints, pinned, uses, groups);
  groupByRows(disjunctions.conditions, pinned, uses, groups);
  for (const cone of cones) for (const j of cone.rows.index) groups.join(j, variables);
  for (let j = 0; j < variables; j++) if (!isWhole(lower[j]) || !isWhole(upper[j])) groups.join(j, variables);

  const whole = uint8s(size).fill(WHOLE);
  for (let j = 0; j < variables; j++) {
    if (integer[j]) whole[j] = INTEGER;
    else if (!pinned[j] && groups.find(j) === groups.find(variables)) whole[j] = 0;
  }
  return whole;
}
