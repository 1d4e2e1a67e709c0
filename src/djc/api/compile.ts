import { Draft, type Quantity } from '../draft.js';
import { ModelError, quote } from '../errors.js';
import type { Formula } from '../logic/formula.js';
import type { Problem } from '../problem.js';
import { RowsBuilder } from '../rows.js';
import { combine, contentOf, expand, finite, PARAMETERS, type Scalar } from './scalar.js';
import { type Conditions, joinedParts, type Statement } from './statement.js';
import type { Store } from './store.js';

/** The problem that a model stands for now. */
export function compileStore(store: Store): Problem {
  const draft = new Draft();
  const { builder } = draft;
  builder.name = store.name;
  builder.sense = store.sense;
  for (const { name, value } of store.parameters.values()) draft.addParameter(name, value);
  for (const { name, lower, upper, integer } of store.variables.values()) {
    draft.addVariable(name, toQuantity(lower), toQuantity(upper), integer);
  }
  writeObjective(draft, store.objective);
  for (const row of store.rows) {
    if (row.removed) continue;
    row.position = builder.constraints.count;
    const constant = writeEntries(builder.constraints, row.entry);
    draft.finishConstraint(sideLess(row.lower, constant), sideLess(row.upper, constant), row.name);
  }
  for (const { name, type, weights, rows } of store.cones) {
    if (rows[0].removed) continue;
    const entries = new RowsBuilder();
    for (const { entry } of rows) draft.finishConeRow(entries, toQuantity(writeEntries(entries, entry)));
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
  return { constant, parameters: [...byParameter.keys()], weights: [...byParameter.values()] };
}

function writeObjective(draft: Draft, objective: Scalar): void {
  const { builder } = draft;
  const { cost } = builder;
  const rest = writeEntries({ add: (column, weight) => (cost[column] = finite(cost[column] + weight)) }, objective);
  if (!(contentOf(rest) & PARAMETERS)) {
    builder.offset = rest as number;
    return;
  }
  // `toQuantity` passes over the products in the rest: each adds its factor to costs, and perhaps to the offset.
  const offset = [rest];
  const costs = new Map<number, Scalar[]>();
  const { summands, weights } = expand(rest);
  summands.forEach((summand, i) => {
    if (typeof summand === 'number' || summand.kind !== 'product') return;
    const scaled = (weight: number): Scalar => combine([summand.factor], [finite(weights[i] * weight)]);
    const add = (column: number, weight: number): void => {
      if (!costs.has(column)) costs.set(column, [cost[column]]);
      costs.get(column)?.push(scaled(weight));
    };
    const constant = writeEntries({ add }, summand.variables) as number;
    if (constant !== 0) offset.push(scaled(constant));
  });
  for (const [column, parts] of costs) cost[column] = draft.place(toQuantity(combine(parts)), 'cost', column);
  const quantity = toQuantity(combine(offset));
  const fixed = typeof quantity !== 'number' && quantity.parameters.length === 0;
  builder.offset = fixed ? quantity.constant : draft.place(quantity, 'offset', 0);
}

function formulaWriter(draft: Draft): (term: Statement) => Formula {
  const named = new Map<string, { term: Statement; formula: Formula }>();

  function conditions({ entries, lower, upper }: Conditions): Formula[] {
    return entries.map((entry, k) => {
      const constant = writeEntries(draft.conditions, entry);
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
