import { ProblemBuilder } from './builder.js';
import { ModelError, quote } from './errors.js';
import { finiteBounds, type Box } from './finite-bounds.js';
import { linearParts, originOf } from './origins.js';
import type { Problem } from './problem.js';

export type MilpForm = 'big-m' | 'hull';

/** A term is chosen when this binary variable has this value. */
export interface Selector {
  readonly column: number;
  readonly value: 0 | 1;
}

/**
 * The same model with binary variables in place of its disjunctions. Its first variables and constraints are the
 * model's own. Throws a `ModelError` that names the variable if a bound that the form needs is neither given nor implied.
 */
export function toMilp(problem: Problem, form: MilpForm): Problem {
  if (problem.disjunctions.count === 0) return problem;
  const builder = withoutDisjunctions(problem);
  const box = finiteBounds(problem);
  const add = form === 'hull' ? addHull : addBigM;
  for (let d = 0; d < problem.disjunctions.count; d++) add(builder, problem, box, d);
  return builder.build();
}

/** A builder that holds everything but the disjunctions. */
export function withoutDisjunctions(problem: Problem): ProblemBuilder {
  const builder = new ProblemBuilder();
  builder.name = problem.name;
  builder.sense = problem.sense;
  builder.offset = problem.offset;
  builder.priorities = problem.priorities;
  problem.variableNames.forEach((name, j) => {
    builder.addVariable(name, problem.lower[j], problem.upper[j], problem.integer[j] === 1);
    builder.cost[j] = problem.cost[j];
  });
  const { constraints } = problem;
  for (let i = 0; i < constraints.count; i++) {
    builder.constraints.addRow(constraints, i);
    builder.finishConstraint(constraints.lower[i], constraints.upper[i], problem.constraintNames[i]);
  }
  for (const cone of problem.cones) builder.addCone(cone);
  return builder;
}

/** Binaries that choose one term of disjunction d: one for a pair of terms, and otherwise one for each. */
export function addSelectors(builder: ProblemBuilder, d: number, terms: number): Selector[] {
  if (terms !== 2) return addOneOf(builder, d, terms).map((column) => ({ column, value: 1 }));
  const column = builder.addVariable(builder.unusedName(`d${d}_t1`), 0, 1, true);
  return [
    { column, value: 0 },
    { column, value: 1 },
  ];
}

function addOneOf(builder: ProblemBuilder, d: number, terms: number): number[] {
  const columns = Array.from({ length: terms }, (_, k) =>
    builder.addVariable(builder.unusedName(`d${d}_t${k}`), 0, 1, true),
  );
  for (const column of columns) builder.constraints.add(column, 1);
  builder.finishConstraint(1, 1);
  return columns;
}

/** Each side of a condition moves, when its term is not chosen, exactly as far as the box lets the row go. */
function addBigM(builder: ProblemBuilder, problem: Problem, box: Box, d: number): void {
  const { termStart, conditionStart, conditions } = problem.disjunctions;
  const { start, index, value } = conditions;
  addSelectors(builder, d, termStart[d + 1] - termStart[d]).forEach((selector, k) => {
    const t = termStart[d] + k;
    for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++) {
      for (const sign of [1, -1]) {
        const side = sign > 0 ? conditions.upper[i] : conditions.lower[i];
        if (side === sign * Infinity) continue;
        let reach = 0;
        let givenReach = 0;
        for (let e = start[i]; e < start[i + 1]; e++) {
          const far = sign * value[e] > 0 ? 'upper' : 'lower';
          reach += value[e] * neededBound(problem, box, d, index[e], far);
          givenReach += value[e] * problem[far][index[e]];
        }
        // Only given bounds make a row idle: an implied one may rest on this very row.
        if (sign * givenReach <= sign * side) continue;
        if (sign * reach < sign * side) reach = side;
        // a·x against off + (on − off)·z, where off and on are the sides at z = 0 and z = 1.
        const [off, on] = selector.value === 1 ? [reach, side] : [side, reach];
        builder.constraints.addRow(conditions, i);
        builder.constraints.add(selector.column, off - on);
        builder.finishConstraint(sign > 0 ? -Infinity : off, sign > 0 ? off : Infinity);
      }
    }
  });
}

/** `x = Σ vₖ`, with term k's conditions and the bounds on `vₖ`, their sides times `λₖ`, and `Σ λₖ = 1`. */
function addHull(builder: ProblemBuilder, problem: Problem, box: Box, d: number): void {
  const { termStart, conditionStart, conditions } = problem.disjunctions;
  const { start, index, value } = conditions;
  const entries = index.subarray(start[conditionStart[termStart[d]]], start[conditionStart[termStart[d + 1]]]);
  const mentioned = [...new Set(entries)];
  const place = new Map(mentioned.map((column, position) => [column, position]));
  const firstCopies = addOneOf(builder, d, termStart[d + 1] - termStart[d]).map((lambda, k) => {
    const addScaled = (addEntries: () => void, lower: number, upper: number): void => {
      const addSide = (side: number, from: number, to: number): void => {
        addEntries();
        builder.constraints.add(lambda, -side);
        builder.finishConstraint(from, to);
      };
      if (lower === upper) return addSide(lower, 0, 0);
      if (lower > -Infinity) addSide(lower, 0, Infinity);
      if (upper < Infinity) addSide(upper, -Infinity, 0);
    };
    const first = builder.variableCount;
    for (const j of mentioned) {
      const lower = neededBound(problem, box, d, j, 'lower');
      const upper = neededBound(problem, box, d, j, 'upper');
      const name = builder.unusedName(`d${d}_t${k}_${problem.variableNames[j]}`);
      const copy = builder.addVariable(name, Math.min(lower, 0), Math.max(upper, 0));
      // A bound of zero is already the copy's own.
      addScaled(() => builder.constraints.add(copy, 1), lower || -Infinity, upper || Infinity);
    }
    const t = termStart[d] + k;
    for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++) {
      const addEntries = (): void => {
        for (let e = start[i]; e < start[i + 1]; e++) builder.constraints.add(first + place.get(index[e])!, value[e]);
      };
      addScaled(addEntries, conditions.lower[i], conditions.upper[i]);
    }
    return first;
  });
  mentioned.forEach((j, position) => {
    builder.constraints.add(j, -1);
    for (const first of firstCopies) builder.constraints.add(first + position, 1);
    builder.finishConstraint(0, 0);
  });
}

/** An auxiliary of a curve is unbounded through a variable of the model, and only that can be given a bound. */
function requireBoundedSources(problem: Problem, box: Box, d: number, column: number): void {
  const written = linearParts(problem).cost.length;
  if (column < written) return;
  const { termStart, conditionStart, conditions } = problem.disjunctions;
  for (let i = conditionStart[termStart[d]]; i < conditionStart[termStart[d + 1]]; i++) {
    const columns = conditions.index.subarray(conditions.start[i], conditions.start[i + 1]);
    if (!columns.includes(column)) continue;
    for (const j of columns.filter((each) => each < written)) {
      neededBound(problem, box, d, j, 'lower');
      neededBound(problem, box, d, j, 'upper');
    }
  }
}

function neededBound(problem: Problem, box: Box, d: number, column: number, side: keyof Box): number {
  const bound = box[side][column];
  if (Number.isFinite(bound)) return bound;
  requireBoundedSources(problem, box, d, column);
  const { kind, index, name } = originOf(problem, 'disjunction', d);
  throw new ModelError(
    `the variable ${quote(problem.variableNames[column])} has no ${side} bound, so a MILP of ${kind} ` +
      `${name === undefined ? index : quote(name)} would be wrong; bound the variable, or write indicator constraints`,
  );
}
