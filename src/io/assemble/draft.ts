import { ProblemBuilder } from '../../djc/builder.js';
import { CurvesBuilder } from '../../djc/curves/collect.js';
import { quote } from '../../djc/errors.js';
import type { Problem } from '../../djc/problem.js';
import { watchHeap } from '../heap.js';
import { HUGE, LIMITS, overLimit } from '../limits.js';
import type { Source } from '../source.js';

export { addLinear, type Linear } from '../../djc/curves/linear.js';

export function hugeAsInfinite(value: number): number {
  return Math.abs(value) >= HUGE ? value * Infinity : value;
}

/** A model that is being read: a builder that keeps to the limits and blames the right line. */
export class Draft {
  readonly source: Source;
  readonly builder: ProblemBuilder = new ProblemBuilder();
  readonly curves: CurvesBuilder = new CurvesBuilder();
  private readonly deferred: (() => void)[] = [];
  private rows: number = 0;
  private nonzeros: number = 0;

  constructor(source: Source) {
    this.source = source;
  }

  addVariable(at: number, name: string, lower: number, upper: number): number {
    if (this.builder.variableCount >= LIMITS.variables) this.source.fail(at, overLimit('variables', LIMITS.variables));
    watchHeap(this.source.name, this.builder.variableCount);
    return this.source.check(at, () => this.builder.addVariable(name, lower, upper));
  }

  /** A variable that the file does not have. Only a deferred step can know that its name is free. */
  addAuxiliary(at: number, wanted: string, lower: number, upper: number, integer: boolean = false): number {
    const column = this.addVariable(at, this.builder.unusedName(wanted), lower, upper);
    this.builder.integer[column] = integer ? 1 : 0;
    return column;
  }

  countRow(at: number): void {
    if (++this.rows > LIMITS.rows) this.source.fail(at, overLimit('rows', LIMITS.rows));
    watchHeap(this.source.name, this.rows);
  }

  countNonzero(at: number): void {
    if (++this.nonzeros > LIMITS.nonzeros) this.source.fail(at, overLimit('nonzeros', LIMITS.nonzeros));
    watchHeap(this.source.name, this.nonzeros);
  }

  /** Refuses a side that no number can meet, such as `≥ +inf`. */
  checkSides(at: number, lower: number, upper: number): void {
    if (!(lower < Infinity && upper > -Infinity))
      this.source.fail(at, 'no number can meet this infinite bound or side');
  }

  /** Adds `lower ≤ x ≤ upper` to the open term. */
  addBoundCondition(column: number, lower: number, upper: number): void {
    this.builder.conditions.add(column, 1);
    this.builder.conditions.finishRow(lower, upper);
  }

  nameOf(column: number): string {
    return quote(this.builder.variableNames[column]);
  }

  /** Puts off a step until every variable has its name, type and bounds. */
  defer(step: () => void): void {
    this.deferred.push(step);
  }

  finish(): Problem {
    for (const step of this.deferred) step();
    const problem = this.curves.finish(this.builder.build());
    const { cost, offset, constraints, disjunctions, cones } = problem;
    const conic = cones.flatMap(({ rows }) => [rows.value, rows.constant]);
    for (const values of [cost, [offset], constraints.value, disjunctions.conditions.value, ...conic]) {
      for (let k = 0; k < values.length; k++) {
        if (!Number.isFinite(values[k]))
          this.source.fail(undefined, 'coefficients combine to a number too large to hold');
      }
    }
    return problem;
  }
}
