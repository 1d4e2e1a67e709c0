import { ProblemBuilder } from '../builder.js';
import type { Origin } from '../logic/formula.js';
import { originOf } from '../origins.js';
import type { Curves, Problem } from '../problem.js';
import type { Rows } from '../rows.js';
import type { Quadratic, Squares } from './curve.js';
import { addLinear, type Affine, fixed, linearOf, plus, scaled, single } from './linear.js';
import { findShapes, type ShapeOptions } from './shape.js';
import { addConic, type Condition, type Conic, type ConicTerm, TermWriter } from './terms.js';

/** The problem to solve for one that was written with these curves. Throws a `ModelError` if one is not convex. */
export function lowerCurves(linear: Problem, curves: Curves, options: ShapeOptions = {}): Problem {
  return new CurveLowering(linear, { ...curves, shapes: findShapes(linear, curves, options) }).run();
}

/**
 * The problem with other linear parts, in which its quadratics keep their shapes. `changes` says where its curves stand
 * if rows were left out.
 */
export function withLinearParts(problem: Problem, linear: Problem, changes: Partial<Curves> = {}): Problem {
  const { written, tolerance } = problem;
  const changed = { ...linear, tolerance };
  return written ? new CurveLowering(changed, { ...written.curves, ...changes }).run() : changed;
}

/** Variables, constraints, disjunctions, terms and cones keep their numbers; what is new follows them. */
class CurveLowering {
  private readonly linear: Problem;
  private readonly curves: Curves;
  private readonly builder: ProblemBuilder = new ProblemBuilder();
  private readonly origins: Record<'variables' | 'disjunctions', Origin[]> = { variables: [], disjunctions: [] };
  private readonly constraintCones: Map<number, number> = new Map();
  /** For each binary, the auxiliary that is its product with each other variable. */
  private readonly products: Map<number, Map<number, number>> = new Map();

  constructor(linear: Problem, curves: Curves) {
    this.linear = linear;
    this.curves = curves;
  }

  run(): Problem {
    const { linear, curves, builder, origins, constraintCones } = this;
    builder.offset = linear.offset;
    linear.variableNames.forEach((name, j) => {
      builder.addVariable(name, linear.lower[j], linear.upper[j], linear.integer[j] === 1);
      builder.cost[j] = linear.cost[j];
    });
    for (const cone of linear.cones) builder.addCone(cone);
    if (curves.objective >= 0) this.writeObjective();
    for (let i = 0; i < linear.constraints.count; i++) this.writeConstraint(i);
    for (let d = 0; d < linear.disjunctions.count; d++) this.writeDisjunction(d);
    for (const [binary, products] of this.products) this.writeProducts(binary, products);
    const { name, sense } = linear;
    return { ...linear, ...builder.build(), name, sense, written: { linear, curves, origins, constraintCones } };
  }

  /** The squares move into a new variable t, with `(t, ½, squares)` in the rotated cone. */
  private writeObjective(): void {
    const { builder, curves } = this;
    const { switched, squares } = curves.shapes[curves.objective]!;
    const addCost = ({ columns, values }: Affine): void =>
      columns.forEach((column, k) => (builder.cost[column] += values[k]));
    if (squares) {
      const { sign, unit, rows, rest } = squares;
      const origin: Origin = { kind: 'objective', index: 0, name: undefined, definition: true };
      const t = this.addAuxiliary('_quadratic_objective', origin, 0, Infinity);
      builder.cost.fill(0);
      builder.offset = sign * rest.constant + 0;
      addCost(scaled(plus(rest, single(t, unit)), sign));
      const members = [single(t), fixed(0.5), ...rows.map((row) => scaled(row, unit ** -0.5))];
      addConic(builder, { type: 'rotatedQuadratic', name: 'objective', members });
    }
    addCost(this.substituted(switched));
  }

  /** A constraint that becomes a cone leaves an empty row. */
  private writeConstraint(i: number): void {
    const { builder } = this;
    const { constraints, constraintNames } = this.linear;
    const id = this.curves.constraints.get(i);
    const lowered = id === undefined ? undefined : this.lowerRow(constraints, i, id);
    if (lowered && 'members' in lowered) {
      this.constraintCones.set(i, builder.cones.length);
      addConic(builder, { ...lowered, name: lowered.name ?? constraintNames[i] });
      builder.finishConstraint(-Infinity, Infinity);
      return;
    }
    if (lowered) addLinear(builder.constraints, lowered);
    else builder.constraints.addRow(constraints, i);
    builder.finishConstraint(constraints.lower[i], constraints.upper[i], constraintNames[i]);
  }

  private writeDisjunction(d: number): void {
    const { linear, builder } = this;
    const { termStart, conditionStart, conditions } = linear.disjunctions;
    let curved = false;
    for (let i = conditionStart[termStart[d]]; i < conditionStart[termStart[d + 1]]; i++) {
      curved ||= this.curves.conditions.has(i);
    }
    const terms: ConicTerm[] = [];
    for (let t = termStart[d]; t < termStart[d + 1]; t++) {
      if (curved) {
        terms.push(this.lowerTerm(t));
        continue;
      }
      for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++) builder.conditions.copyRow(conditions, i);
      builder.finishTerm();
    }
    if (curved) {
      const origin = { ...originOf(linear, 'disjunction', d), definition: true };
      const addAuxiliary = (stem: string): number => this.addAuxiliary(stem + builder.variableCount, origin, 0, 0);
      new TermWriter(builder, terms, addAuxiliary).write();
    }
    builder.finishDisjunction(linear.disjunctionNames[d]);
  }

  private lowerTerm(t: number): ConicTerm {
    const { conditionStart, conditions: rows } = this.linear.disjunctions;
    const term = { conditions: [] as Condition[], cones: [] as Conic[] };
    for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++) {
      const lowered = this.lowerRow(rows, i, this.curves.conditions.get(i));
      if ('members' in lowered) term.cones.push(lowered);
      else term.conditions.push(lowered);
    }
    return term;
  }

  private lowerRow(rows: Rows, row: number, id: number | undefined): Condition | Conic {
    const condition = { ...linearOf(rows, row), constant: 0, lower: rows.lower[row], upper: rows.upper[row] };
    if (id === undefined) return condition;
    const curve = this.curves.all[id];
    if ('rows' in curve) {
      const { rows: entries, ...cone } = curve;
      return {
        ...cone,
        members: Array.from(entries.constant, (constant, i) => ({ ...linearOf(entries, i), constant })),
      };
    }
    const { switched, squares } = this.curves.shapes[id]!;
    const products = this.substituted(switched);
    return squares
      ? { ...coneOf(squares, products), name: curve.name }
      : { ...condition, ...plus(condition, products) };
  }

  /** Products with a binary, as a linear expression in auxiliaries. */
  private substituted({ first, second, values }: Quadratic): Affine {
    return { columns: first.map((binary, k) => this.productOf(binary, second[k])), values, constant: 0 };
  }

  private productOf(binary: number, other: number): number {
    if (binary === other) return binary;
    const { lower, upper, integer } = this.linear;
    const products = this.products.get(binary) ?? new Map<number, number>();
    this.products.set(binary, products);
    let column = products.get(other);
    if (column === undefined) {
      const [name, origin] = [`_product${this.builder.variableCount}`, this.originFor(binary)];
      column = this.addAuxiliary(name, origin, Math.min(0, lower[other]), Math.max(0, upper[other]));
      this.builder.integer[column] = integer[other];
      products.set(other, column);
    }
    return column;
  }

  /** One disjunction for all the products of a binary: it is 0 and so are they, or it is 1 and each is its other factor. */
  private writeProducts(binary: number, products: ReadonlyMap<number, number>): void {
    const { builder } = this;
    for (const value of [0, 1]) {
      builder.conditions.add(binary, 1);
      builder.conditions.finishRow(value, value);
      for (const [other, column] of products) {
        builder.conditions.add(column, 1);
        builder.conditions.add(other, -value);
        builder.conditions.finishRow(0, 0);
      }
      builder.finishTerm();
    }
    builder.finishDisjunction();
    this.origins.disjunctions.push(this.originFor(binary));
  }

  private originFor(binary: number): Origin {
    return { kind: 'variable', index: binary, name: this.linear.variableNames[binary], definition: true };
  }

  private addAuxiliary(name: string, origin: Origin, lower: number, upper: number): number {
    this.origins.variables.push(origin);
    return this.builder.addVariable(this.builder.unusedName(name), lower, upper);
  }
}

/** The row `squares + products ≤ 0`, divided by its unit so that a tiny row is held as closely as any other. */
function coneOf({ sign, unit, heads, rows, rest }: Squares, products: Affine): Conic {
  const slack = scaled(plus(rest, scaled(products, sign)), -1 / unit);
  const [head, tail] = [heads, rows].map((list) => list.map((row) => scaled(row, unit ** -0.5)));
  if (heads.length > 0) {
    if (slack.constant < 0) tail.push(fixed(Math.sqrt(-slack.constant)));
    return { type: heads.length === 1 ? 'quadratic' : 'rotatedQuadratic', members: [...head, ...tail] };
  }
  return slack.columns.length === 0 && slack.constant >= 0
    ? { type: 'quadratic', members: [fixed(Math.sqrt(slack.constant)), ...tail] }
    : { type: 'rotatedQuadratic', members: [slack, fixed(0.5), ...tail] };
}
