import { placedAt } from '../curves/collect.js';
import { Draft, type Quantity } from '../draft.js';
import { ModelError, quote } from '../errors.js';
import type { Formula } from '../logic/formula.js';
import type { Cone, ParameterTarget, Problem } from '../problem.js';
import { RowsBuilder } from '../rows.js';
import { requireLinear, splitQuadratic } from './quadratic.js';
import { combine, contentOf, expand, finite, PRODUCTS, type Scalar } from './scalar.js';
import { type ConeCondition, type Conditions, joinedParts, type Statement } from './statement.js';
import type { Store, StoredObjective } from './store.js';

/** The problem that a model stands for now. */
export function compileStore(store: Store): Problem {
  const draft = new Draft();
  const { builder } = draft;
  builder.name = store.name;
  for (const { name, value } of store.parameters.values()) draft.addParameter(name, value);
  for (const { name, lower, upper, integer } of store.variables.values()) {
    draft.addVariable(name, toQuantity(lower), toQuantity(upper), integer);
  }
  writeObjectives(draft, store.objectives);
  for (const row of store.rows) {
    if (row.removed) continue;
    row.position = builder.constraints.count;
    const { curve, rest } = takeCurve(draft, row.entry, () => `constraints[${row.position}]`, row.name);
    const constant = writeRow(draft, builder.constraints, 'constraintRow', rest);
    draft.finishConstraint(sideLess(row.lower, constant), sideLess(row.upper, constant), row.name, curve);
  }
  for (const { rows, ...cone } of store.cones) {
    if (rows[0].removed) continue;
    rows.forEach((row, position) => Object.assign(row, { cone: builder.cones.length, position }));
    builder.addCone(toCone(draft, { ...cone, entries: rows.map(({ entry }) => entry) }, draft.next('cone')));
  }
  const toFormula = formulaWriter(draft, () =>
    draft.disjunctions.length < store.disjunctions.length
      ? `disjunctions[${draft.disjunctions.length}]`
      : `logic[${draft.rules.length}]`,
  );
  for (const { name, terms } of store.disjunctions) {
    draft.disjunctions.push(terms.map(toFormula));
    draft.disjunctionNames.push(name);
  }
  for (const { name, term } of store.rules) draft.rules.push({ name, formula: toFormula(term) });
  return draft.finish();
}

function toCone(
  draft: Draft,
  { name, type, weights, entries }: Omit<ConeCondition, 'kind'>,
  target: ParameterTarget,
): Cone {
  requireLinear(entries, 'the expression of a cone');
  const rows = new RowsBuilder();
  for (const entry of entries) draft.finishConeRow(rows, toQuantity(writeRow(draft, rows, target, entry)), target);
  return { type, name, rows: rows.buildAffine(), weights };
}

/** Makes a curve of the scalar's products of variables, if it has any. */
function takeCurve(draft: Draft, scalar: Scalar, place: () => string, name?: string): { curve?: number; rest: Scalar } {
  const { quadratic, rest } = splitQuadratic(scalar);
  return { curve: quadratic && draft.curves.add({ ...quadratic, name }, placedAt(place())), rest };
}

/** Writes the coefficients of the open row, and returns its constant. */
function writeRow(draft: Draft, rows: RowsBuilder, target: ParameterTarget, scalar: Scalar): Scalar {
  if (!(contentOf(scalar) & PRODUCTS)) return writeEntries(rows, scalar);
  const { coefficients, constant } = byColumn(scalar);
  for (const [column, quantity] of coefficients) draft.addCoefficient(rows, target, column, quantity);
  return constant;
}

/** The whole coefficient of each variable, and the constant, where parameters multiply variables. */
function byColumn(scalar: Scalar): { coefficients: [column: number, Quantity][]; constant: Scalar } {
  const columns = new Map<number, Scalar[]>();
  const constants: Scalar[] = [];
  function collect(part: Scalar, factor: Scalar): void {
    const add = (column: number, weight: number): void => {
      if (!columns.has(column)) columns.set(column, []);
      columns.get(column)!.push(combine([factor], [weight]));
    };
    const { summands, weights } = expand(writeEntries({ add }, part));
    summands.forEach((summand, i) => {
      if (typeof summand === 'number') {
        if (summand !== 0) constants.push(combine([factor], [finite(weights[i] * summand)]));
      } else if (summand.kind === 'product') collect(summand.variables, combine([summand.factor], [weights[i]]));
      // A parameter. The variables of a product have none beside them, so the factor is 1.
      else constants.push(combine([summand], [weights[i]]));
    });
  }
  collect(scalar, 1);
  const coefficients = Array.from(columns, ([column, parts]): [number, Quantity] => [
    column,
    toQuantity(combine(parts)),
  ]);
  return { coefficients, constant: combine(constants) };
}

/** Adds the variables of `scalar` to the open row, and returns the rest of it. */
function writeEntries(rows: Pick<RowsBuilder, 'add'>, scalar: Scalar): Scalar {
  const { summands, weights } = expand(scalar);
  const rest: Scalar[] = [];
  const restWeights: number[] = [];
  summands.forEach((summand, i) => {
    if (typeof summand !== 'number' && summand.kind === 'variable') return rows.add(summand.index, weights[i]);
    rest.push(summand);
    restWeights.push(weights[i]);
  });
  return combine(rest, restWeights);
}

function sideLess(side: Scalar, constant: Scalar): Quantity {
  if (side === Infinity || side === -Infinity) return side;
  return toQuantity(constant === 0 ? side : combine([side, constant], [1, -1]));
}

/** Of a scalar with no variables. */
function toQuantity(scalar: Scalar): Quantity {
  if (typeof scalar === 'number') return scalar;
  const { summands, weights } = expand(scalar);
  const byParameter = new Map<number, number>();
  let constant = 0;
  summands.forEach((summand, i) => {
    if (typeof summand === 'number') constant += weights[i] * summand;
    else if (summand.kind === 'parameter') {
      byParameter.set(summand.index, (byParameter.get(summand.index) ?? 0) + weights[i]);
    }
  });
  if (byParameter.size === 0) return constant;
  return { constant, parameters: [...byParameter.keys()], weights: [...byParameter.values()] };
}

function writeObjectives(draft: Draft, objectives: readonly StoredObjective[]): void {
  const { builder } = draft;
  const { cost } = builder;
  if (objectives.length > 1)
    requireLinear(
      objectives.map(({ entry }) => entry),
      'each of several objectives',
    );
  const last = objectives.at(-1)!;
  const { curve = -1, rest: entry } = takeCurve(draft, last.entry, () => 'objective');
  draft.curves.objective = curve;
  builder.sense = last.sense;
  let offset: Scalar;
  if (contentOf(entry) & PRODUCTS) {
    const { coefficients, constant } = byColumn(entry);
    for (const [column, quantity] of coefficients) cost[column] = draft.place(quantity, 'cost', column);
    offset = constant;
  } else offset = writeEntries({ add: (column, weight) => (cost[column] = finite(cost[column] + weight)) }, entry);
  builder.offset = draft.place(toQuantity(offset), 'offset', 0);
  if (objectives.length === 1) return;

  const earlier = new RowsBuilder();
  for (const objective of objectives.slice(0, -1)) {
    const quantity = toQuantity(writeRow(draft, earlier, 'earlierObjective', objective.entry));
    const constant = draft.place(quantity, 'earlierObjective', earlier.count);
    earlier.finishRow(constant, constant);
  }
  const levels = objectives.map(({ entry: _entry, ...level }) => level);
  builder.priorities = { levels, earlier: earlier.buildAffine() };
}

/** `place` gives the path of the disjunction or rule that is being written. */
function formulaWriter(draft: Draft, place: () => string): (term: Statement) => Formula {
  const named = new Map<string, { term: Statement; formula: Formula }>();

  function conditions({ entries, lower, upper }: Conditions): Formula[] {
    return entries.map((entry, k) => {
      const { curve, rest } = takeCurve(draft, entry, place);
      const constant = writeRow(draft, draft.conditions, 'conditionRow', rest);
      return draft.finishCondition(sideLess(lower[k], constant), sideLess(upper[k], constant), curve);
    });
  }

  function toFormula(term: Statement): Formula {
    const { node } = term;
    switch (node.kind) {
      case 'conditions':
        return node.entries.length === 1 ? conditions(node)[0] : { kind: 'and', parts: conditions(node) };
      case 'cone':
        return draft.finishCondition(-Infinity, Infinity, draft.curves.add(toCone(draft, node, draft.next('curve'))));
      case 'boolean':
        return { kind: 'boolean', column: node.variable.index };
      case 'named': {
        const known = named.get(node.name);
        if (known?.term === term) return known.formula;
        const body = known ? undefined : toFormula(node.parts[0]);
        if (!body || named.has(node.name)) throw new ModelError(`two terms are named ${quote(node.name)}`);
        const formula: Formula = { kind: 'term', index: draft.terms.push({ name: node.name, formula: body }) - 1 };
        named.set(node.name, { term, formula });
        return formula;
      }
      case 'and': {
        const parts = joinedParts('and', term);
        return {
          kind: 'and',
          parts: parts.flatMap((part) => (part.node.kind === 'conditions' ? conditions(part.node) : toFormula(part))),
        };
      }
      case 'or':
        return { kind: 'or', parts: joinedParts('or', term).map(toFormula) };
      default:
        return { ...node, parts: node.parts.map(toFormula) };
    }
  }
  return toFormula;
}
