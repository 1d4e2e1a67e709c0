import { lowerCurves } from './curves/lower.js';
import { describeValue, ModelError, quote } from './errors.js';
import { linearParts } from './origins.js';
import type { Cone, ParameterTable, ParameterTarget, Parametric, Problem } from './problem.js';
import { type AffineRows, type Rows, RowsBuilder, type SparseRows } from './rows.js';

/**
 * Values by parameter name. The entries of a vector `d` are the parameters `d[0]`, `d[1]`, …, and those of a matrix
 * `d[0,0]`, `d[0,1]`, …; give them singly, or all at once as an array under `d`. Those left out keep their values.
 */
export type ParameterValues = Readonly<Record<string, number | ArrayLike<number> | readonly ArrayLike<number>[]>>;

/** Keyed by `names`, which every instance of one problem shares. */
const positionsByNames: WeakMap<readonly string[], ReadonlyMap<string, number>> = new WeakMap();

export function parameterNames(problem: Problem): readonly string[] {
  return problem.parameters?.names ?? [];
}

export function evaluateParametric({ constant, parameters, weights }: Parametric, values: readonly number[]): number {
  let sum = constant;
  for (let i = 0; i < parameters.length; i++) sum += weights[i] * values[parameters[i]];
  if (!Number.isFinite(sum)) throw new ModelError('a value computed from parameters is too large to hold');
  return sum;
}

/** The problem at other values of its parameters. Only arrays that depend on parameters are copied; the rest is shared. */
export function instantiate(problem: Problem, given: ParameterValues): Problem {
  const table = problem.parameters ?? { names: [], values: [], uses: [] };
  const values = assign(table, given);
  if (!problem.parameters) return problem;

  const changes = new Map<ParameterTarget, { at: number; value: number }[]>();
  for (const { target, at, column, value } of table.uses) {
    if (column !== undefined) continue;
    if (!changes.has(target)) changes.set(target, []);
    changes.get(target)?.push({ at, value: evaluateParametric(value, values) });
  }
  function patched(array: Float64Array, target: ParameterTarget): Float64Array {
    const list = changes.get(target);
    if (!list) return array;
    const copy = array.slice();
    for (const { at, value } of list) copy[at] = value;
    return copy;
  }
  const coefficients = parametricCoefficients(table);
  /** A coefficient that is 0 has no entry, so the pattern may change too. */
  function patchedMatrix<Matrix extends SparseRows>(rows: Matrix, target: ParameterTarget): Matrix {
    const byRow = coefficients.get(target);
    if (!byRow) return rows;
    const copy = new RowsBuilder();
    for (let i = 0; i < rows.count; i++) {
      const own = byRow.get(i);
      if (!own) copy.addRow(rows, i);
      else
        for (const [j, each] of entriesOf(rows, i, own))
          copy.add(j, typeof each === 'number' ? each : evaluateParametric(each, values));
      copy.finishRow(0, 0);
    }
    const { start, index, value } = copy.build();
    return { ...rows, start, index, value };
  }
  function patchedRows(given: Rows, kind: 'constraint' | 'condition' | 'logic'): Rows {
    const rows = patchedMatrix(given, `${kind}Row`);
    const lower = patched(rows.lower, `${kind}Lower`);
    const upper = patched(rows.upper, `${kind}Upper`);
    const { count, start, index, value } = rows;
    return rows === given && lower === rows.lower && upper === rows.upper
      ? rows
      : { count, start, index, value, lower, upper };
  }
  function patchedAffine(given: AffineRows, target: ParameterTarget): AffineRows {
    const rows = patchedMatrix(given, target);
    const constant = patched(rows.constant, target);
    return constant === rows.constant ? rows : { ...rows, constant };
  }
  function patchedCone(cone: Cone, target: ParameterTarget): Cone {
    const rows = patchedAffine(cone.rows, target);
    return rows === cone.rows ? cone : { ...cone, rows };
  }

  const linear = linearParts(problem);
  const { disjunctions, logic, priorities } = linear;
  const conditions = patchedRows(disjunctions.conditions, 'condition');
  const instance: Problem = {
    ...linear,
    lower: patched(linear.lower, 'lower'),
    upper: patched(linear.upper, 'upper'),
    cost: patched(linear.cost, 'cost'),
    offset: changes.get('offset')?.[0].value ?? linear.offset,
    constraints: patchedRows(linear.constraints, 'constraint'),
    disjunctions: conditions === disjunctions.conditions ? disjunctions : { ...disjunctions, conditions },
    cones: linear.cones.map((cone, k) => patchedCone(cone, `cone${k}`)),
    logic: logic && { ...logic, conditions: patchedRows(logic.conditions, 'logic') },
    parameters: { ...table, values },
    ...(priorities && {
      priorities: { ...priorities, earlier: patchedAffine(priorities.earlier, 'earlierObjective') },
    }),
  };
  if (!problem.written) return instance;
  // The centre of a square and the bounds of auxiliaries depend on the new values, so curves are lowered again.
  const { curves } = problem.written;
  const all = curves.all.map((curve, id) => ('rows' in curve ? patchedCone(curve, `curve${id}`) : curve));
  return lowerCurves({ ...instance, tolerance: problem.tolerance }, { ...curves, all });
}

/** A lookup of how a problem's entries depend on parameters. */
export function parametricEntries(problem: Problem): (target: ParameterTarget, at: number) => Parametric | undefined {
  if (!problem.parameters) return () => undefined;
  const plain = problem.parameters.uses.filter(({ column }) => column === undefined);
  const uses = new Map(plain.map(({ target, at, value }) => [`${target} ${at}`, value]));
  return (target, at) => uses.get(`${target} ${at}`);
}

type Entries = [column: number, coefficient: number | Parametric][];

/** A lookup of the entries of a problem's rows as they were given: with their parameters, even where these make 0. */
export function givenEntries({
  parameters,
}: Problem): (rows: SparseRows, target: ParameterTarget, row: number) => Entries {
  const coefficients = parameters && parametricCoefficients(parameters);
  return (rows, target, row) => entriesOf(rows, row, coefficients?.get(target)?.get(row));
}

function entriesOf(
  { start, index, value }: SparseRows,
  row: number,
  parametric?: ReadonlyMap<number, Parametric>,
): Entries {
  const entries: Entries = [];
  for (let e = start[row]; e < start[row + 1]; e++) if (!parametric?.has(index[e])) entries.push([index[e], value[e]]);
  return parametric ? entries.concat([...parametric]) : entries;
}

/** By target, row and column. */
function parametricCoefficients({ uses }: ParameterTable): Map<ParameterTarget, Map<number, Map<number, Parametric>>> {
  const byTarget = new Map<ParameterTarget, Map<number, Map<number, Parametric>>>();
  for (const { target, at, column, value } of uses) {
    if (column === undefined) continue;
    const byRow = byTarget.get(target) ?? new Map<number, Map<number, Parametric>>();
    byTarget.set(target, byRow.set(at, (byRow.get(at) ?? new Map<number, Parametric>()).set(column, value)));
  }
  return byTarget;
}

function assign({ names, values: present }: ParameterTable, given: ParameterValues): number[] {
  if (typeof given !== 'object' || given === null || Symbol.iterator in given) {
    throw new ModelError(`expected an object of parameter values by name, found ${describeValue(given)}`);
  }
  const positions = positionsByNames.get(names) ?? new Map(names.map((name, position) => [name, position]));
  positionsByNames.set(names, positions);
  const values = present.slice();

  function set(name: string, value: unknown): void {
    const position = positions.get(name);
    if (position === undefined) {
      const some = names.slice(0, 5).map(quote).join(', ') + (names.length > 5 ? ', …' : '');
      throw new ModelError(`the model has no parameter ${quote(name)}; it has ${some || 'none'}`);
    }
    if (typeof value !== 'number' || !Number.isFinite(value)) {
      throw new ModelError(`the parameter ${quote(name)} must be a finite number, found ${describeValue(value)}`);
    }
    values[position] = value;
  }

  function setAll(name: string, outer: readonly number[], list: ArrayLike<unknown>): void {
    for (let i = 0; i < list.length; i++) {
      const value = list[i];
      if (isList(value) && outer.length === 0) setAll(name, [i], value);
      else set(`${name}[${[...outer, i].join()}]`, value);
    }
    const next = [...outer, list.length].join();
    const missing = [`${name}[${next}]`, `${name}[${next},0]`].find((entry) => positions.has(entry));
    if (missing) throw new ModelError(`the array for ${quote(name)} is too short: ${quote(missing)} has no value`);
  }

  for (const [name, value] of Object.entries(given)) {
    if (isList(value) && !positions.has(name)) setAll(name, [], value);
    else set(name, value);
  }
  return values;
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}
