import type { Minimisation } from '../djc/minimisation.js';
import { POOLED, float64s, int32s, uint8s } from '../djc/pool.js';
import type { Cone } from '../djc/problem.js';
import { RowsBuilder } from '../djc/rows.js';
import type { SparseRows } from '../djc/rows.js';
import { Groups } from './groups.js';

/** Some variables, and the rows, disjunctions and cones that tie them to each other and to no others. */
export interface Part {
  readonly variables: number[];
  readonly rows: number[];
  readonly disjunctions: number[];
  readonly cones: Cone[];
  hasChoices: boolean;
}

/** The model's independent parts. Those with nothing to choose are taken together, since one LP serves them all. */
export function findParts({ cost, integer, constraints, disjunctions, cones }: Minimisation): Part[] {
  const groups = new Groups(cost.length + 1);
  const { termStart, conditionStart, conditions } = disjunctions;
  /** Joins the variables of some rows, and returns one of them; the spare member if there are none. */
  const join = ({ start, index }: SparseRows, first: number, end: number): number => {
    for (let e = start[first] + 1; e < start[end]; e++) groups.join(index[e], index[start[first]]);
    return start[first] < start[end] ? index[start[first]] : cost.length;
  };
  const ofRow = int32s(constraints.count).map((_, i) => join(constraints, i, i + 1));
  const ofCone = cones.map(({ rows }) => join(rows, 0, rows.count));
  const ofDisjunction = int32s(disjunctions.count).map((_, d) =>
    join(conditions, conditionStart[termStart[d]], conditionStart[termStart[d + 1]]),
  );
  const hasChoices = uint8s(cost.length + 1);
  for (const j of ofDisjunction) hasChoices[groups.find(j)] = 1;
  for (let j = 0; j < cost.length; j++) hasChoices[groups.find(j)] |= integer[j];

  const parts = new Map<number, Part>();
  const partOf = (j: number): Part => {
    const key = hasChoices[groups.find(j)] ? groups.find(j) : -1;
    if (!parts.has(key)) parts.set(key, { variables: [], rows: [], disjunctions: [], cones: [], hasChoices: key >= 0 });
    return parts.get(key)!;
  };
  for (let j = 0; j < cost.length; j++) partOf(j).variables.push(j);
  if (parts.size < 2) return [...parts.values()];
  ofRow.forEach((j, i) => partOf(j).rows.push(i));
  ofDisjunction.forEach((j, d) => partOf(j).disjunctions.push(d));
  ofCone.forEach((j, k) => partOf(j).cones.push(cones[k]));
  return [...parts.values()];
}

/**
 * One part as a model with no constant. `column` has −1 for each of the whole model's variables, before and after. Any
 * other variables in its rows and disjunctions are held at `rest`.
 */
export function modelOfPart(model: Minimisation, part: Part, column: Int32Array, rest?: Float64Array): Minimisation {
  const { variables } = part;
  const { termStart, conditionStart, conditions } = model.disjunctions;
  variables.forEach((j, k) => (column[j] = k));
  const copy = (target: RowsBuilder, rows: SparseRows, row: number, lower: number, upper: number): void => {
    let held = 0;
    for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
      const j = rows.index[e];
      if (column[j] >= 0) target.add(column[j], rows.value[e]);
      else held += rows.value[e] * rest![j];
    }
    target.finishRow(lower - held, upper - held);
  };
  const constraints = new RowsBuilder();
  for (const i of part.rows)
    copy(constraints, model.constraints, i, model.constraints.lower[i], model.constraints.upper[i]);
  const ownConditions = new RowsBuilder();
  const [ownTermStart, ownConditionStart] = [[0], [0]];
  for (const d of part.disjunctions) {
    for (let t = termStart[d]; t < termStart[d + 1]; t++) {
      for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++) {
        copy(ownConditions, conditions, i, conditions.lower[i], conditions.upper[i]);
      }
      ownConditionStart.push(ownConditions.count);
    }
    ownTermStart.push(ownConditionStart.length - 1);
  }
  const cones = part.cones.map((cone) => ({
    ...cone,
    rows: { ...cone.rows, index: cone.rows.index.map((j) => column[j]) },
  }));
  for (const j of variables) column[j] = -1;
  const pick = (values: ArrayLike<number>): number[] => variables.map((j) => values[j]);
  return {
    lower: float64s(pick(model.lower)),
    upper: float64s(pick(model.upper)),
    integer: uint8s(pick(model.integer)),
    cost: float64s(pick(model.cost)),
    offset: 0,
    constraints: constraints.build(POOLED),
    disjunctions: {
      count: part.disjunctions.length,
      termStart: int32s(ownTermStart),
      conditionStart: int32s(ownConditionStart),
      conditions: ownConditions.build(POOLED),
    },
    cones,
  };
}
