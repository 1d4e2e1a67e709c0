// What LP and MPS can say, but not so that every solver reads it alike, is said in plainer terms.
import type { Problem } from '../../djc/problem.js';
import { RowsBuilder } from '../../djc/rows.js';
import type { Flat, FlatRow } from './flatten.js';

/** Short enough for fixed MPS. */
const CONSTANT: string = '_const';
export const CONSTANT_NAME: RegExp = /^_const\d*$/;

/** The row of a model that has none, since glpsol wants one in LP. */
const NO_ROWS: string = '_no_rows';

const NOTE: string = 'is fixed at 1, and its cost is the constant of the objective';
const NOTED: RegExp = new RegExp(`^[\\\\*] (\\S+) ${NOTE}$`, 'm');

export interface Portable extends Flat {
  /** A comment for the head of the file, by which the reader knows the column of the constant. */
  readonly note: string | undefined;
}

/**
 * A constant in the objective is dropped, refused or negated by some readers, so it becomes the cost of a fixed column.
 * glpsol also refuses crossed bounds, and bounds of integers that are not whole.
 */
export function withStandIns(flat: Flat, needsRow: boolean): Portable {
  const { integer, constraints, priorities, offset, variableNames } = flat.problem;
  const lower = flat.problem.lower.map((bound, j) => (integer[j] ? Math.ceil(bound) + 0 : bound));
  const upper = flat.problem.upper.map((bound, j) => (integer[j] ? Math.floor(bound) : bound));
  const added = new RowsBuilder();
  upper.forEach((bound, j) => {
    if (lower[j] <= bound) return;
    added.add(j, 1);
    added.finishRow(-Infinity, bound);
    upper[j] = Infinity;
  });
  const isEmpty = needsRow && flat.rows.length + added.count === 0;
  if (isEmpty) added.finishRow(0, Infinity);
  const more = added.build();
  const rows = flat.rows.concat(
    Array.from(more.lower, (side, k): FlatRow => {
      const name = isEmpty ? NO_ROWS : undefined;
      return {
        row: constraints.count + k,
        lower: side,
        upper: more.upper[k],
        name,
        guard: undefined,
        products: undefined,
      };
    }),
  );
  let problem: Problem = { ...flat.problem, lower, upper };
  if (more.count > 0) {
    const all = new RowsBuilder();
    for (const part of [constraints, more]) for (let i = 0; i < part.count; i++) all.copyRow(part, i);
    problem = { ...problem, constraints: all.build() };
  }
  if (priorities || (offset === 0 && variableNames.length > 0)) return { ...flat, problem, rows, note: undefined };

  const taken = new Set(variableNames.filter((name) => name.startsWith(CONSTANT)));
  let name = CONSTANT;
  for (let k = 1; taken.has(name); k++) name = CONSTANT + k;
  problem = {
    ...problem,
    variableNames: [...variableNames, name],
    lower: appended(lower, 1),
    upper: appended(upper, 1),
    cost: appended(problem.cost, offset),
    integer: new Uint8Array(appended(integer, 0)),
    offset: 0,
  };
  return { ...flat, problem, rows, note: `${name} ${NOTE}` };
}

/** The model that was written, from the one that was read: without the stand-ins, if they still do nothing else. */
export function withoutStandIns(read: Problem, text: string): Problem {
  if (read.written) return read;
  const { constraints, constraintNames, disjunctions, variableNames, lower, upper, integer, cost } = read;
  let problem = read;
  const isVoid = constraints.count === 1 && constraints.index.length === 0 && constraints.lower[0] === 0;
  if (isVoid && constraintNames[0] === NO_ROWS && constraints.upper[0] === Infinity && !read.logic) {
    problem = { ...read, constraints: new RowsBuilder().build(), constraintNames: [] };
  }
  const last = variableNames.length - 1;
  if (last < 0 || NOTED.exec(text.slice(0, 1000))?.[1] !== variableNames[last]) return problem;
  const isLinear = read.cones.length === 0 && !read.logic && !read.priorities;
  const isInRow = constraints.index.includes(last) || disjunctions.conditions.index.includes(last);
  if (!isLinear || isInRow || lower[last] !== 1 || upper[last] !== 1) return problem;
  return {
    ...problem,
    variableNames: variableNames.slice(0, last),
    lower: lower.slice(0, last),
    upper: upper.slice(0, last),
    cost: cost.slice(0, last),
    integer: integer.slice(0, last),
    offset: read.offset + cost[last],
  };
}

function appended(values: ArrayLike<number>, value: number): Float64Array {
  const longer = new Float64Array(values.length + 1);
  longer.set(values);
  longer[values.length] = value;
  return longer;
}
