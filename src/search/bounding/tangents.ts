import { type Expression, evaluate, magnitude } from '../../exact/cuts/expression.js';
import type { LiftedCone } from '../../exact/cuts/lifting.js';
import { type NormalCone, entriesAt } from '../../exact/cuts/normal-form.js';
import { tangent } from '../../exact/cuts/tangents.js';
import type { Core } from '../core/core.js';
import { MET, Place } from '../kernel.js';

/** Work for looking at one small cone, and for making its tangent. */
const LOOK_WORK: number = 60;
const CUT_WORK: number = 1500;

/** A node that will be split anyway gets this many rounds of tangents, on cones that it misses by this share. */
const ROUGH_ROUNDS: number = 2;
const ROOT_ROUNDS: number = 20;
const ROUGH_SHARE: number = 1e-4;
/** Each round about quarters the violation of each small cone, so a solve that needs more than this is stuck. */
const MOST_ROUNDS: number = 80;

/** By how much the values of its entries miss a cone, in the size of its norm. */
function shortfall({ entries, powers }: NormalCone, x: Float64Array): number {
  if (!powers) {
    const [a, b, c] = entriesAt({ entries }, x);
    return b > 0 ? (a > 0 ? c - b * Math.log(a / b) : b) / (1 + Math.abs(c / b)) : c;
  }
  let mean = 1;
  let squares = 0;
  for (let k = 0; k < entries.length; k++) {
    const value = evaluate(entries[k], x);
    if (k >= powers.length) squares += value * value;
    else mean *= powers[k] === 0.5 ? Math.sqrt(Math.max(0, value)) : Math.max(0, value) ** powers[k];
  }
  return Math.sqrt(squares) - mean;
}

/** Adds tangents of the cones to the pool of cuts. They hold in every node. */
export class Tangents {
  constructor(
    private readonly core: Core,
    private readonly cones: readonly LiftedCone[],
    private readonly columns: number,
  ) {}

  /** After so many rounds at an open node: adds tangents if more are worth it, and returns whether it has. */
  refine(rounds: number): boolean {
    const { calls, run } = this.core;
    const isLeaf = calls.findSplits(MET) === 0;
    if (rounds >= (isLeaf ? MOST_ROUNDS : calls.level() === 0 ? ROOT_ROUNDS : ROUGH_ROUNDS)) return false;
    return this.separate(isLeaf ? 0.1 * run.tolerance : ROUGH_SHARE) > 0;
  }

  /** Cuts off the LP's solution from each cone that it misses by more than this share. Returns how many cuts it has made. */
  private separate(share: number): number {
    const x = this.core.kernel.view(Place.columns, this.columns);
    const cuts: Expression[] = [];
    let looks = 0;
    for (const { normal, atoms } of this.cones) {
      const size = normal.entries.reduce((most, entry) => Math.max(most, Math.abs(evaluate(entry, x))), 0);
      const missed = shortfall(normal, x);
      looks += atoms.length;
      if (!(missed > share * size)) continue;
      const found = atoms.map((atom) => (shortfall(atom, x) > 0 ? tangent(atom, entriesAt(atom, x)) : undefined));
      const depths = found.map((cut) => (cut ? -evaluate(cut, x) : 0));
      // Small cones that are missed by far less than the worst are left for a later round.
      const least = 0.01 * depths.reduce((most, depth) => Math.max(most, depth), 0);
      found.forEach((cut, k) => cut && depths[k] > Math.max(least, 1e-13 * magnitude(cut, x)) && cuts.push(cut));
    }
    this.core.calls.addWork(LOOK_WORK * looks);
    return this.add(cuts);
  }

  /** Adds the tangents at a point of the cones' own columns. */
  touch(x: Float64Array): void {
    for (const { normal, atoms, split } of this.cones) {
      this.add(split(entriesAt(normal, x)).flatMap((values, k) => tangent(atoms[k], values) ?? []));
    }
  }

  private add(cuts: readonly Expression[]): number {
    const { calls } = this.core;
    let added = 0;
    for (const { index, value, constant } of cuts) {
      const sums = new Map<number, number>();
      index.forEach((j, e) => sums.set(j, (sums.get(j) ?? 0) + value[e]));
      for (const [j, sum] of sums) if (sum !== 0) calls.pushCutEntry(j, sum);
      added += calls.finishCut(-constant - 1e-14 * Math.abs(constant), Infinity);
    }
    calls.addWork(CUT_WORK * cuts.length);
    return added;
  }
}
