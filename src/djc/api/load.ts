import { givenDisjunctions, span } from '../draft.js';
import type { Formula } from '../logic/formula.js';
import {
  type CurvedRows,
  curveOf,
  givenConditions,
  givenConstraints,
  linearParts,
  ownCounts,
  quadraticObjective,
} from '../origins.js';
import { givenEntries, parametricEntries } from '../parameters.js';
import type { Cone, ParameterTarget, Parametric, Problem } from '../problem.js';
import type { AffineRows, Rows, SparseRows } from '../rows.js';
import type { Grid } from './grid.js';
import { withQuadratic } from './quadratic.js';
import { combine, inner, type Scalar } from './scalar.js';
import { entryName, sizeOf } from './shape.js';
import type { ConeCondition } from './statement.js';
import { newRow, soleObjective, type Store } from './store.js';
import { Term, type TermNode } from './term.js';

type RowKind = 'constraint' | 'condition' | 'logic';

/** Fills an empty store with a problem, as it was given. */
export function loadProblem(store: Store, lowered: Problem): void {
  const problem = linearParts(lowered);
  const { logic, priorities, parameters: table } = problem;
  const own = ownCounts(problem);
  const parametric = parametricEntries(problem);
  const entriesOf = givenEntries(problem);
  const parameters = table?.names.map((name, p) => store.addParameter(name, table.values[p])) ?? [];

  function scalar(value: number, target: ParameterTarget, at: number): Scalar {
    return toScalar(parametric(target, at) ?? value);
  }

  function toScalar(use: number | Parametric): Scalar {
    if (typeof use === 'number') return use;
    return combine([use.constant, ...use.parameters.map((p) => parameters[p])], [1, ...use.weights]);
  }

  const variables = span(0, own.variables, (j) => {
    const [lower, upper] = [scalar(problem.lower[j], 'lower', j), scalar(problem.upper[j], 'upper', j)];
    return store.addVariable(problem.variableNames[j], lower, upper, problem.integer[j] === 1);
  });

  function entry(rows: SparseRows, target: ParameterTarget, row: number): Scalar {
    const entries = entriesOf(rows, target, row);
    return inner(
      entries.map(([, coefficient]) => toScalar(coefficient)),
      entries.map(([column]) => variables[column]),
    );
  }

  function affine(rows: AffineRows, target: ParameterTarget, row: number): Scalar {
    return combine([entry(rows, target, row), scalar(rows.constant[row], target, row)]);
  }

  function sides(rows: Rows, row: number, kind: RowKind): [Scalar, Scalar] {
    return [scalar(rows.lower[row], `${kind}Lower`, row), scalar(rows.upper[row], `${kind}Upper`, row)];
  }

  function toCone({ rows, ...cone }: Cone, target: ParameterTarget): ConeCondition {
    return { ...cone, kind: 'cone', entries: span(0, rows.count, (i) => affine(rows, target, i)) };
  }

  /** A cone, or a row's expression and sides. */
  function given({ rows, curved }: CurvedRows, row: number, kind: RowKind): ConeCondition | [Scalar, Scalar, Scalar] {
    const id = curved?.get(row);
    const curve = curveOf(lowered, id);
    if (curve && 'rows' in curve) return toCone(curve, `curve${id!}`);
    return [withQuadratic(entry(rows, `${kind}Row`, row), curve, variables), ...sides(rows, row, kind)];
  }

  function addCone({ name, type, weights, entries }: ConeCondition): void {
    store.cones.push({ name, type, weights, rows: entries.map((each) => newRow(name, each, -Infinity, Infinity)) });
  }

  const named: Term[] = [];
  function toTerm(formula: Formula): Term {
    const term = (node: TermNode): Term => new Term(node, store);
    if (formula.kind === 'boolean') return term({ kind: 'boolean', variable: variables[formula.column] });
    if (formula.kind === 'term') {
      const { name, formula: body } = logic!.terms[formula.index];
      return (named[formula.index] ??= term({ kind: 'named', name, parts: [toTerm(body)] }));
    }
    if (formula.kind !== 'condition') return term({ ...formula, parts: formula.parts.map(toTerm) });
    const stated = given(givenConditions(lowered), formula.row, logic ? 'logic' : 'condition');
    if (!Array.isArray(stated)) return term(stated);
    return term({ kind: 'conditions', shape: [], entries: [stated[0]], lower: [stated[1]], upper: [stated[2]] });
  }

  const costs = variables.map((_, j) => scalar(problem.cost[j], 'cost', j));
  const linear = combine([inner(costs, variables), scalar(problem.offset, 'offset', 0)]);
  const last = withQuadratic(linear, quadraticObjective(lowered), variables);
  store.objectives = priorities?.levels.map((level, k) => ({
    ...level,
    entry: k < priorities.earlier.count ? affine(priorities.earlier, 'earlierObjective', k) : last,
  })) ?? [soleObjective(problem.sense, last)];
  problem.cones.forEach((cone, k) => addCone(toCone(cone, `cone${k}`)));
  for (let i = 0; i < own.constraints; i++) {
    const stated = given(givenConstraints(lowered), i, 'constraint');
    if (Array.isArray(stated)) store.rows.push(newRow(problem.constraintNames[i], ...stated));
    else addCone(stated);
  }
  givenDisjunctions(problem).forEach((terms, d) => {
    store.disjunctions.push({ name: problem.disjunctionNames[d], terms: terms.map(toTerm) });
  });
  for (const { name, formula } of logic?.rules ?? []) store.rules.push({ name, term: toTerm(formula) });
}

/** Items by name, and also, under `x`, the vector or matrix that items named `x[…]` fill in order. */
export function regroup<T extends { readonly name: string | undefined }>(items: Iterable<T>): Map<string, Grid<T>> {
  const grids = new Map<string, Grid<T>>();
  const families = new Map<string, T[]>();
  for (const item of items) {
    if (item.name === undefined) continue;
    grids.set(item.name, { shape: [], entries: [item] });
    const base = item.name.slice(0, Math.max(item.name.lastIndexOf('['), 0));
    if (!families.has(base)) families.set(base, []);
    families.get(base)?.push(item);
  }
  for (const [base, entries] of families) {
    const last = entries.at(-1)!.name!.slice(base.length + 1, -1);
    const shape = last.split(',').map((at) => Number(at) + 1);
    const filled =
      sizeOf(shape) === entries.length && entries.every(({ name }, k) => name === entryName(base, shape, k));
    if (filled && !grids.has(base)) grids.set(base, { shape, entries });
  }
  return grids;
}
