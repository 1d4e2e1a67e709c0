import { RowsBuilder } from '../../djc/rows.js';
import { type Expression, addExpression } from '../../exact/cuts/expression.js';
import type { LiftedCone } from '../../exact/cuts/lifting.js';
import { type NormalCone, entriesAt } from '../../exact/cuts/normal-form.js';
import { tangent } from '../../exact/cuts/tangents.js';
import { Epigraphs } from '../cones/epigraphs.js';
import type { Margins } from '../cones/margins.js';
import type { Core } from '../core/core.js';
import { MET, Place } from '../kernel.js';

/** Work for making a tangent outside the kernel, for measuring a cone's margin, and for mending a point for each entry of the model. */
const CUT_WORK: number = 1500;
const MEASURE_WORK: number = 150;
const MEND_WORK: number = 3;

/** A node that will be split anyway gets tangents on the cones that it misses by this share of their entries. */
const ROUGH_SHARE: number = 1e-4;
/** Its rounds end with one that closes less than this share of what is left of its gap. */
const LEAST_GAIN: number = 0.2;
const ROUGH_ROUNDS: number = 5;
const ROOT_ROUNDS: number = 20;
/** A point that meets every choice is mended once that costs less than this share of the gap that counts as closed. */
const MENDING_SHARE: number = 0.02;
/** Otherwise it gets tangents on the cones that it misses by this share of the feasibility tolerance. */
const LEAF_SHARE: number = 0.05;
/** Each round about quarters the violation of each small cone, so a solve that needs more than this is stuck. */
const MOST_ROUNDS: number = 80;

/** The size below which the check of a point measures a cone's entries absolutely. */
function unitOf({ entries }: NormalCone): number {
  let largest = 0;
  for (const { value, constant } of entries) {
    for (const each of value.length > 0 ? value : [constant]) largest = Math.max(largest, Math.abs(each));
  }
  return Math.min(1, largest);
}

/** Adds the cuts by which an LP stands for the cones. They hold in every node. */
export interface Outline {
  /** Whether the point that a solve leaves is the LP's own vertex, as trials of splits and linear cuts need. */
  readonly keepsVertices: boolean;
  /** Before a node's LP is solved. */
  prepare?(): void;
  /** After so many rounds at an open node: adds cuts if more are worth it, and returns whether it has. */
  refine(rounds: number): boolean;
  /** Adds the cuts at a point of the hull's columns. */
  touch(x: Float64Array): void;
}

/** Decides how many rounds of tangents a node gets. The kernel adds them to the pool of cuts. */
export class Tangents implements Outline {
  readonly keepsVertices: boolean = true;
  private readonly epigraphs: Epigraphs;
  private last: number = -Infinity;

  constructor(
    private readonly core: Core,
    private readonly cones: readonly LiftedCone[],
    private readonly margins: Margins,
  ) {
    const { kernel, calls } = core;
    const rows = new RowsBuilder();
    const powers: number[] = [];
    const [firstAtom, firstEntry] = [[0], [0]];
    for (const { atoms } of cones) {
      for (const atom of atoms) {
        // With nothing on the right, the signs are all that there is to a cone.
        if (atom.entries.length === atom.powers?.length) continue;
        for (let k = 0; k < Math.max(3, atom.entries.length); k++) {
          const entry = atom.entries.at(k);
          if (entry) addExpression(rows, entry);
          rows.finishRow(entry?.constant ?? 0, 0);
        }
        powers.push(atom.powers?.[0] ?? 0);
        firstEntry.push(rows.count);
      }
      firstAtom.push(powers.length);
    }
    const units = kernel.putDoubles(cones.map(({ normal }) => unitOf(normal)));
    const guards = kernel.putInts(cones.map((_, k) => margins.guards[k] ?? -1));
    calls.defineCones(cones.length, kernel.putInts(firstAtom), units, guards);
    calls.defineAtoms(kernel.putRows(rows.buildAffine()), kernel.putInts(firstEntry), kernel.putDoubles(powers));
    this.epigraphs = new Epigraphs(core.model);
  }

  refine(rounds: number): boolean {
    const { kernel, calls, cutoff, formulation, bounds } = this.core;
    calls.addWork(MEASURE_WORK * this.margins.measure(kernel.view(Place.point, formulation.variables), bounds));
    const objective = calls.lpObjective();
    const gain = rounds === 0 ? Infinity : objective - this.last;
    this.last = objective;
    if (calls.findSplits(MET) === 0) return this.refineLeaf(rounds);
    const isWorthIt =
      calls.level() === 0 ? rounds < ROOT_ROUNDS : rounds < ROUGH_ROUNDS && gain >= LEAST_GAIN * (cutoff - objective);
    return isWorthIt && calls.separateCones(ROUGH_SHARE) > 0;
  }

  touch(x: Float64Array): void {
    for (const { normal, atoms, split } of this.cones) {
      this.add(split(entriesAt(normal, x)).flatMap((values, k) => tangent(atoms[k], values) ?? []));
    }
  }

  /** The last round leaves a mended point. */
  private refineLeaf(rounds: number): boolean {
    const { kernel, calls, goal, run, formulation, size } = this.core;
    const price = this.epigraphs.mend(kernel.view(Place.point, formulation.variables));
    calls.addWork(MEND_WORK * size);
    if (rounds >= MOST_ROUNDS || price <= MENDING_SHARE * goal.allowance) return false;
    return calls.separateCones(LEAF_SHARE * run.tolerance) > 0;
  }

  private add(cuts: readonly Expression[]): void {
    const { calls } = this.core;
    for (const { index, value, constant } of cuts) {
      const sums = new Map<number, number>();
      index.forEach((j, e) => sums.set(j, (sums.get(j) ?? 0) + value[e]));
      for (const [j, sum] of sums) if (sum !== 0) calls.pushCutEntry(j, sum);
      calls.finishCut(-constant - 1e-14 * Math.abs(constant), Infinity);
    }
    calls.addWork(CUT_WORK * cuts.length);
  }
}
