import type { ProblemBuilder } from '../builder.js';
import type { Cone } from '../problem.js';
import { addLinear, type Affine, type Linear, plus, rangeOf, scaled, single, toAffineRows } from './linear.js';

/** A cone whose rows are still lists. */
export interface Conic extends Omit<Cone, 'rows'> {
  readonly members: readonly Affine[];
}

export interface Condition extends Linear {
  readonly lower: number;
  readonly upper: number;
}

export interface ConicTerm {
  readonly conditions: readonly Condition[];
  readonly cones: readonly Conic[];
}

/**
 * Each auxiliary is set in every term, so a disjunction grows with its terms times those that have auxiliaries of
 * their own. Past this product terms share them, which keeps the model and weakens its hull.
 */
const MOST_PAIRS: number = 1024;

export function addConic(builder: ProblemBuilder, { members, ...cone }: Conic): void {
  builder.addCone({ ...cone, rows: toAffineRows(members) });
}

/**
 * Writes the terms of one disjunction with linear conditions alone. `Ax + b ∈ K` in a term becomes one global cone
 * `z ∈ K`, with `z = Ax + b` in that term and `z = 0` in the others. The hull of that is the conic hull `Avₖ + bλₖ ∈ K`
 * (Ben-Tal and Nemirovski 2001), and it needs no bounds.
 */
export class TermWriter {
  private readonly builder: ProblemBuilder;
  private readonly terms: readonly ConicTerm[];
  private readonly addAuxiliary: (stem: string) => number;
  /** Each auxiliary's value in the terms where it is not 0. */
  private readonly auxiliaries: Map<number, Map<number, Affine>> = new Map();
  /** For each term, the values of the variables that it fixes. */
  private readonly fixings: readonly ReadonlyMap<number, number>[];
  /** For each variable, the number of terms that fix it at 0. */
  private readonly zeros: Map<number, number> = new Map();
  private readonly switches: Affine[] = [];

  /** `addAuxiliary` makes a variable that is fixed at 0. */
  constructor(builder: ProblemBuilder, terms: readonly ConicTerm[], addAuxiliary: (stem: string) => number) {
    this.builder = builder;
    this.terms = terms;
    this.addAuxiliary = addAuxiliary;
    this.fixings = terms.map((term) => this.fixedBy(term));
    for (const fixing of this.fixings) {
      for (const [column, value] of fixing) if (value === 0) this.zeros.set(column, (this.zeros.get(column) ?? 0) + 1);
    }
  }

  write(): void {
    const { builder, terms } = this;
    const conic = [...terms.keys()].filter((t) => terms[t].cones.length > 0);
    const groups = Math.ceil(MOST_PAIRS / terms.length);
    if (conic.length > groups) this.addShared(conic, groups);
    else for (const t of conic) for (const cone of terms[t].cones) this.addOwn(t, cone);
    terms.forEach(({ conditions }, t) => {
      for (const condition of conditions) {
        addLinear(builder.conditions, condition);
        builder.conditions.finishRow(condition.lower, condition.upper);
      }
      for (const [column, values] of this.auxiliaries) {
        const value = values.get(t);
        builder.conditions.add(column, 1);
        if (value) addLinear(builder.conditions, value, -1);
        builder.conditions.finishRow(value?.constant ?? 0, value?.constant ?? 0);
      }
      builder.finishTerm();
    });
  }

  /** A row whose variables are 0 in every other term needs no auxiliary: its constant is switched, and that is all. */
  private addOwn(t: number, cone: Conic): void {
    const ranges = rangesIn(cone, this.builder);
    const members = cone.members.map((member, i) => {
      if (member.columns.every((column) => this.isZeroElsewhere(column, t))) {
        const { constant } = member;
        return constant === 0 ? member : plus({ ...member, constant: 0 }, scaled(this.switchOf(t), constant));
      }
      return single(this.assign(this.addAuxiliary('_cone'), t, member, ranges[i]));
    });
    addConic(this.builder, { ...cone, members });
  }

  /** Within a group of terms, the first cones of each type and size are one, and so are the second, and so on. */
  private addShared(conic: readonly number[], groups: number): void {
    const slots = new Map<string, number[]>();
    conic.forEach((t, position) => {
      const seen = new Map<string, number>();
      for (const cone of this.terms[t].cones) {
        const kind = `${position % groups} ${cone.type} ${cone.members.length} ${cone.weights}`;
        seen.set(kind, (seen.get(kind) ?? 0) + 1);
        const key = `${kind} ${seen.get(kind)}`;
        let columns = slots.get(key);
        if (!columns) {
          slots.set(key, (columns = cone.members.map(() => this.addAuxiliary('_cone'))));
          addConic(this.builder, { ...cone, name: undefined, members: columns.map((column) => single(column)) });
        }
        rangesIn(cone, this.builder).forEach((range, i) => this.assign(columns[i], t, cone.members[i], range));
      }
    });
  }

  private assign(column: number, t: number, value: Affine, [least, most]: readonly number[]): number {
    const { lower, upper } = this.builder;
    lower[column] = Math.min(lower[column], least);
    upper[column] = Math.max(upper[column], most);
    this.auxiliaries.set(column, (this.auxiliaries.get(column) ?? new Map<number, Affine>()).set(t, value));
    return column;
  }

  /** What is 1 in term t and 0 in the others. The model often has such a variable, or its complement. */
  private switchOf(t: number): Affine {
    return (this.switches[t] ??= this.ownSwitch(t) ?? this.newSwitch(t));
  }

  private ownSwitch(t: number): Affine | undefined {
    const other = this.terms.length === 2 ? this.fixings[1 - t] : undefined;
    for (const [column, value] of this.fixings[t]) {
      if (value === 1 && this.isZeroElsewhere(column, t)) return single(column);
      if (value === 0 && other?.get(column) === 1) return { ...single(column, -1), constant: 1 };
    }
    return undefined;
  }

  private newSwitch(t: number): Affine {
    return single(this.assign(this.addAuxiliary('_on'), t, { columns: [], values: [], constant: 1 }, [0, 1]));
  }

  private isZeroElsewhere(column: number, t: number): boolean {
    return (this.zeros.get(column) ?? 0) - Number(this.fixings[t].get(column) === 0) === this.terms.length - 1;
  }

  private fixedBy({ conditions }: ConicTerm): Map<number, number> {
    const fixing = new Map<number, number>();
    for (const { columns, values, lower, upper } of conditions) {
      if (columns.length !== 1 || values[0] === 0) continue;
      const sides = [lower / values[0], upper / values[0]];
      const least = Math.max(sides[values[0] > 0 ? 0 : 1], this.builder.lower[columns[0]]);
      const most = Math.min(sides[values[0] > 0 ? 1 : 0], this.builder.upper[columns[0]]);
      if (least === most) fixing.set(columns[0], least);
    }
    return fixing;
  }
}

/** The range of each member that follows from the variables' bounds and from the cone itself. */
function rangesIn({ type, weights, members }: Conic, builder: ProblemBuilder): [number, number][] {
  const ranges = members.map((member) => rangeOf(member, builder));
  const signed = {
    quadratic: 1,
    rotatedQuadratic: 2,
    exponential: 2,
    dualExponential: 1,
    power: weights?.length ?? 0,
    dualPower: weights?.length ?? 0,
    geometricMean: members.length - 1,
    dualGeometricMean: members.length - 1,
  }[type];
  const reach = type === 'quadratic' ? Math.max(0, ranges[0][1]) : Infinity;
  return ranges.map(([least, most], i) =>
    i < signed ? [Math.max(0, least), most] : [Math.max(least, -reach), Math.min(most, reach)],
  );
}
