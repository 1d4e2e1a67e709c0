import { ProblemBuilder } from './builder.js';
import { CurvesBuilder } from './curves/collect.js';
import { ModelError, quote } from './errors.js';
import { emitLogic } from './logic/emit.js';
import type { Formula, NamedTerm, Rule } from './logic/formula.js';
import { linearParts } from './origins.js';
import { evaluateParametric } from './parameters.js';
import type { Disjunctions, ParameterTarget, ParameterUse, Parametric, Problem } from './problem.js';
import { RowsBuilder } from './rows.js';

/** A cost, bound, side or constant. */
export type Quantity = number | Parametric;

/** A model with nested logic and parameters, on its way to a `Problem`. JSON and the modelling API both fill one. */
export class Draft {
  /** Takes everything but disjunctions. */
  readonly builder: ProblemBuilder = new ProblemBuilder();
  /** The rows of all conditions, in the order in which they stand in the disjunctions and then the rules. */
  readonly conditions: RowsBuilder = new RowsBuilder();
  readonly curves: CurvesBuilder = new CurvesBuilder();
  readonly disjunctions: Formula[][] = [];
  readonly disjunctionNames: (string | undefined)[] = [];
  readonly rules: Rule[] = [];
  readonly terms: NamedTerm[] = [];
  private readonly curved: Map<number, number> = new Map();
  private readonly parameters: Map<string, number> = new Map();
  private readonly values: number[] = [];
  private readonly uses: ParameterUse[] = [];

  addParameter(name: string, value: number): void {
    if (this.parameters.has(name)) throw new ModelError(`the parameter ${quote(name)} is declared twice`);
    this.parameters.set(name, this.values.push(value) - 1);
  }

  findParameter(name: string): number | undefined {
    return this.parameters.get(name);
  }

  /** The present value of a quantity that goes to entry `at` of `target`. Any use of parameters is recorded. */
  place(quantity: Quantity, target: ParameterTarget, at: number): number {
    if (typeof quantity === 'number') return quantity;
    this.uses.push({ target, at, value: quantity });
    return evaluateParametric(quantity, this.values);
  }

  /** Gives the open row of `rows` its coefficient for a column, which must come only once if it has parameters. */
  addCoefficient(rows: RowsBuilder, target: ParameterTarget, column: number, quantity: Quantity): void {
    if (typeof quantity === 'number') return rows.add(column, quantity);
    this.uses.push({ target, at: rows.count, column, value: quantity });
    rows.add(column, evaluateParametric(quantity, this.values));
  }

  addVariable(name: string, lower: Quantity, upper: Quantity, integer: boolean): void {
    const at = this.builder.variableCount;
    this.builder.addVariable(name, this.place(lower, 'lower', at), this.place(upper, 'upper', at), integer);
  }

  /** Ends the open row of `builder.constraints`. `curve` is a number that `curves.add` gave. */
  finishConstraint(lower: Quantity, upper: Quantity, name: string | undefined, curve?: number): void {
    const at = this.builder.constraints.count;
    if (curve !== undefined) this.curves.constraints.set(at, curve);
    const { builder } = this;
    builder.finishConstraint(this.place(lower, 'constraintLower', at), this.place(upper, 'constraintUpper', at), name);
  }

  /** Ends the open row of `conditions`. */
  finishCondition(lower: Quantity, upper: Quantity, curve?: number): Formula {
    const row = this.conditions.count;
    if (curve !== undefined) this.curved.set(row, curve);
    this.conditions.finishRow(this.place(lower, 'conditionLower', row), this.place(upper, 'conditionUpper', row));
    return { kind: 'condition', row };
  }

  /** The target of the next cone of `builder`, or of the next curve. */
  next(kind: 'cone' | 'curve'): ParameterTarget {
    return `${kind}${(kind === 'cone' ? this.builder.cones : this.curves.all).length}`;
  }

  /** Ends the open row of `rows`, which are those of a cone. */
  finishConeRow(rows: RowsBuilder, constant: Quantity, target: ParameterTarget = this.next('cone')): void {
    const value = this.place(constant, target, rows.count);
    rows.finishRow(value, value);
  }

  finish(): Problem {
    const { builder, curves, curved, disjunctions, disjunctionNames, rules, terms } = this;
    let problem: Problem;
    let uses = this.uses;
    if (rules.length === 0 && disjunctions.every((given) => given.every(isConjunction))) {
      problem = Object.assign(builder.build(), { disjunctions: this.flatDisjunctions(), disjunctionNames });
      for (const [row, curve] of curved) curves.conditions.set(row, curve);
    } else {
      const source = { conditions: this.conditions.build(), curved, terms, disjunctions, rules };
      const lowered = emitLogic(builder, curves, source, disjunctionNames, uses);
      problem = { ...builder.build(), logic: lowered.logic };
      uses = lowered.uses;
    }
    if (this.values.length === 0) return curves.finish(problem);
    return curves.finish({ ...problem, parameters: { names: [...this.parameters.keys()], values: this.values, uses } });
  }

  private flatDisjunctions(): Disjunctions {
    const termStart = [0];
    const conditionStart = [0];
    let conditions = 0;
    for (const given of this.disjunctions) {
      for (const term of given) conditionStart.push((conditions += countConditions(term)));
      termStart.push(conditionStart.length - 1);
    }
    return {
      count: this.disjunctions.length,
      termStart: new Int32Array(termStart),
      conditionStart: new Int32Array(conditionStart),
      conditions: this.conditions.build(),
    };
  }
}

function isConjunction(formula: Formula): boolean {
  return formula.kind === 'condition' || (formula.kind === 'and' && formula.parts.every(isConjunction));
}

function countConditions(formula: Formula): number {
  return formula.kind === 'and' ? formula.parts.reduce((count, part) => count + countConditions(part), 0) : 1;
}

/** The terms of each of the model's own disjunctions as formulas, whether or not the problem was lowered. */
export function givenDisjunctions(problem: Problem): readonly (readonly Formula[])[] {
  const { logic, disjunctions } = linearParts(problem);
  if (logic) return logic.disjunctions;
  const { count, termStart, conditionStart } = disjunctions;
  return span(0, count, (d) =>
    span(termStart[d], termStart[d + 1], (t): Formula => ({
      kind: 'and',
      parts: span(conditionStart[t], conditionStart[t + 1], (row): Formula => ({ kind: 'condition', row })),
    })),
  );
}

/** `make(first)`, …, `make(end − 1)`. */
export function span<T>(first: number, end: number, make: (index: number) => T): T[] {
  const made: T[] = [];
  for (let index = first; index < end; index++) made.push(make(index));
  return made;
}
