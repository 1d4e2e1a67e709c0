import { withLinearParts } from '../djc/curves/lower.js';
import { span } from '../djc/draft.js';
import type { Formula, Logic, Origin } from '../djc/logic/formula.js';
import { linearParts, originOf, ownCounts, withoutSource } from '../djc/origins.js';
import type { Disjunctions, Problem } from '../djc/problem.js';
import type { ConflictMember } from '../djc/result.js';
import { RowsBuilder } from '../djc/rows.js';

type Kind = ConflictMember['kind'];

/** The parts of a model that can be left out, in the order in which to try. Bounds come last: they keep searches finite. */
export function listParts(lowered: Problem): ConflictMember[] {
  const problem = linearParts(lowered);
  const { variableNames, integer, lower, upper, logic } = problem;
  const own = ownCounts(problem);
  const parts: ConflictMember[] = [];
  const add = (
    kind: Kind,
    count: number,
    nameOf: (index: number) => string | undefined,
    exists?: (index: number) => boolean,
  ): void => {
    for (let index = 0; index < count; index++)
      if (exists?.(index) ?? true) parts.push({ kind, index, name: nameOf(index) ?? null });
  };
  const variableName = (j: number): string => variableNames[j];
  add('integrality', own.variables, variableName, (j) => integer[j] === 1);
  add('cone', problem.cones.length, (k) => problem.cones[k].name);
  add('logic', logic?.rules.length ?? 0, (k) => logic?.rules[k].name);
  add('disjunction', own.disjunctions, (d) => problem.disjunctionNames[d]);
  add('constraint', own.constraints, (i) => problem.constraintNames[i]);
  add('lowerBound', own.variables, variableName, (j) => lower[j] > -Infinity);
  add('upperBound', own.variables, variableName, (j) => upper[j] < Infinity);
  return parts;
}

/** The problem of finding any point at all. */
export function withoutObjective(problem: Problem): Problem {
  const linear = linearParts(problem);
  const cost = new Float64Array(linear.cost.length);
  return withLinearParts(problem, { ...linear, cost, priorities: undefined }, { objective: -1 });
}

/**
 * The problem of finding any point that meets these parts alone. Curves are lowered anew, since their auxiliaries take
 * bounds from those that may be left out. A product keeps its binary 0 or 1, as logic does.
 */
export function restrictTo(lowered: Problem, parts: readonly ConflictMember[]): Problem {
  const problem = linearParts(lowered);
  const keys = new Set(parts.map(({ kind, index }) => `${kind} ${index}`));
  const has = (kind: Kind | Origin['kind'], index: number): boolean => keys.has(`${kind} ${index}`);
  const kept = (kind: 'constraint' | 'disjunction', count: number): number[] =>
    Array.from({ length: count }, (_, index) => index).filter((index) => {
      const origin = originOf(problem, kind, index);
      return origin.definition || has(origin.kind, origin.index);
    });

  const own = ownCounts(problem).variables;
  const { booleans, wholes } = logicNeeds(problem.logic, parts);
  const rows = kept('constraint', problem.constraints.count);
  const disjunctions = kept('disjunction', problem.disjunctions.count);
  const constraints = new RowsBuilder();
  for (const i of rows) constraints.copyRow(problem.constraints, i);
  const restricted: Problem = {
    ...withoutSource(problem),
    cost: new Float64Array(problem.cost.length),
    offset: 0,
    lower: problem.lower.map((side, j) => (j >= own || has('lowerBound', j) ? side : booleans.has(j) ? 0 : -Infinity)),
    upper: problem.upper.map((side, j) => (j >= own || has('upperBound', j) ? side : booleans.has(j) ? 1 : Infinity)),
    integer: problem.integer.map((whole, j) => (j >= own || has('integrality', j) || wholes.has(j) ? whole : 0)),
    constraints: constraints.build(),
    constraintNames: rows.map((i) => problem.constraintNames[i]),
    disjunctions: pickDisjunctions(problem.disjunctions, disjunctions),
    disjunctionNames: disjunctions.map((d) => problem.disjunctionNames[d]),
    cones: problem.cones.filter((_, k) => has('cone', k)),
  };
  if (!lowered.written) return restricted;
  const { curves } = lowered.written;
  const { termStart, conditionStart } = problem.disjunctions;
  const conditions = disjunctions.flatMap((d) =>
    span(conditionStart[termStart[d]], conditionStart[termStart[d + 1]], (row) => row),
  );
  return withLinearParts(lowered, restricted, {
    objective: -1,
    constraints: renumbered(curves.constraints, rows),
    conditions: renumbered(curves.conditions, conditions),
  });
}

function renumbered(curved: ReadonlyMap<number, number>, kept: readonly number[]): Map<number, number> {
  return new Map(kept.flatMap((row, now) => (curved.has(row) ? [[now, curved.get(row)!]] : [])));
}

/** The given disjunctions; `extend` may append conditions to the term of each that has just been copied. */
export function pickDisjunctions(
  all: Disjunctions,
  picked: readonly number[],
  extend?: (conditions: RowsBuilder, disjunction: number, term: number) => void,
): Disjunctions {
  const conditions = new RowsBuilder();
  const termStart = [0];
  const conditionStart = [0];
  for (const d of picked) {
    for (let t = all.termStart[d]; t < all.termStart[d + 1]; t++) {
      for (let i = all.conditionStart[t]; i < all.conditionStart[t + 1]; i++) conditions.copyRow(all.conditions, i);
      extend?.(conditions, d, t - all.termStart[d]);
      conditionStart.push(conditions.count);
    }
    termStart.push(conditionStart.length - 1);
  }
  return {
    count: picked.length,
    termStart: Int32Array.from(termStart),
    conditionStart: Int32Array.from(conditionStart),
    conditions: conditions.build(),
  };
}

/** Logic has a meaning only while its Booleans stay 0 or 1, and the integers of its negated conditions stay whole. */
function logicNeeds(
  logic: Logic | undefined,
  parts: readonly ConflictMember[],
): Record<'booleans' | 'wholes', Set<number>> {
  const booleans = new Set<number>();
  const wholes = new Set<number>();
  if (!logic) return { booleans, wholes };
  const seen = new Set<string>();
  const visit = (formula: Formula, negated: boolean): void => {
    if (formula.kind === 'boolean') {
      booleans.add(formula.column);
      wholes.add(formula.column);
    } else if (formula.kind === 'condition') {
      const { start, index } = logic.conditions;
      if (negated) for (const j of index.subarray(start[formula.row], start[formula.row + 1])) wholes.add(j);
    } else if (formula.kind === 'term') {
      const key = `${formula.index} ${negated}`;
      if (seen.has(key)) return;
      seen.add(key);
      visit(logic.terms[formula.index].formula, negated);
    } else {
      const monotone = formula.kind === 'and' || formula.kind === 'or' || formula.kind === 'atLeast';
      formula.parts.forEach((part, k) => visit(part, negated || !(monotone || (formula.kind === 'implies' && k > 0))));
    }
  };
  for (const { kind, index } of parts) {
    if (kind === 'logic') visit(logic.rules[index].formula, false);
    if (kind === 'disjunction') for (const term of logic.disjunctions[index]) visit(term, false);
  }
  return { booleans, wholes };
}
