// The perspective of each convex cost that is switched off with its variables (Günlük and Linderoth 2010). If a cone's
// entries e lie in `p + K` whenever a state holds, then `e − w·p ∈ K`, where w is 1 in that state and 0 otherwise.
import type { Minimisation } from '../../djc/minimisation.js';
import type { Cone } from '../../djc/problem.js';
import { RowsBuilder } from '../../djc/rows.js';
import { type Expression, ONE, appendRow, columnExpression, combine, evaluate } from '../../exact/cuts/expression.js';
import { type NormalCone, coneOf, limitOf } from '../../exact/cuts/normal-form.js';
import type { Hull } from '../../relax/hull.js';
import type { Core } from '../core/core.js';
import { Gram, MOST_SPLIT_VARIABLES } from './diagonal.js';
import { type OffState, findOffStates, offWeight } from './off-states.js';
import type { Root } from './root.js';
import { type Squares, asSquares, inColumns, moved, normalWithin } from './squares.js';

/** Covers rounding, and the fixing of variables at their middles. */
const MARGIN: number = 1e-12;

/** `head ≥ Σ own² + Σ others²`, where a state fixes each of `own`. */
interface Separated {
  readonly head: Expression;
  readonly own: readonly Expression[];
  readonly others: readonly Expression[];
}

function valueIn({ values }: OffState, { index, value, constant }: Expression): number {
  return index.reduce((sum, j, e) => sum + value[e] * (values.get(j) ?? NaN), constant);
}

/** Rewrites a hull's cones. Expressions are over the model's variables until they pass `inColumns`. */
class Strengthener {
  work: number = 0;
  private readonly offStates: Map<number, OffState[]>;
  private readonly rows: RowsBuilder = new RowsBuilder();
  /** These follow the model's cones, which keep their numbers. */
  private readonly added: Cone[] = [];
  /** Of the added columns, which are all nonnegative. */
  private readonly uppers: number[] = [];

  constructor(
    private readonly model: Minimisation,
    private readonly hull: Hull,
    private readonly root: Root,
    private readonly guide: Float64Array | undefined,
  ) {
    this.offStates = findOffStates(model);
  }

  run(): Hull {
    const { model, hull, rows, uppers } = this;
    const { program } = hull;
    if (this.offStates.size === 0) return hull;
    for (let i = 0; i < program.rows.count; i++) rows.copyRow(program.rows, i);
    const cones = model.cones.map((cone, k) => {
      const normal = normalWithin(cone, this.root.bounds);
      const squares = asSquares(normal);
      return (squares ? this.separated(squares) : this.switched(normal)) ?? program.cones[k];
    });
    const zeros = uppers.map(() => 0);
    return {
      ...hull,
      program: {
        cost: Float64Array.from([...program.cost, ...zeros]),
        lower: Float64Array.from([...program.lower, ...zeros]),
        upper: Float64Array.from([...program.upper, ...uppers]),
        rows: rows.build(),
        cones: [...cones, ...this.added],
      },
    };
  }

  /** A whole cone in which one state fixes every entry, or all but one. */
  private switched(cone: NormalCone): Cone | undefined {
    const { entries, powers } = cone;
    const candidates = new Set(entries.slice(0, 4).flatMap(({ index }) => this.statesOf(index[0])));
    for (const off of candidates) {
      const point = entries.map((entry) => valueIn(off, entry));
      const free = point.findIndex(Number.isNaN);
      if (free >= 0) {
        const { value, direction } = limitOf(powers, point, free);
        // An entry that is limited both ways lies in `p + K` only if it has no room at all.
        point[free] = direction !== 0 ? value - direction * MARGIN * Math.abs(value) : value === 0 ? 0 : NaN;
      }
      if (!point.every(Number.isFinite) || point.every((value) => value === 0)) continue;
      const weight = offWeight(this.root, off)!;
      return coneOf({
        entries: entries.map((entry, k) => combine([inColumns(this.root, entry), weight], [1, -point[k]])),
        powers,
      });
    }
    return undefined;
  }

  /** Gives each square that is switched a column and a cone of its own, and so each that can be split off the others. */
  private separated(squares: Squares): Cone | undefined {
    const mixed = squares.rows.filter((row) => !this.stateOf(row));
    const { head, own, others } = this.split(squares, mixed.length) ?? {
      head: squares.head,
      own: squares.rows.filter((row) => this.stateOf(row)),
      others: mixed,
    };
    if (own.length === 0) return undefined;

    const size = this.typicalSize(squares);
    const factor = (1 - MARGIN) / Math.sqrt(size);
    const shares: Expression[] = [];
    const cones = own.map((given) => {
      // Tangents are measured against each cone's own size, and the sum collects what they all miss.
      const row = combine([given], [factor * Math.sqrt(own.length)]);
      const off = this.stateOf(row)!;
      const [weight, value] = [offWeight(this.root, off)!, valueIn(off, row)];
      const share = this.addColumn(this.reach(row) ** 2 * (1 + MARGIN));
      const point = [value * value * (1 - MARGIN), 1, value];
      shares.push(share);
      const entries = [share, ONE, inColumns(this.root, row)].map((entry, k) =>
        combine([entry, weight], [1, -point[k]]),
      );
      return coneOf({ entries, powers: [0.5, 0.5] });
    });
    const left = combine([inColumns(this.root, head), ...shares], [1 / size, ...shares.map(() => -1 / own.length)]);
    const right = others.map((row) => inColumns(this.root, combine([row], [factor])));
    if (right.length === 0) appendRow(this.rows, left);
    else cones.push(coneOf({ entries: [left, ONE, ...right], powers: [0.5, 0.5] }));
    const last = cones.pop();
    for (const cone of cones) this.added.push(cone);
    return last;
  }

  /** The same sum with a diagonal split off. A factor model, with few rows that are not switched whole, has one already. */
  private split({ head, rows }: Squares, mixed: number): Separated | undefined {
    const { guide } = this;
    const all = [...new Set(rows.flatMap(({ index }) => index))];
    if (all.length > Math.min(2 * mixed, rows.length, MOST_SPLIT_VARIABLES)) return undefined;
    // Measured from anywhere else than where they are off, the squares that are split off could dwarf the sum.
    const origins = new Map(all.map((j) => [j, this.statesOf(j)[0]?.values.get(j) ?? 0]));
    const use = (j: number): number => (guide ? Math.abs(guide[j] - origins.get(j)!) : 0);
    // With the variables that are likely to be on first, most rows of the remainder stay constant.
    const switched = all.filter((j) => this.statesOf(j).length > 0).toSorted((a, b) => use(b) - use(a));
    if (switched.length === 0) return undefined;
    const gram = new Gram(
      rows.map((row) => moved(row, origins, 1)),
      [...new Set([...switched, ...all])],
      switched.length,
    );
    const diagonal = gram.hasFullRank ? gram.diagonal(switched.map((j) => (guide ? use(j) : 1))) : undefined;
    const remainder = diagonal && gram.remainder(diagonal);
    this.work += gram.work;
    if (!remainder) return undefined;
    const own = switched.map((j, k) => moved(combine([columnExpression(j)], [Math.sqrt(diagonal[k])]), origins, -1));
    const others = remainder.rows.map((row) => moved(row, origins, -1));
    return { head: { ...head, constant: head.constant - remainder.rest }, own, others };
  }

  /** The sum at the guide, or its limit if that is a constant. Tangents are measured against it. */
  private typicalSize({ head, rows }: Squares): number {
    const { guide } = this;
    if (head.index.length === 0) return head.constant > 0 ? head.constant : 1;
    return (guide && rows.reduce((sum, row) => sum + evaluate(row, guide) ** 2, 0)) || 1;
  }

  /** The greatest size of an expression within the bounds. */
  private reach({ index, value, constant }: Expression): number {
    const most = (sign: number): number =>
      index.reduce(
        (sum, j, e) => sum - Math.abs(value[e]) * this.root.bounds[2 * j + Number(sign * value[e] > 0)],
        sign * constant,
      );
    return Math.max(most(1), most(-1));
  }

  private statesOf(variable: number): OffState[] {
    return this.offStates.get(variable)?.filter((off) => offWeight(this.root, off)) ?? [];
  }

  /** A state that fixes all the variables of an expression. */
  private stateOf({ index }: Expression): OffState | undefined {
    return this.statesOf(index[0]).find(({ values }) => index.every((j) => values.has(j)));
  }

  private addColumn(upper: number): Expression {
    return columnExpression(this.hull.program.cost.length + this.uppers.push(upper) - 1);
  }
}

/** The hull with the perspectives of its cones. `guide` is a point near the relaxation's solution. */
export function withPerspectives({ model, calls }: Core, hull: Hull, root: Root, guide?: Float64Array): Hull {
  const strengthener = new Strengthener(model, hull, root, guide);
  const strengthened = strengthener.run();
  calls.addWork(strengthener.work);
  return strengthened;
}
