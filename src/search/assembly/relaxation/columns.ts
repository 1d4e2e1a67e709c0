// The LP's columns, and how their bounds follow from the domain. Unscaled space.
import { setBounds } from '../../../simplex/assembly/changes';
import { F64s, I32s, Meter, U8s, unset, vec } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { Domain, isAllowed, isSet, setValue } from '../core/domain';
import { Model, Rows } from '../core/model';
import { Point } from '../core/point';

export class Columns {
  static count: i32 = 0;
  static cost: F64s = unset<F64s>();
  static offset: f64 = 0;
  /** The first columns are variables and switches; these are their numbers. */
  static keptCount: i32 = 0;
  static kept: I32s = unset<I32s>();
  /** For any other column, the terms that it belongs to. It is 0 once they are all excluded. */
  static owners: Rows = unset<Rows>();
  /** For a column that is 1 once a term is chosen, that term; otherwise −1. */
  static chosenBy: I32s = unset<I32s>();
  /** The bounds that the hull was built with. */
  static widestLower: F64s = unset<F64s>();
  static widestUpper: F64s = unset<F64s>();
  /** The bounds at the present node. */
  static lower: F64s = unset<F64s>();
  static upper: F64s = unset<F64s>();
  static x: F64s = unset<F64s>();
  /** `x = scale·x̃` and `cost·x = objectiveScale·(c̃·x̃)`, where a tilde marks the simplex method's space. */
  static scale: F64s = unset<F64s>();
  static objectiveScale: f64 = 1;

  /** Each variable, and each term's λ, in terms of columns. */
  static expression: Rows = unset<Rows>();
  static weight: Rows = unset<Rows>();
  static termColumns: Rows = unset<Rows>();
  /** By term: how its disjunction is written, as one of the two constants below or 0. */
  static form: U8s = unset<U8s>();
  static hasLoose: bool = false;
}

export const BY_END_POINTS: u8 = 1;
export const LOOSE: u8 = 2;

export function createColumns(): void {
  Columns.lower = vec<f64>(Columns.count);
  Columns.upper = vec<f64>(Columns.count);
  Columns.x = vec<f64>(Columns.count);
  Columns.scale = vec<f64>(Columns.count);
}

export function isWhole(column: i32): bool {
  return column < Columns.keptCount && Model.whole[Columns.kept[column]] !== 0;
}

/** A bound on side `2·column` or `2·column + 1` that holds in every node. */
export function rootBound(side: i32): f64 {
  const column = side >> 1;
  if (column < Columns.keptCount) return Domain.root[2 * Columns.kept[column] + (side & 1)];
  return side & 1 ? -Columns.widestUpper[column] : Columns.widestLower[column];
}

/** Sets `lower` and `upper` from the domain. */
export function readBox(): void {
  const bounds = Domain.bounds;
  const lower = Columns.lower;
  const upper = Columns.upper;
  const owners = Columns.owners;
  for (let j = 0; j < Columns.keptCount; j++) {
    const v = Columns.kept[j];
    // Bounds that rows imply for continuous variables would only make the LP degenerate.
    const own = Model.whole[v] ? bounds : Domain.root;
    lower[j] = own[2 * v];
    upper[j] = -own[2 * v + 1];
  }
  for (let j = Columns.keptCount; j < Columns.count; j++) {
    const end = owners.start[j + 1];
    let e = owners.start[j];
    const chooser = Columns.chosenBy[j];
    let open = e === end;
    for (; e < end && !open; e++) open = isAllowed(owners.index[e]);
    lower[j] = chooser >= 0 ? <f64>isSet(Model.termSide[chooser]) : open ? Columns.widestLower[j] : 0;
    upper[j] = open ? Columns.widestUpper[j] : 0;
  }
  Meter.work += 6 * Columns.count;
}

export function sendBox(): void {
  readBox();
  for (let j = 0; j < Columns.count; j++) {
    const scale = Columns.scale[j];
    if (Columns.lower[j] === Lp.givenLower[j] * scale && Columns.upper[j] === Lp.givenUpper[j] * scale) continue;
    setBounds(j, Columns.lower[j] / scale, Columns.upper[j] / scale);
    Meter.work += 20;
  }
}

/** Stores the facts that give a column's side its bound in the box. */
export function blameColumn(side: i32): void {
  const column = side >> 1;
  const stored = Domain.stored;
  if (column < Columns.keptCount) {
    stored.push(2 * Columns.kept[column] + (side & 1), side & 1 ? -Columns.upper[column] : Columns.lower[column]);
  } else if (Columns.chosenBy[column] >= 0) {
    const chosen = Model.termSide[Columns.chosenBy[column]];
    stored.push(chosen, setValue(chosen));
  } else {
    for (let e = Columns.owners.start[column]; e < Columns.owners.start[column + 1]; e++) {
      const excluded = Model.termSide[Columns.owners.index[e]] ^ 1;
      stored.push(excluded, setValue(excluded));
    }
  }
}

/** Moves a value into its column's box. What is no number goes to the bound nearest 0. */
export function setColumn(j: i32, value: f64): void {
  const own = abs(value) < Infinity ? value : 0;
  Columns.x[j] = own < Columns.lower[j] ? Columns.lower[j] : own > Columns.upper[j] ? Columns.upper[j] : own;
}

/** Sets `Point.values` from `x`, and returns the objective there. */
export function readPoint(): f64 {
  const expression = Columns.expression;
  let objective = Columns.offset;
  for (let j = 0; j < Model.variables; j++) Point.values[j] = expression.lower[j] + expression.dot(j, Columns.x);
  for (let j = 0; j < Columns.count; j++) objective += Columns.cost[j] * Columns.x[j];
  Meter.work += 5 * Model.variables + Columns.count;
  return objective;
}
