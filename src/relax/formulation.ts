import { int32s } from '../djc/pool.js';
import type { Minimisation } from '../djc/minimisation.js';
import { PackedRows } from '../djc/packed-rows.js';
import type { Rows } from '../djc/rows.js';

/**
 * A problem as the solver sees it: a minimisation over the model's variables, followed by 0-1 switches that say which
 * one term of each disjunction is chosen. Two terms share a switch; otherwise each term has its own.
 */
export interface Formulation {
  readonly problem: Minimisation;
  /** How many variables the model has. */
  readonly variables: number;
  /** How many variables and switches there are. */
  readonly size: number;
  /** For each term, the side of a switch that chooses it when it is raised. */
  readonly termSide: Int32Array;
}

/**
 * Bounds on variables and switches. Side `2v` holds a lower bound on v and side `2v + 1` a lower bound on −v, so every
 * deduction raises an entry, and `side ^ 1` is the opposite side.
 */
export type Bounds = Float64Array;

export function formulate(problem: Minimisation): Formulation {
  const { count, termStart } = problem.disjunctions;
  const variables = problem.cost.length;
  const termSide = int32s(termStart[count]);
  let size = variables;
  for (let d = 0; d < count; d++) {
    const first = termStart[d];
    if (termStart[d + 1] - first === 2) {
      termSide[first] = 2 * size + 1;
      termSide[first + 1] = 2 * size++;
    } else for (let t = first; t < termStart[d + 1]; t++) termSide[t] = 2 * size++;
  }
  return { problem, variables, size, termSide };
}

/** What a switch's side is raised to when it is set: v ≥ 1, or −v ≥ 0. */
export function setValue(side: number): number {
  return 1 - (side & 1);
}

export function isSet(bounds: Bounds, side: number): boolean {
  return bounds[side] >= 1 - (side & 1);
}

/** The terms of a disjunction that may still be chosen. */
export function allowedTerms({ problem, termSide }: Formulation, bounds: Bounds, disjunction: number): number[] {
  const { termStart } = problem.disjunctions;
  const terms: number[] = [];
  for (let t = termStart[disjunction]; t < termStart[disjunction + 1]; t++) {
    if (!isSet(bounds, termSide[t] ^ 1)) terms.push(t);
  }
  return terms;
}

/** The terms that have been chosen, at most one of each disjunction. */
export function chosenTerms({ termSide }: Formulation, bounds: Bounds): number[] {
  const terms: number[] = [];
  for (let t = 0; t < termSide.length; t++) if (isSet(bounds, termSide[t])) terms.push(t);
  return terms;
}

/** The constraints, followed by the conditions of the given terms. */
export function rowsWithTerms({ constraints, disjunctions }: Minimisation, terms: readonly number[]): Rows {
  if (terms.length === 0) return constraints;
  const { conditionStart, conditions } = disjunctions;
  let count = constraints.count;
  let entries = constraints.start[count];
  for (const t of terms) {
    count += conditionStart[t + 1] - conditionStart[t];
    entries += conditions.start[conditionStart[t + 1]] - conditions.start[conditionStart[t]];
  }
  const rows = new PackedRows(count, entries);
  rows.copyRows(constraints, 0, constraints.count);
  for (const t of terms) rows.copyRows(conditions, conditionStart[t], conditionStart[t + 1]);
  return rows.build();
}
