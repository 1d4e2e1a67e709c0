import { span } from '../draft.js';
import { ModelError, quote } from '../errors.js';
import { expected, readString } from '../json/values.js';
import type { Problem, Sense } from '../problem.js';
import { coneAxis, type ConeDomain, conesOf } from './cones.js';
import { Constraint, type Disjunction } from './constraint.js';
import { Domain, readDomain, sidesFor } from './domain.js';
import type { Grid } from './grid.js';
import { loadProblem, regroup } from './load.js';
import { type RankedObjective, readObjectives, readScalar } from './objectives.js';
import type { OwningModel } from './owner.js';
import { requireLinear } from './quadratic.js';
import { readColumns, replaced } from './replace.js';
import { entryName, inCall, readShape, type Shape, type ShapeArguments, sizeOf } from './shape.js';
import { type Conditions, joinedParts } from './statement.js';
import { newRow, type Row, soleObjective, Store } from './store.js';
import { type Operand, toTensor } from './tensor.js';
import { type Logical, type Logicals, simpleTerm, Term, toTerm, toTerms } from './term.js';
import { Parameter, Variable } from './variable.js';

/** The arguments, with or without a name before them. */
export type Named<Arguments extends readonly unknown[]> = Arguments | [name: string, ...Arguments];

/** Fusion's names for the senses. */
export const ObjectiveSense: { readonly Minimize: 'minimize'; readonly Maximize: 'maximize' } = {
  Minimize: 'minimize',
  Maximize: 'maximize',
};

/** The part of `Model` that states a problem. A call that throws leaves the model as it was. */
export abstract class Formulation {
  /** @internal */
  protected readonly store: Store;
  private readonly variables: Map<string, Variable> = new Map();
  private readonly parameters: Map<string, Parameter> = new Map();
  private readonly constraints: Map<string, Constraint> = new Map();

  constructor(name?: string) {
    this.store = new Store(this as unknown as OwningModel, name === undefined ? name : readString(name, 'new Model'));
  }

  getName(): string | undefined {
    return this.store.name;
  }

  /** A free scalar by default; with no size it has the domain's shape. Entries are named `x[2]` and `x[2,0]`. */
  variable(...given: Named<ShapeArguments | [...ShapeArguments, domain: Domain]>): Variable {
    return this.change('variable', given, (wanted, rest) => {
      const { store } = this;
      const hasDomain = rest.at(-1) instanceof Domain;
      const domain = readDomain(hasDomain ? rest.at(-1) : Domain.unbounded());
      const shape = readShape(hasDomain ? rest.slice(0, -1) : rest) ?? domain.shape ?? [];
      const { lower, upper } = sidesFor(domain, shape);
      store.requireOwn([domain.lower, domain.upper]);
      const { name, names } = freeNames('variable', wanted, shape, this.variables, store.variables);
      if (domain.cone) coneAxis(domain.cone, shape);

      const entries = names.map((each, k) => store.addVariable(each, lower[k], upper[k], domain.integer ?? false));
      if (domain.cone) {
        const rows = entries.map((entry) => newRow(undefined, entry, -Infinity, Infinity));
        this.addCones(name, { shape, entries: rows }, domain.cone);
        entries.forEach((entry, k) => store.domainRows.set(entry, rows[k]));
      }
      const variable = new Variable({ store, shape, entries });
      this.variables.set(name, variable);
      return variable;
    });
  }

  /** Numbers to be set later, for use in coefficients, sides, bounds and constants. Entries are named like a variable's. */
  parameter(...given: Named<ShapeArguments>): Parameter {
    return this.change('parameter', given, (wanted, rest) => {
      const { store } = this;
      const shape = readShape(rest) ?? [];
      const { name, names } = freeNames('parameter', wanted, shape, this.parameters, store.parameters);
      const parameter = new Parameter({ store, shape, entries: names.map((each) => store.addParameter(each, 0)) });
      this.parameters.set(name, parameter);
      return parameter;
    });
  }

  /** An expression lies in a linear or conic domain; or a comparison such as `x.le(3)` holds. */
  constraint(...given: Named<[expression: Operand, domain: Domain] | [comparison: Term]>): Constraint {
    return this.change('constraint', given, (name, [first, domain, ...extra]) => {
      if (extra.length > 0 || (first instanceof Term && domain !== undefined)) {
        throw new ModelError('expected an expression and a domain, or one comparison');
      }
      const membership = first instanceof Term ? first.membership : ([toTensor(first), domain] as const);
      const term = membership ? simpleTerm(membership[0], membership[1]) : (first as Term);
      if (term.node.kind !== 'conditions') throw new ModelError('expected one comparison; give logic to model.logic');
      this.store.requireOwn([term]);
      const cone = membership && readDomain(membership[1]).cone;
      if (cone) requireLinear(term.node.entries, 'the expression of a cone');
      const rows = cone ? rowsOf(undefined, term.node) : this.addRows(name, term.node);
      if (cone) this.addCones(name, rows, cone);
      const constraint = new Constraint(this.store, rows, cone ? 'whole' : 'no');
      if (name !== undefined) this.constraints.set(name, constraint);
      return constraint;
    });
  }

  /** At least one of the terms holds. They come singly, as one array, or as one OR. */
  disjunction(...given: Named<[...Logicals]>): Disjunction {
    return this.change('disjunction', given, (name, rest) => {
      const [first] = rest;
      const terms = rest.length === 1 && first instanceof Term ? joinedParts('or', first) : toTerms(rest);
      this.store.requireOwn(terms);
      return this.addDisjunction(name, terms);
    });
  }

  /** A statement of any logic holds. */
  logic(...given: Named<[statement: Logical]>): void {
    this.change('logic', given, (name, rest) => {
      if (rest.length !== 1) throw new ModelError('expected one statement; join several with AND or OR');
      const term = toTerm(rest[0]);
      this.store.requireOwn([term]);
      this.store.rules.push({ name, term });
    });
  }

  /** Sets the objective, in place of any earlier one. A name is accepted, as in Fusion, and not kept. */
  objective(...given: Named<[sense: Sense, expression: Operand]>): void {
    this.change('objective', given.length === 2 ? ['', ...given] : given, (_, [sense, expression]) => {
      if (sense !== 'minimize' && sense !== 'maximize') throw expected('"minimize" or "maximize"', sense);
      this.store.objectives = [soleObjective(sense, readScalar(this.store, expression))];
    });
  }

  /** Sets several objectives, the most important first. Each is optimised with those before it held within their losses. */
  objectives(ranked: readonly RankedObjective[]): void {
    this.change('objectives', [], () => (this.store.objectives = readObjectives(this.store, ranked)));
  }

  /** Gives the variables `x` the costs that they have in the expression, and keeps the rest of the objective. */
  updateObjective(expression: Operand, x: Operand): void {
    this.change('updateObjective', [], () => {
      const { store } = this;
      const [objective, other] = store.objectives;
      if (other) throw new ModelError('the model has several objectives; give them again with model.objectives');
      const entry = replaced(objective.entry, readScalar(store, expression), readColumns(store, x, false));
      store.objectives = [{ ...objective, entry }];
    });
  }

  getVariable(name: string): Variable | null {
    return this.variables.get(name) ?? null;
  }

  getParameter(name: string): Parameter | null {
    return this.parameters.get(name) ?? null;
  }

  getConstraint(name: string): Constraint | null {
    return this.constraints.get(name) ?? null;
  }

  hasVariable(name: string): boolean {
    return this.variables.has(name);
  }

  hasParameter(name: string): boolean {
    return this.parameters.has(name);
  }

  hasConstraint(name: string): boolean {
    return this.constraints.has(name);
  }

  /** @internal Runs a call that adds to the model, with its optional name split off. As in Fusion, '' is no name. */
  protected change<T>(
    call: string,
    given: readonly unknown[],
    run: (name: string | undefined, rest: readonly unknown[]) => T,
  ): T {
    const [first] = given;
    const name = typeof first === 'string' && first !== '' ? first : undefined;
    this.store.compiled = undefined;
    const place = name === undefined ? `model.${call}` : `model.${call}(${quote(name)})`;
    return inCall(place, () => run(name, typeof first === 'string' ? given.slice(1) : given));
  }

  /** @internal */
  protected addRows(name: string | undefined, conditions: Conditions): Grid<Row> {
    const rows = rowsOf(name, conditions);
    for (const row of rows.entries) this.store.rows.push(row);
    return rows;
  }

  /** @internal */
  protected addDisjunction(name: string | undefined, terms: readonly Term[]): Disjunction {
    return { index: this.store.disjunctions.push({ name, terms }) - 1, name };
  }

  /** @internal Fills an empty model. */
  protected load(problem: Problem): void {
    const { store } = this;
    loadProblem(store, problem);
    for (const [name, grid] of regroup(store.variables.values()))
      this.variables.set(name, new Variable({ store, ...grid }));
    for (const [name, grid] of regroup(store.parameters.values()))
      this.parameters.set(name, new Parameter({ store, ...grid }));
    for (const [name, grid] of regroup(store.rows)) this.constraints.set(name, new Constraint(store, grid, 'no'));
    for (const { name, rows } of store.cones) {
      const grid = { shape: [rows.length], entries: rows };
      if (name !== undefined) this.constraints.set(name, new Constraint(store, grid, 'whole'));
    }
  }

  private addCones(name: string | undefined, rows: Grid<Row>, cone: ConeDomain): void {
    const { shape, entries } = conesOf(rows, cone);
    entries.forEach((group, k) => {
      const own = name === undefined || entries.length === 1 ? name : entryName(name, shape, k);
      this.store.cones.push({ name: own, type: cone.type, weights: cone.weights, rows: group });
    });
  }
}

function rowsOf(name: string | undefined, { shape, entries, lower, upper }: Conditions): Grid<Row> {
  const rows = entries.map((entry, k) => newRow(name && entryName(name, shape, k), entry, lower[k], upper[k]));
  return { shape, entries: rows };
}

/** A name for a new block, and the names of its entries. Throws if any is taken. */
function freeNames(
  kind: 'variable' | 'parameter',
  wanted: string | undefined,
  shape: Shape,
  blocks: ReadonlyMap<string, unknown>,
  entries: ReadonlyMap<string, unknown>,
): { name: string; names: string[] } {
  for (let number = blocks.size; ; number++) {
    const name = wanted ?? `_${kind === 'variable' ? 'x' : 'p'}${number}`;
    const names = span(0, sizeOf(shape), (k) => entryName(name, shape, k));
    const taken = blocks.has(name) ? name : names.find((each) => entries.has(each));
    if (taken === undefined) return { name, names };
    if (wanted !== undefined) throw new ModelError(`the ${kind} ${quote(taken)} is declared twice`);
  }
}
