import { Draft, type Quantity } from '../draft.js';
import { ModelError, quote } from '../errors.js';
import type { Formula } from '../logic/formula.js';
import type { ParameterTarget, Problem } from '../problem.js';
import { RowsBuilder } from '../rows.js';
import { combine, contentOf, expand, finite, PRODUCTS, type Scalar } from './scalar.js';
import { type Conditions, joinedParts, type Statement } from './statement.js';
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
    const constant = writeRow(draft, builder.constraints, 'constraintRow', row.entry);
    draft.finishConstraint(sideLess(row.lower, constant), sideLess(row.upper, constant), row.name);
  }
  for (const { name, type, weights, rows } of store.cones) {
    if (rows[0].removed) continue;
    rows.forEach((row, position) => Object.assign(row, { cone: builder.cones.length, position }));
    const entries = new RowsBuilder();
    for (const { entry } of rows)
      draft.finishConeRow(entries, toQuantity(writeRow(draft, entries, `cone${builder.cones.length}`, entry)));
    builder.addCone({ type, name, rows: entries.buildAffine(), weights });
  }
  const toFormula = formulaWriter(draft);
  for (const { name, terms } of store.disjunctions) {
    draft.disjunctions.push(terms.map(toFormula));
    draft.disjunctionNames.push(name);
  }
  for (const { name, term } of store.rules) draft.rules.push({ name, formula: toFormula(term) });
  return draft.finish();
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
  const { sense, entry } = objectives.at(-1)!;
  builder.sense = sense;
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

function formulaWriter(draft: Draft): (term: Statement) => Formula {
  const named = new Map<string, { term: Statement; formula: Formula }>();

  function conditions({ entries, lower, upper }: Conditions): Formula[] {
    return entries.map((entry, k) => {
      const constant = writeRow(draft, draft.conditions, 'conditionRow', entry);
      return draft.finishCondition(sideLess(lower[k], constant), sideLess(upper[k], constant));
    });
  }

  function toFormula(term: Statement): Formula {
    const { node } = term;
    switch (node.kind) {
      case 'conditions':
        return node.entries.length === 1 ? conditions(node)[0] : { kind: 'and', parts: conditions(node) };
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
