import type { Minimisation } from '../djc/minimisation.js';
import { float64s, uint8s } from '../djc/pool.js';
import type { Rows, SparseRows } from '../djc/rows.js';

/** `Σ value·x[index] + constant`. */
export interface Definition {
  readonly index: readonly number[];
  readonly value: readonly number[];
  readonly constant: number;
}

/** A row of the constraints or the conditions, with one variable held at a value. */
export interface Condition {
  readonly rows: Rows;
  readonly row: number;
  readonly held: number;
  readonly at: number;
}

/** Rows whose sides and coefficients may be changed, and which may be dropped. */
export class Table implements Rows {
  readonly count: number;
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly dropped: Uint8Array;

  constructor(rows: Rows) {
    this.count = rows.count;
    this.start = rows.start;
    this.index = rows.index;
    this.value = float64s(rows.value);
    this.lower = float64s(rows.lower);
    this.upper = float64s(rows.upper);
    this.dropped = uint8s(rows.count);
  }
}

/** What a row can come to over a box. */
export class Range {
  least: number = 0;
  most: number = 0;
  largest: number = 0;
  /** How far rounding may have moved each end. */
  leastError: number = 0;
  mostError: number = 0;

  measure({ start, index, value }: Rows, row: number, lower: Float64Array, upper: Float64Array): this {
    let least = 0;
    let most = 0;
    let largest = 0;
    let leastSize = 0;
    let mostSize = 0;
    const end = start[row + 1];
    for (let e = start[row]; e < end; e++) {
      const a = value[e];
      const low = a * (a > 0 ? lower : upper)[index[e]];
      const high = a * (a > 0 ? upper : lower)[index[e]];
      least += low;
      most += high;
      leastSize += Math.abs(low);
      mostSize += Math.abs(high);
      if (Math.abs(a) > largest) largest = Math.abs(a);
    }
    this.least = least;
    this.most = most;
    this.largest = largest;
    this.leastError = (end - start[row]) * Number.EPSILON * leastSize;
    this.mostError = (end - start[row]) * Number.EPSILON * mostSize;
    return this;
  }
}

/** Changes to a model, which `rebuild` then carries out. */
export class Edit {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly constraints: Table;
  readonly conditions: Table;
  readonly droppedTerms: Uint8Array;
  readonly droppedDisjunctions: Uint8Array;
  /** New disjunctions, as lists of terms. */
  readonly added: Condition[][][] = [];
  /** Variables that give way to an expression in others that stay. Their bounds are for the reduction to keep. */
  readonly definitions: Map<number, Definition> = new Map();
  /** Where each variable is measured from in the new model. */
  origins: Float64Array | undefined;
  /** Each mends a restored point, where a reduction has set a variable to 0 or merged it into another. */
  readonly menders: ((x: Float64Array) => void)[] = [];
  infeasible: boolean = false;
  /** Whether the model must be rebuilt before the next reduction that looks at its structure. */
  changed: boolean = false;

  /** A row fails only when it is missed by `tolerance`, times its largest coefficient if that is below 1. */
  constructor(
    readonly model: Minimisation,
    readonly tolerance: number,
  ) {
    this.lower = float64s(model.lower);
    this.upper = float64s(model.upper);
    this.constraints = new Table(model.constraints);
    this.conditions = new Table(model.disjunctions.conditions);
    this.droppedTerms = uint8s(model.disjunctions.conditionStart.length - 1);
    this.droppedDisjunctions = uint8s(model.disjunctions.count);
  }

  drop(table: Table, row: number): void {
    table.dropped[row] = 1;
    this.changed = true;
  }

  dropTerm(term: number): void {
    this.droppedTerms[term] = 1;
    this.changed = true;
  }

  fix(variable: number, value: number): void {
    this.lower[variable] = this.upper[variable] = value;
    this.changed = true;
  }

  isBinary(variable: number): boolean {
    return this.model.integer[variable] === 1 && this.lower[variable] === 0 && this.upper[variable] === 1;
  }
}

/** Looks at a model and notes changes that keep at least one optimum. */
export type Reduction = (edit: Edit) => void;

/** 1 for each variable that is in a cone, or with `orTerm` in a condition. */
export function usedOutsideRows({ cost, cones, disjunctions }: Minimisation, orTerm: boolean): Uint8Array {
  const used = uint8s(cost.length);
  const mark = ({ index }: SparseRows): void => {
    for (let e = 0; e < index.length; e++) used[index[e]] = 1;
  };
  for (const cone of cones) mark(cone.rows);
  if (orTerm) mark(disjunctions.conditions);
  return used;
}
