import type { Quadratic } from '../curves/curve.js';
import { givenDisjunctions, span } from '../draft.js';
import type {
  JsonBounds,
  JsonCondition,
  JsonCone,
  JsonFormula,
  JsonModel,
  JsonObjective,
  JsonProduct,
  JsonQuantity,
} from './types.js';
import { setEntry } from './values.js';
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
import { givenEntries, parameterNames, parametricEntries } from '../parameters.js';
import type { Cone, ParameterTarget, Parametric, Problem } from '../problem.js';
import type { AffineRows, Rows, SparseRows } from '../rows.js';

/** The model as it was given, with its nested logic, curves and parameters and without auxiliaries. */
export function problemToJson(lowered: Problem): JsonModel {
  const problem = linearParts(lowered);
  const { variableNames, logic } = problem;
  const own = ownCounts(problem);
  const parametric = parametricEntries(problem);
  const entries = givenEntries(problem);
  const defined = new Set<number>();

  function quantity(value: number, target: ParameterTarget, at: number): JsonQuantity {
    return spell(parametric(target, at) ?? value);
  }

  function spell(use: number | Parametric): JsonQuantity {
    if (typeof use === 'number') return use + 0;
    const parameters: Record<string, number> = {};
    use.parameters.forEach((parameter, i) => setEntry(parameters, parameterNames(problem)[parameter], use.weights[i]));
    return use.constant === 0 ? { parameters } : { parameters, constant: use.constant };
  }

  function constant(value: number, target: ParameterTarget, at: number): { constant?: JsonQuantity } {
    const written = quantity(value, target, at);
    return written === 0 ? {} : { constant: written };
  }

  function bounds(sides: Pick<Rows, 'lower' | 'upper'>, at: number, kind?: RowKind): JsonBounds {
    const lower = sides.lower[at];
    const upper = sides.upper[at];
    // JSON has no infinity; crossed sides exclude every value just as well.
    if (lower === Infinity || upper === -Infinity) return { lower: 1, upper: 0 };
    const written: JsonBounds = {};
    if (lower > -Infinity) written.lower = quantity(lower, kind ? `${kind}Lower` : 'lower', at);
    if (upper < Infinity) written.upper = quantity(upper, kind ? `${kind}Upper` : 'upper', at);
    return written;
  }

  function coefficients(rows: SparseRows, target: ParameterTarget, row: number): Record<string, JsonQuantity> {
    const written: Record<string, JsonQuantity> = {};
    for (const [column, value] of entries(rows, target, row)) setEntry(written, variableNames[column], spell(value));
    return written;
  }

  function affine(rows: AffineRows, target: ParameterTarget, row: number): JsonObjective {
    return { coefficients: coefficients(rows, target, row), ...constant(rows.constant[row], target, row) };
  }

  function products(quadratic: Quadratic | undefined): { quadratic?: JsonProduct[] } {
    if (!quadratic) return {};
    const { first, second, values } = quadratic;
    return { quadratic: values.map((value, k) => [variableNames[first[k]], variableNames[second[k]], value]) };
  }

  function cone({ name, type, rows, weights }: Cone, target: ParameterTarget): JsonCone {
    const members = span(0, rows.count, (i) => affine(rows, target, i));
    return { ...named(name), type, ...(weights && { weights: [...weights] }), rows: members };
  }

  function condition({ rows, curved }: CurvedRows, row: number, kind: RowKind): JsonCondition | { cone: JsonCone } {
    const id = curved?.get(row);
    const curve = curveOf(lowered, id);
    if (curve && 'rows' in curve) return { cone: cone(curve, `curve${id!}`) };
    const linear = coefficients(rows, `${kind}Row`, row);
    return { ...named(curve?.name), coefficients: linear, ...products(curve), ...bounds(rows, row, kind) };
  }

  function formula(given: Formula): JsonFormula {
    switch (given.kind) {
      case 'condition':
        return condition(givenConditions(lowered), given.row, logic ? 'logic' : 'condition');
      case 'boolean':
        return { boolean: variableNames[given.column] };
      case 'term': {
        const term = logic!.terms[given.index];
        if (defined.has(given.index)) return { term: term.name };
        defined.add(given.index);
        return { term: term.name, is: formula(term.formula) };
      }
      case 'and':
        return given.parts.map(formula);
      case 'not':
        return { not: formula(given.parts[0]) };
      case 'or':
      case 'implies':
      case 'iff':
        return { [given.kind]: given.parts.map(formula) };
      default:
        return { [given.kind]: given.count, of: given.parts.map(formula) } as JsonFormula;
    }
  }

  function objectives(last: JsonObjective): Pick<JsonModel, 'objective' | 'objectives'> {
    if (!problem.priorities) return { objective: last };
    const { levels, earlier } = problem.priorities;
    return {
      objectives: levels.map(({ name, sense, absoluteLoss, relativeLoss }, k) => ({
        ...named(name),
        sense,
        ...(k < earlier.count ? affine(earlier, 'earlierObjective', k) : last),
        ...(absoluteLoss > 0 && { absoluteLoss }),
        ...(relativeLoss > 0 && { relativeLoss }),
      })),
    };
  }

  const costs: Record<string, JsonQuantity> = {};
  for (let j = 0; j < own.variables; j++) {
    const cost = quantity(problem.cost[j], 'cost', j);
    if (cost !== 0) setEntry(costs, variableNames[j], cost);
  }
  const table = problem.parameters;
  const json: JsonModel = {
    version: 1,
    ...named(lowered.name),
    sense: problem.sense,
    ...(table && { parameters: table.names.map((name, p) => ({ name, value: table.values[p] })) }),
    variables: span(0, own.variables, (j) => ({
      name: variableNames[j],
      ...bounds(problem, j),
      ...(problem.integer[j] ? { integer: true } : {}),
    })),
    ...objectives({
      coefficients: costs,
      ...products(quadraticObjective(lowered)),
      ...constant(problem.offset, 'offset', 0),
    }),
    constraints: span(0, own.constraints, (i) => ({
      ...named(problem.constraintNames[i]),
      ...condition(givenConstraints(lowered), i, 'constraint'),
    })),
    disjunctions: givenDisjunctions(problem).map((terms, d) => ({
      ...named(problem.disjunctionNames[d]),
      terms: terms.map(formula),
    })),
  };
  if (logic?.rules.length) {
    json.logic = logic.rules.map((rule) => ({ ...named(rule.name), require: formula(rule.formula) }));
  }
  if (own.cones > 0) json.cones = problem.cones.map((each, k) => cone(each, `cone${k}`));
  return json;
}

type RowKind = 'constraint' | 'condition' | 'logic';

function named(name: string | undefined): { name?: string } {
  return name === undefined ? {} : { name };
}
