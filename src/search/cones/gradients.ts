// Bounds a dense sum of squares by one cut for each node: its gradient where the node's relaxation is least. That makes
// the LP's verified bound tight at once, where tangents on each square would take hundreds of dense pivots.
import { type Expression, evaluate } from '../../exact/cuts/expression.js';
import type { Outline } from '../bounding/tangents.js';
import type { Core } from '../core/core.js';
import { MET, Place } from '../kernel.js';
import { addMultiple, dot } from './dense.js';
import { offWeight } from './off-states.js';
import type { Root } from './root.js';
import type { Ending, Minimiser } from './smooth/minimiser.js';
import { inColumns } from './squares.js';

/** Where the minimum has not been found, a node gets this many cuts at the LP's own solutions, and a leaf more. */
const ROUGH_ROUNDS: number = 3;
const MOST_ROUNDS: number = 50;

export class Gradients implements Outline {
  readonly keepsVertices: boolean = false;
  private ending: Ending = 'failed';
  /** In columns: the head, each member measured from its origin, and what is 1 when it is off. */
  private readonly head: Expression;
  private readonly members: Expression[];
  private readonly offs: (Expression | undefined)[];
  private readonly cut: Float64Array;
  private constant: number = 0;
  private magnitude: number = 0;

  constructor(
    private readonly core: Core,
    root: Root,
    columns: number,
    private readonly minimiser: Minimiser,
  ) {
    const { head, members } = minimiser.lagrangian.shape;
    this.head = inColumns(root, head);
    this.members = members.map(({ variable, origin }) =>
      inColumns(root, { index: [variable], value: [1], constant: -origin }),
    );
    this.offs = members.map((member) => member.switch && offWeight(root, member.switch.state));
    this.cut = new Float64Array(columns);
  }

  prepare(): void {
    const { core, minimiser } = this;
    const { lagrangian } = minimiser;
    this.ending = minimiser.solve(core.bounds, core.cutoff);
    if (this.ending !== 'failed') this.addCut(lagrangian.pieces.x, (k) => lagrangian.bestOn(k));
    core.calls.addWork(lagrangian.pieces.work);
    lagrangian.pieces.work = 0;
  }

  /** The LP's solution is any vertex of a wide face, so the minimum takes its place. */
  refine(rounds: number): boolean {
    const { core, cut, offs } = this;
    const { kernel, calls, formulation } = core;
    const columns = kernel.view(Place.columns, cut.length);
    if (this.ending !== 'solved')
      return rounds < (calls.findSplits(MET) > 0 ? ROUGH_ROUNDS : MOST_ROUNDS) && this.touch(columns.slice());
    const { lagrangian } = this.minimiser;
    const { head } = lagrangian.shape;
    const point = kernel.view(Place.point, formulation.variables);
    lagrangian.write(point, core.bounds);
    // The margins that keep the cuts valid have been taken off the squares.
    const squares = lagrangian.squares + 2 * this.roundingAt(lagrangian.pieces.x);
    if (head.index.length > 0) point[head.index[0]] = (squares - head.constant) / head.value[0];
    offs.forEach((off, k) => {
      if (off?.index.length === 1) columns[off.index[0]] = (1 - lagrangian.on[k] - off.constant) / off.value[0];
    });
    return false;
  }

  touch(columns: Float64Array): boolean {
    const x = Float64Array.from(this.members, (member) => evaluate(member, columns));
    const ratio = (k: number): number =>
      x[k] / Math.max(1e-3, 1 - (this.offs[k] ? evaluate(this.offs[k], columns) : 0));
    return this.addCut(x, ratio, columns);
  }

  /** A margin times the diagonal of the squares. */
  private roundingAt(x: Float64Array): number {
    const { gram } = this.minimiser.lagrangian;
    return gram.margin * x.reduce((sum, own, k) => sum + gram.at(k, k) * own * own, gram.at(x.length, x.length));
  }

  private add({ index, value, constant }: Expression, factor: number): void {
    for (let e = 0; e < index.length; e++) this.cut[index[e]] += factor * value[e];
    this.addConstant(factor * constant);
  }

  private addConstant(value: number): void {
    this.constant += value;
    this.magnitude += Math.abs(value);
  }

  /**
   * Adds the sum of the remainder's tangent at `x`, and each perspective's `d·x²/λ ≥ d·(2rx − r²λ)` at its ratio r. It is
   * valid whatever those are. With `columns`, only if it cuts those off. Returns whether it has been added.
   */
  private addCut(x: Float64Array, ratioOf: (k: number) => number, columns?: Float64Array): boolean {
    const { cut, members, offs } = this;
    const { calls, run } = this.core;
    const { pieces, linear, constant, diagonal } = this.minimiser.lagrangian;
    const gradient = new Float64Array(x.length);
    x.forEach((own, k) => own !== 0 && addMultiple(gradient, pieces.hessian[k], own, x.length));
    cut.fill(0);
    this.constant = this.magnitude = 0;
    this.add(this.head, 1);
    // The squares have one margin to spare, and with this one it covers the rounding of the gradient.
    this.addConstant(dot(gradient, x, x.length) / 2 + this.roundingAt(x));
    this.addConstant(-constant);
    for (let k = 0; k < x.length; k++) {
      const ratio = ratioOf(k);
      const [square, off] = [diagonal[k] * ratio * ratio, offs[k]];
      this.add(members[k], -gradient[k] - linear[k] - 2 * diagonal[k] * ratio);
      this.addConstant(square);
      if (off) this.add(off, -square);
    }
    calls.addWork(x.length * (60 + pieces.free.length));
    const side = -this.constant - cut.length * Number.EPSILON * this.magnitude;
    const isIdle = columns && !(side - dot(cut, columns, cut.length) > 0.1 * run.tolerance * this.magnitude);
    if (isIdle || !Number.isFinite(side + dot(cut, cut, cut.length))) return false;
    cut.forEach((value, j) => value !== 0 && calls.pushCutEntry(j, value));
    return calls.finishCut(side, Infinity) === 1;
  }
}
