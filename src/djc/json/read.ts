import { CONE_TYPES } from '../cones.js';
import { placedAt } from '../curves/collect.js';
import { addProduct, noProducts } from '../curves/curve.js';
import { Draft, type Quantity } from '../draft.js';
import { ModelError, quote } from '../errors.js';
import {
  expected,
  isObject,
  type JsonObject,
  readArray,
  readAt,
  readEntries,
  readNumber,
  readObject,
  readOptionalName,
  readString,
} from './values.js';
import { type Formula, MAX_DEPTH, tooDeep } from '../logic/formula.js';
import { LEVEL_KEYS, readLevel } from '../objectives.js';
import type { Cone, ParameterTarget, Problem } from '../problem.js';
import { RowsBuilder } from '../rows.js';

const MODEL_KEYS: readonly string[] =
  'version name sense parameters variables objective objectives constraints disjunctions logic cones'.split(' ');
const VARIABLE_KEYS: readonly string[] = ['name', 'lower', 'upper', 'integer'];
const ROW_KEYS: readonly string[] = ['coefficients', 'lower', 'upper', 'name', 'quadratic'];
const AFFINE_KEYS: readonly string[] = ['coefficients', 'constant'];
const OBJECTIVE_KEYS: readonly string[] = [...AFFINE_KEYS, 'quadratic'];
const OPERATORS = ['and', 'or', 'not', 'implies', 'iff', 'atLeast', 'atMost', 'exactly', 'boolean', 'term'] as const;

/** Reads a parsed JSON model. Anything wrong with it is a `ModelError` that names the place. */
export function problemFromJson(json: unknown): Problem {
  try {
    return new JsonReader().read(json);
  } catch (error) {
    throw error instanceof ModelError && error.place?.[0] === '.'
      ? new ModelError(error.reason, error.place.slice(1))
      : error;
  }
}

class JsonReader {
  private readonly draft: Draft = new Draft();
  /** Named terms, numbered as first mentioned: a reference may come before the definition. */
  private readonly termNumbers: Map<string, number> = new Map();
  /** Where the first mention of each is, by item. */
  private readonly termPlaces: string[] = [];
  private inRules: boolean = false;

  read(json: unknown): Problem {
    if (!isObject(json)) throw expected('a model, which is an object with a version and variables', json);
    if (json.version !== 1) throw expected('1, the only version that this release reads', json.version, '.version');
    const model = readObject(json, MODEL_KEYS);
    const { builder } = this.draft;
    builder.name = readOptionalName(model);
    const sense = model.sense ?? 'minimize';
    if (sense !== 'minimize' && sense !== 'maximize') throw expected('"minimize" or "maximize"', sense, '.sense');
    builder.sense = sense;

    readArray(model.parameters ?? [], '.parameters', (item) => this.parameter(item));
    readArray(model.variables, '.variables', (item) => this.variable(item));
    if (model.objectives != null) this.objectives(model);
    else readAt(model.objective ?? {}, '.objective', (item) => this.objective(readObject(item, OBJECTIVE_KEYS)));
    readArray(model.constraints ?? [], '.constraints', (item) => this.constraint(item));
    readArray(model.disjunctions ?? [], '.disjunctions', (item) => this.disjunction(item));
    this.inRules = true;
    readArray(model.logic ?? [], '.logic', (item) => this.rule(item));
    readArray(model.cones ?? [], '.cones', (item) => builder.addCone(this.cone(item, this.draft.next('cone'))));
    for (const [name, index] of this.termNumbers) {
      if (!this.draft.terms[index]) throw new ModelError(`no term is named ${quote(name)}`, this.termPlaces[index]);
    }
    return this.draft.finish();
  }

  private parameter(json: unknown): void {
    const { name, value = 0 } = readObject(json, ['name', 'value']);
    this.draft.addParameter(readString(name, '.name'), readNumber(value, '.value'));
  }

  private variable(json: unknown): void {
    const item = readObject(json, VARIABLE_KEYS);
    const integer = item.integer ?? false;
    if (typeof integer !== 'boolean') throw expected('true or false', integer, '.integer');
    this.draft.addVariable(readString(item.name, '.name'), this.lower(item), this.upper(item), integer);
  }

  private objectives({ objective, objectives }: JsonObject): void {
    const { builder } = this.draft;
    if (objective != null) throw new ModelError('a model has either objective or objectives, not both', '.objectives');
    const earlier = new RowsBuilder();
    const levels = readArray(objectives, '.objectives', (json) => {
      const item = readObject(json, [...LEVEL_KEYS, ...AFFINE_KEYS]);
      if (earlier.count === (objectives as unknown[]).length - 1) this.objective(item);
      else {
        this.coefficients(item, earlier, 'earlierObjective');
        const constant = this.draft.place(this.constant(item), 'earlierObjective', earlier.count);
        earlier.finishRow(constant, constant);
      }
      return readLevel(item, builder.sense);
    });
    builder.sense = levels.at(-1)?.sense ?? builder.sense;
    if (levels.length > 1) builder.priorities = { levels, earlier: earlier.buildAffine() };
  }

  private objective(item: JsonObject): void {
    const { draft } = this;
    readEntries(item.coefficients, '.coefficients', (name, value) => {
      const column = this.column(name);
      draft.builder.cost[column] = draft.place(this.quantity(value, ''), 'cost', column);
    });
    draft.builder.offset = draft.place(this.constant(item), 'offset', 0);
    draft.curves.objective = this.quadratic(item, () => 'objective') ?? -1;
  }

  private constraint(json: unknown): void {
    const { draft } = this;
    if (isObject(json) && json.cone !== undefined) {
      return draft.finishConstraint(-Infinity, Infinity, readOptionalName(json), this.innerCone(json));
    }
    const item = readObject(json, ROW_KEYS);
    this.coefficients(item, draft.builder.constraints, 'constraintRow');
    const curve = this.quadratic(item, () => `constraints[${draft.builder.constraints.count}]`);
    draft.finishConstraint(this.lower(item), this.upper(item), readOptionalName(item), curve);
  }

  private disjunction(json: unknown): void {
    const item = readObject(json, ['name', 'terms']);
    this.draft.disjunctions.push(this.formulas(item.terms, '.terms', 0));
    this.draft.disjunctionNames.push(readOptionalName(item));
  }

  private rule(json: unknown): void {
    const item = readObject(json, ['name', 'require']);
    const formula = readAt(item.require, '.require', (part) => this.formula(part, 0));
    this.draft.rules.push({ name: readOptionalName(item), formula });
  }

  /** Returns the number of the curve, if the item has products. */
  private quadratic(item: JsonObject, placeOf: () => string): number | undefined {
    if (item.quadratic == null) return undefined;
    const products = { ...noProducts(), name: readOptionalName(item) };
    readArray(item.quadratic, '.quadratic', (entry) => {
      if (!Array.isArray(entry) || entry.length !== 3) throw expected('[name, name, coefficient]', entry);
      const [first, second] = ['[0]', '[1]'].map((place, k) => this.column(readString(entry[k], place), place));
      addProduct(products, first, second, readNumber(entry[2], '[2]'));
    });
    return products.values.length > 0 ? this.draft.curves.add(products, placedAt(placeOf())) : undefined;
  }

  /** Returns the number of the curve. */
  private innerCone(json: JsonObject): number {
    const name = readOptionalName(readObject(json, ['cone', 'name']));
    return readAt(json.cone, '.cone', (item) => {
      const cone = this.cone(item, this.draft.next('curve'));
      return this.draft.curves.add({ ...cone, name: cone.name ?? name });
    });
  }

  private cone(json: unknown, target: ParameterTarget): Cone {
    const item = readObject(json, ['name', 'type', 'rows', 'weights']);
    const type = CONE_TYPES.find((known) => known === item.type);
    if (!type) {
      const semidefinite = typeof item.type === 'string' && /psd|sdp|semi.?definite/i.test(item.type);
      if (semidefinite) throw new ModelError('semidefinite cones are not supported', '.type');
      throw expected(`one of ${CONE_TYPES.join(', ')}`, item.type, '.type');
    }
    const rows = new RowsBuilder();
    readArray(item.rows, '.rows', (member) => {
      const row = readObject(member, AFFINE_KEYS);
      this.coefficients(row, rows, target);
      this.draft.finishConeRow(rows, this.constant(row), target);
    });
    const weights = item.weights == null ? undefined : readArray(item.weights, '.weights', readNumber);
    return { type, name: readOptionalName(item), rows: rows.buildAffine(), weights };
  }

  private formulas(json: unknown, place: string, depth: number): Formula[] {
    return readArray(json, place, (part) => this.formula(part, depth));
  }

  private formula(json: unknown, depth: number): Formula {
    if (depth > MAX_DEPTH) throw tooDeep();
    if (Array.isArray(json)) return { kind: 'and', parts: this.formulas(json, '', depth + 1) };
    if (!isObject(json)) throw expected('a condition, an array of them, or a logic object', json);
    const kind = json.coefficients === undefined ? OPERATORS.find((key) => key in json) : undefined;
    if (kind === undefined) return this.condition(json);
    const place = `.${kind}`;
    const operand = json[kind];
    if (kind === 'term') return this.namedTerm(json, depth);
    if (kind === 'atLeast' || kind === 'atMost' || kind === 'exactly') {
      const parts = this.formulas(readObject(json, [kind, 'of']).of, '.of', depth + 1);
      const count = readNumber(operand, place);
      if (!Number.isSafeInteger(count) || count < 0) throw expected('a whole number, 0 or more', count, place);
      return { kind, count, parts };
    }
    readObject(json, [kind]);
    if (kind === 'boolean') return { kind, column: this.column(readString(operand, place), place) };
    if (kind === 'not') return { kind, parts: [readAt(operand, place, (part) => this.formula(part, depth + 1))] };
    const parts = this.formulas(operand, place, depth + 1);
    if ((kind === 'implies' || kind === 'iff') && parts.length !== 2) {
      throw new ModelError(`expected 2 parts, found ${parts.length}`, place);
    }
    return { kind, parts };
  }

  private condition(json: JsonObject): Formula {
    if (json.rows !== undefined && json.type !== undefined) {
      throw new ModelError('inside a term, a cone is written { "cone": { "type": …, "rows": … } }');
    }
    if (json.cone !== undefined) return this.draft.finishCondition(-Infinity, Infinity, this.innerCone(json));
    readOptionalName(readObject(json, ROW_KEYS));
    this.coefficients(json, this.draft.conditions, 'conditionRow');
    const curve = this.quadratic(json, () => this.itemPlace());
    return this.draft.finishCondition(this.lower(json), this.upper(json), curve);
  }

  /** Of the disjunction or rule that is being read. */
  private itemPlace(): string {
    const { disjunctions, rules } = this.draft;
    return this.inRules ? `logic[${rules.length}]` : `disjunctions[${disjunctions.length}]`;
  }

  private namedTerm(json: JsonObject, depth: number): Formula {
    const { terms } = this.draft;
    const name = readString(readObject(json, ['term', 'is']).term, '.term');
    const index = this.termNumbers.get(name) ?? this.termNumbers.size;
    this.termNumbers.set(name, index);
    this.termPlaces[index] ??= this.itemPlace();
    if (json.is !== undefined) {
      const formula = readAt(json.is, '.is', (part) => this.formula(part, depth + 1));
      if (terms[index]) throw new ModelError(`the term ${quote(name)} is defined twice`, '.term');
      terms[index] = { name, formula };
    }
    return { kind: 'term', index };
  }

  private column(name: string, place?: string): number {
    const column = this.draft.builder.findVariable(name);
    if (column === undefined) throw new ModelError(`the variable ${quote(name)} is not declared`, place);
    return column;
  }

  private coefficients(item: JsonObject, rows: RowsBuilder, target: ParameterTarget): void {
    readEntries(item.coefficients, '.coefficients', (name, value) => {
      this.draft.addCoefficient(
        rows,
        target,
        this.column(name),
        typeof value === 'number' ? readNumber(value) : this.quantity(value, ''),
      );
    });
  }

  private lower({ lower }: JsonObject): Quantity {
    return lower == null || lower === -Infinity ? -Infinity : this.quantity(lower, '.lower');
  }

  private upper({ upper }: JsonObject): Quantity {
    return upper == null || upper === Infinity ? Infinity : this.quantity(upper, '.upper');
  }

  private constant({ constant = 0 }: JsonObject): Quantity {
    return this.quantity(constant, '.constant');
  }

  private quantity(json: unknown, place: string): Quantity {
    if (!isObject(json)) return readNumber(json, place);
    return readAt(json, place, () => {
      const { parameters: given, constant = 0 } = readObject(json, ['parameters', 'constant']);
      const parameters: number[] = [];
      const weights: number[] = [];
      readEntries(given ?? null, '.parameters', (name, weight) => {
        const parameter = this.draft.findParameter(name);
        if (parameter === undefined) throw new ModelError(`the parameter ${quote(name)} is not declared`);
        parameters.push(parameter);
        weights.push(readNumber(weight));
      });
      return { constant: readNumber(constant, '.constant'), parameters, weights };
    });
  }
}
