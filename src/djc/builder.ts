import { validateCone } from './cones.js';
import { ModelError, quote } from './errors.js';
import { NameIndex } from './name-index.js';
import type { Cone, Priorities, Problem, Sense } from './problem.js';
import { RowsBuilder } from './rows.js';

/**
 * Collects a `Problem` in linear time. Entries go to `constraints.add` or `conditions.add`. A constraint ends with
 * `finishConstraint`; a condition with `conditions.finishRow`, its term with `finishTerm`, and the term's disjunction
 * with `finishDisjunction`. The arrays that describe variables may be changed until `build`.
 */
export class ProblemBuilder {
  name: string | undefined;
  sense: Sense = 'minimize';
  offset: number = 0;
  priorities: Priorities | undefined;
  readonly variableNames: string[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  /** 1 for each integer variable. */
  readonly integer: number[] = [];
  readonly cost: number[] = [];
  readonly constraints: RowsBuilder = new RowsBuilder();
  readonly constraintNames: (string | undefined)[] = [];
  readonly conditions: RowsBuilder = new RowsBuilder();
  readonly disjunctionNames: (string | undefined)[] = [];
  readonly cones: Cone[] = [];
  private readonly columns: NameIndex = new NameIndex();
  private readonly termStart: number[] = [0];
  private readonly conditionStart: number[] = [0];

  get variableCount(): number {
    return this.variableNames.length;
  }

  /** Adds a variable with no cost and returns its column. Throws if the name is taken. */
  addVariable(name: string, lower: number = -Infinity, upper: number = Infinity, integer: boolean = false): number {
    if (this.columns.find(name) !== undefined) throw new ModelError(`the variable ${quote(name)} is declared twice`);
    this.columns.add(name);
    this.lower.push(lower);
    this.upper.push(upper);
    this.integer.push(integer ? 1 : 0);
    this.cost.push(0);
    return this.variableNames.push(name) - 1;
  }

  findVariable(name: string): number | undefined {
    return this.columns.find(name);
  }

  /** `wanted` if no variable has that name, and otherwise a free name made from it. */
  unusedName(wanted: string): string {
    let name = wanted;
    for (let suffix = this.variableCount; this.columns.find(name) !== undefined; suffix++) name = `${wanted}_${suffix}`;
    return name;
  }

  /** Ends the open row of `constraints` and returns its number. */
  finishConstraint(lower: number, upper: number, name?: string): number {
    this.constraintNames.push(name);
    return this.constraints.finishRow(lower, upper);
  }

  /** Makes a term of the conditions finished since the last term. */
  finishTerm(): void {
    this.conditionStart.push(this.conditions.count);
  }

  /** Makes a disjunction of the terms finished since the last disjunction, and returns its number. */
  finishDisjunction(name?: string): number {
    this.termStart.push(this.conditionStart.length - 1);
    return this.disjunctionNames.push(name) - 1;
  }

  /** Adds a cone and returns its number. Throws if its size or weights do not suit its type. */
  addCone(cone: Cone): number {
    validateCone(cone.type, cone.rows.count, cone.weights);
    return this.cones.push(cone) - 1;
  }

  /** The problem, which takes over the builder's lists: add nothing afterwards. */
  build(): Problem {
    return {
      name: this.name,
      sense: this.sense,
      variableNames: this.variableNames,
      lower: new Float64Array(this.lower),
      upper: new Float64Array(this.upper),
      integer: new Uint8Array(this.integer),
      cost: new Float64Array(this.cost),
      offset: this.offset,
      constraints: this.constraints.build(),
      constraintNames: this.constraintNames,
      disjunctions: {
        count: this.disjunctionNames.length,
        termStart: new Int32Array(this.termStart),
        conditionStart: new Int32Array(this.conditionStart),
        conditions: this.conditions.build(),
      },
      disjunctionNames: this.disjunctionNames,
      cones: this.cones,
      ...(this.priorities && { priorities: this.priorities }),
    };
  }
}
