import { ModelError, quote } from '../errors.js';
import { finiteBounds } from '../finite-bounds.js';
import type { Curves, Problem } from '../problem.js';
import type { Rows } from '../rows.js';
import { FEASIBILITY_TOLERANCE, ROUNDING_ROOM } from '../tolerance.js';
import { type ConvexFunction, expandAround, type Expansion, expandWell, minimiser } from './centre.js';
import { noProducts, type Quadratic, type Shape, type Squares } from './curve.js';
import { divide, type Division, merged, nonConvex, type Use, type Variables } from './divide.js';
import { type Affine, type Bounds, linearOf } from './linear.js';

/** Files hold rounded data: a difference this small, beside the numbers that gave it, is taken for 0. */
const PRINTED: number = 1e-12;

export interface ShapeOptions {
  /** Runs the analysis of one curve, and may give its `ModelError` a place. */
  readonly blame?: (curve: number, analyse: () => Shape) => Shape;
  /** A point around which to expand every quadratic that is not a cone as it stands. */
  readonly near?: ArrayLike<number>;
}

/** Decides how each quadratic of a written problem is lowered. Throws a `ModelError` if one is not convex. */
export function findShapes(problem: Problem, curves: Curves, { blame, near }: ShapeOptions): Curves['shapes'] {
  const finder = new ShapeFinder(problem, curves, near);
  const shapes: (Shape | undefined)[] = curves.all.map(() => undefined);
  function find(id: number, analyse: (quadratic: Quadratic, known?: Squares) => Shape): void {
    const curve = curves.all[id];
    if (shapes[id] || 'rows' in curve) return;
    const run = (): Shape => analyse(curve, curves.shapes[id]?.squares);
    shapes[id] = blame ? blame(id, run) : run();
  }
  if (curves.objective >= 0) find(curves.objective, (quadratic, known) => finder.objective(quadratic, known));
  for (const [rows, curved] of [
    [problem.constraints, curves.constraints],
    [problem.disjunctions.conditions, curves.conditions],
  ] as const) {
    for (const [row, id] of curved) find(id, (quadratic, known) => finder.row(quadratic, rows, row, known));
  }
  return shapes;
}

class ShapeFinder implements Variables {
  readonly names: readonly string[];
  private readonly problem: Problem;
  private readonly curves: Curves;
  private readonly near: ArrayLike<number> | undefined;
  private implied: Bounds | undefined;

  constructor(problem: Problem, curves: Curves, near: ArrayLike<number> | undefined) {
    this.names = problem.variableNames;
    this.problem = problem;
    this.curves = curves;
    this.near = near;
  }

  isBinary(column: number): boolean {
    const { integer, lower, upper } = this.problem;
    return integer[column] === 1 && lower[column] >= 0 && upper[column] <= 1;
  }

  signOf(column: number): number {
    const signIn = ({ lower, upper }: Bounds): number => (lower[column] >= 0 ? 1 : upper[column] <= 0 ? -1 : 0);
    return signIn(this.problem) || signIn(this.box());
  }

  objective(quadratic: Quadratic, known: Squares | undefined): Shape {
    const { sense, cost, offset } = this.problem;
    const sign = sense === 'minimize' ? 1 : -1;
    const refusal = `the quadratic objective is non-convex${sign < 0 ? ' (a maximum needs a concave one)' : ''}`;
    const columns = [...cost.keys()].filter((j) => cost[j] !== 0);
    const affine = { columns, values: columns.map((j) => cost[j]), constant: offset };
    return this.shape(merged(quadratic, cost.length), affine, { sign, refusal, known, takesHeads: false });
  }

  row(quadratic: Quadratic, rows: Rows, row: number, known: Squares | undefined): Shape {
    const [hasLower, hasUpper] = [rows.lower[row] > -Infinity, rows.upper[row] < Infinity];
    if (!hasLower && !hasUpper) return { switched: noProducts() };
    const sign = Number(hasUpper) - Number(hasLower);
    const refusal = `the quadratic row ${quadratic.name === undefined ? '' : `${quote(quadratic.name)} `}is non-convex`;
    const affine = { ...linearOf(rows, row), constant: -(hasUpper ? rows.upper : rows.lower)[row] };
    return this.shape(merged(quadratic, this.names.length), affine, { sign, refusal, known, takesHeads: true });
  }

  private shape(products: Quadratic, affine: Affine, use: Use): Shape {
    return divide(products, this, use, (division) => {
      const { switched, convex, factor, heads } = division;
      if (factor.rows.length + heads.length === 0) return { switched };
      const f: ConvexFunction = { sign: use.sign, convex, factor: factor.rows, affine };
      const { squares, rest, magnitude } = this.expand(f, division, use);
      if (![rest, ...squares].every(({ constant }) => Number.isFinite(constant))) {
        throw new ModelError('coefficients combine to a number too large to hold');
      }
      // The written slopes grow with the distance from the origin, which must not loosen a tiny quadratic.
      const unit = Math.min(1, largest(products.values, affine.values), largest(products.values, rest.values));
      // Rounded data must not empty a ball of radius 0, nor push a cone's apex to the side that is not convex.
      const noise = Math.max(ROUNDING_ROOM * magnitude, Math.min(PRINTED * magnitude, FEASIBILITY_TOLERANCE * unit));
      const wrong = heads.length > 0 ? -rest.constant : use.takesHeads && rest.columns.length === 0 ? rest.constant : 0;
      const constant = wrong > 0 && wrong <= noise ? 0 : rest.constant;
      if (heads.length > 0 && (constant < 0 || rest.columns.length > 0)) throw nonConvex(products, this.names, use);
      const { sign } = use;
      const snapped = Math.abs(constant - rest.constant);
      return {
        switched,
        squares: { sign, unit, snapped, convex, factor, heads, rows: squares, rest: { ...rest, constant } },
      };
    });
  }

  private expand(f: ConvexFunction, { heads }: Division, use: Use): Expansion {
    const { near } = this;
    if (heads.length > 0)
      return expandAround(
        f,
        minimiser(f, () => 0),
        PRINTED,
      );
    if (!near) return expandWell(f, () => this.box(), use.takesHeads);
    return expandAround(f, (column) => near[column]);
  }

  /** The bounds that the linear rows imply. */
  private box(): Bounds {
    const { problem, curves } = this;
    const { constraints, disjunctions } = problem;
    return (this.implied ??= finiteBounds({
      ...problem,
      constraints: freed(constraints, curves.constraints),
      disjunctions: { ...disjunctions, conditions: freed(disjunctions.conditions, curves.conditions) },
    }));
  }
}

function freed(rows: Rows, curved: ReadonlyMap<number, number>): Rows {
  const lower = rows.lower.map((side, row) => (curved.has(row) ? -Infinity : side));
  return { ...rows, lower, upper: rows.upper.map((side, row) => (curved.has(row) ? Infinity : side)) };
}

function largest(...lists: readonly (readonly number[])[]): number {
  return lists.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
