import { writtenRowHolds } from '../curves/evaluate.js';
import type { Problem } from '../problem.js';
import { Sum } from '../sum.js';
import type { Formula, Logic } from './formula.js';

/** The truth of a model's logic, as it was given, at one point. */
export class Evaluator {
  private readonly problem: Problem;
  private readonly logic: Logic;
  private readonly x: ArrayLike<number>;
  private readonly known: (boolean | undefined)[] = [];

  /** Of the auxiliaries in `x` only the choices of named terms are read. */
  constructor(problem: Problem, logic: Logic, x: ArrayLike<number>) {
    this.problem = problem;
    this.logic = logic;
    this.x = x;
  }

  termIsTrue(index: number): boolean {
    const choice = this.logic.choices[index];
    return (this.known[index] ??= (choice < 0 || this.x[choice] === 1) && this.holds(this.logic.terms[index].formula));
  }

  holds(formula: Formula): boolean {
    switch (formula.kind) {
      case 'condition':
        return this.conditionHolds(formula.row);
      case 'boolean':
        return this.x[formula.column] === 1;
      case 'term':
        return this.termIsTrue(formula.index);
      case 'and':
        return formula.parts.every((part) => this.holds(part));
      case 'or':
        return formula.parts.some((part) => this.holds(part));
      case 'not':
        return !this.holds(formula.parts[0]);
      case 'implies':
        return !this.holds(formula.parts[0]) || this.holds(formula.parts[1]);
      case 'iff':
        return this.holds(formula.parts[0]) === this.holds(formula.parts[1]);
      case 'atLeast':
        return this.count(formula.parts) >= formula.count;
      case 'atMost':
        return this.count(formula.parts) <= formula.count;
      case 'exactly':
        return this.count(formula.parts) === formula.count;
    }
  }

  private conditionHolds(row: number): boolean {
    const { problem, logic, x } = this;
    const whole = logic.wholeSides.get(row);
    if (!whole) return writtenRowHolds(problem, logic.conditions, row, logic.curved.get(row), x);
    const sum = new Sum().addRow(logic.conditions, row, x);
    return sum.less(whole.lower) >= 0 && sum.less(whole.upper) <= 0;
  }

  private count(parts: readonly Formula[]): number {
    return parts.reduce((count, part) => count + Number(this.holds(part)), 0);
  }
}
