// A cone inside a term comes as a cone on auxiliaries, which that term defines and the others hold at 0. Its hull copies
// every variable for every term, and says nearly nothing where many disjunctions share those. There the cone is put back
// on the variables themselves, widened by a margin that only its term holds at 0.
import { type Minimisation, closestTerm } from '../djc/minimisation.js';
import type { Cone } from '../djc/problem.js';
import { type AffineRows, type Rows, RowsBuilder, activity } from '../djc/rows.js';
import type { Reduced } from './rebuild.js';

/** Each variable of such a disjunction is in at least this many. */
const CROWD: number = 3;
/** Widening by this many times the length of its entries puts any point in any cone. */
const WIDEST: number = 4;
/** Beyond this, a margin would cost the cone's other entries their digits. */
const LARGEST_MARGIN: number = 1e7;

/** An auxiliary is 0 but in one term, where the condition `row` defines it. */
interface Auxiliary {
  readonly disjunction: number;
  readonly term: number;
  readonly row: number;
}

/** For each entry, how a margin moves it into the cone. */
function inward({ type, rows, weights }: Cone): number[] {
  if (type === 'exponential' || type === 'dualExponential') return [1, 1, -1];
  const left = type === 'quadratic' ? 1 : type === 'rotatedQuadratic' ? 2 : (weights?.length ?? rows.count - 1);
  return Array.from({ length: rows.count }, (_, i) => Number(i < left));
}

/** The variables that might be auxiliaries: those with one equation in each term of one disjunction, and no other use. */
function findAuxiliaries({
  cost,
  integer,
  lower,
  upper,
  constraints,
  disjunctions,
  cones,
}: Minimisation): Map<number, Auxiliary> {
  const { count, termStart, conditionStart, conditions } = disjunctions;
  const uses = new Map<number, Auxiliary[]>();
  for (const { rows } of cones) {
    for (const j of rows.index) if (cost[j] === 0 && !integer[j] && lower[j] <= 0 && upper[j] >= 0) uses.set(j, []);
  }
  for (const j of constraints.index) uses.delete(j);
  for (let disjunction = 0; disjunction < count; disjunction++) {
    for (let term = termStart[disjunction]; term < termStart[disjunction + 1]; term++) {
      for (let row = conditionStart[term]; row < conditionStart[term + 1]; row++) {
        for (let e = conditions.start[row]; e < conditions.start[row + 1]; e++) {
          const defines = e === conditions.start[row] && conditions.value[e] === 1;
          if (defines && conditions.lower[row] === conditions.upper[row])
            uses.get(conditions.index[e])?.push({ disjunction, term, row });
          else uses.delete(conditions.index[e]);
        }
      }
    }
  }
  const found = new Map<number, Auxiliary>();
  for (const [j, all] of uses) {
    const d = all[0]?.disjunction;
    const isInEach =
      all.length === termStart[d + 1] - termStart[d] && all.every(({ term }, k) => term === termStart[d] + k);
    const own = all.filter(
      ({ row }) => conditions.lower[row] !== 0 || conditions.start[row + 1] > conditions.start[row] + 1,
    );
    if (isInEach && own.length === 1) found.set(j, own[0]);
  }
  return found;
}

class Loosening {
  private readonly auxiliaries: Map<number, Auxiliary>;
  /** By term: its cones on the model's own variables, and the widest margin that they need. */
  private readonly terms: Map<number, { cones: Cone[]; reach: number }> = new Map();
  private readonly replaced: Set<Cone> = new Set();

  constructor(
    private readonly model: Minimisation,
    private readonly outline: (cone: Cone) => Rows,
  ) {
    this.auxiliaries = findAuxiliaries(model);
  }

  run(): Reduced | undefined {
    const { model, auxiliaries, terms } = this;
    const refused = this.uncrowded();
    const owned = model.cones.flatMap((cone) => {
      const owners = Array.from(cone.rows.index, (j) => auxiliaries.get(j));
      const isOwned = owners.length > 0 && owners.every((owner) => owner && owner.term === owners[0]?.term);
      const own =
        isOwned && cone.rows.constant.every((c) => c === 0)
          ? { ...cone, rows: this.substituted(cone.rows) }
          : undefined;
      const reach = own ? WIDEST * this.length(own.rows) : Infinity;
      if (own && reach < LARGEST_MARGIN) return [{ cone, own, reach, ...owners[0]! }];
      for (const owner of owners) if (owner) refused.add(owner.disjunction);
      return [];
    });
    for (const [j, { disjunction }] of auxiliaries) if (refused.has(disjunction)) auxiliaries.delete(j);
    for (const { cone, own, reach, term, disjunction } of owned) {
      if (refused.has(disjunction)) continue;
      const before = terms.get(term);
      terms.set(term, { cones: [...(before?.cones ?? []), own], reach: Math.max(reach, before?.reach ?? 0) });
      this.replaced.add(cone);
    }
    return terms.size > 0 ? this.write() : undefined;
  }

  private uncrowded(): Set<number> {
    const { count, termStart, conditionStart, conditions } = this.model.disjunctions;
    const owners = new Int32Array(this.model.cost.length);
    const variables = Array.from({ length: count }, (_, d) => {
      const [first, end] = [d, d + 1].map((k) => conditions.start[conditionStart[termStart[k]]]);
      const own = [...new Set(conditions.index.subarray(first, end))].filter((j) => !this.auxiliaries.has(j));
      for (const j of own) owners[j]++;
      return own;
    });
    return new Set([...variables.keys()].filter((d) => variables[d].some((j) => owners[j] < CROWD)));
  }

  /** Adds a multiple of an auxiliary's definition to the open row, and returns its constant. */
  private addDefinition(target: RowsBuilder, j: number, factor: number): number {
    const { start, index, value, lower } = this.model.disjunctions.conditions;
    const { row } = this.auxiliaries.get(j)!;
    for (let e = start[row] + 1; e < start[row + 1]; e++) target.add(index[e], -factor * value[e]);
    return factor * lower[row];
  }

  private substituted({ count, start, index, value }: AffineRows): AffineRows {
    const rows = new RowsBuilder();
    for (let i = 0; i < count; i++) {
      let constant = 0;
      for (let e = start[i]; e < start[i + 1]; e++) constant += this.addDefinition(rows, index[e], value[e]);
      rows.finishRow(constant, constant);
    }
    return rows.buildAffine();
  }

  /** The greatest length of the rows' values within the bounds. */
  private length({ count, start, index, value, constant }: AffineRows): number {
    const { lower, upper } = this.model;
    let squares = 0;
    for (let i = 0; i < count; i++) {
      let [least, most] = [constant[i], constant[i]];
      for (let e = start[i]; e < start[i + 1]; e++) {
        least += value[e] * (value[e] > 0 ? lower : upper)[index[e]];
        most += value[e] * (value[e] > 0 ? upper : lower)[index[e]];
      }
      squares += Math.max(-least, most) ** 2;
    }
    return Math.sqrt(squares);
  }

  /** A margin is the negative of a variable, since an LP leaves a variable that costs nothing at its lower bound. */
  private write(): Reduced {
    const { model, auxiliaries, terms } = this;
    const { conditions: old, conditionStart: oldStart } = model.disjunctions;
    const size = model.cost.length;
    const margins = new Map([...terms.keys()].map((term, k) => [term, size + k]));
    const conditions = new RowsBuilder();
    const conditionStart = new Int32Array(oldStart.length);
    const cones = model.cones.filter((cone) => !this.replaced.has(cone));
    for (let term = 0; term + 1 < oldStart.length; term++) {
      for (let row = oldStart[term]; row < oldStart[term + 1]; row++) {
        const j = old.start[row] < old.start[row + 1] ? old.index[old.start[row]] : -1;
        if (!auxiliaries.has(j)) conditions.copyRow(old, row);
        else if (auxiliaries.get(j)!.row === row) {
          const constant = this.addDefinition(conditions, j, 1);
          conditions.finishRow(model.lower[j] - constant, model.upper[j] - constant);
        }
      }
      const margin = margins.get(term);
      for (const cone of terms.get(term)?.cones ?? []) {
        cones.push(widened(cone, margin!));
        const cuts = this.outline(cone);
        for (let i = 0; i < cuts.count; i++) conditions.copyRow(cuts, i);
      }
      if (margin !== undefined) {
        conditions.add(margin, 1);
        conditions.finishRow(0, Infinity);
      }
      conditionStart[term + 1] = conditions.count;
    }
    const extended = (values: ArrayLike<number>): Float64Array => {
      const all = new Float64Array(size + terms.size);
      all.set(values);
      return all;
    };
    const [lower, upper] = [extended(model.lower), extended(model.upper)];
    for (const j of auxiliaries.keys()) lower[j] = upper[j] = 0;
    for (const [term, { reach }] of terms) lower[margins.get(term)!] = -reach;
    const disjunctions = { ...model.disjunctions, conditionStart, conditions: conditions.build() };
    return {
      model: {
        ...model,
        lower,
        upper,
        cost: extended(model.cost),
        integer: Uint8Array.from(extended(model.integer)),
        disjunctions,
        cones,
      },
      restore(x) {
        const full = x.slice(0, size);
        const chosen = new Map<number, number>();
        for (const [j, { disjunction, term, row }] of auxiliaries) {
          if (!chosen.has(disjunction)) chosen.set(disjunction, closestTerm(disjunctions, disjunction, x));
          if (chosen.get(disjunction) === term) full[j] = old.lower[row] - activity(old, row, x);
        }
        return full;
      },
      project(x) {
        const own = extended(x);
        for (const j of auxiliaries.keys()) own[j] = 0;
        for (const { disjunction, term } of auxiliaries.values()) {
          const margin = margins.get(term)!;
          if (closestTerm(model.disjunctions, disjunction, x) !== term) own[margin] = lower[margin];
        }
        return own;
      },
    };
  }
}

function widened(cone: Cone, margin: number): Cone {
  const rows = new RowsBuilder();
  inward(cone).forEach((factor, i) => {
    rows.addRow(cone.rows, i);
    rows.add(margin, -factor);
    rows.finishRow(cone.rows.constant[i], 0);
  });
  return { ...cone, rows: rows.buildAffine() };
}

/** Undefined if the model has no such cone. `outline` gives rows that hold on a cone, which its term gets as well. */
export function loosenCones(model: Minimisation, outline: (cone: Cone) => Rows): Reduced | undefined {
  return model.cones.length > 0 && model.disjunctions.count >= CROWD ? new Loosening(model, outline).run() : undefined;
}
