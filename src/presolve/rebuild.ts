import type { Minimisation } from '../djc/minimisation.js';
import { PackedRows } from '../djc/packed-rows.js';
import { POOLED, float64s, int32s, uint8s } from '../djc/pool.js';
import type { Cone } from '../djc/problem.js';
import { RowsBuilder } from '../djc/rows.js';
import type { Rows, SparseRows } from '../djc/rows.js';
import { Sum } from '../djc/sum.js';
import type { Edit } from './edit.js';

/** A smaller model, and the ways between its points and those of the model that it came from. */
export interface Reduced {
  readonly model: Minimisation;
  restore(x: Float64Array): Float64Array;
  /** Only a guide: a merged variable is not summed. */
  project(x: Float64Array): Float64Array;
}

/** Below this size, the rounding of a sum of constants is far inside every tolerance. */
const SMALL: number = 1e4;
/** The same for a side, whose rounding no term of the objective may bear out. */
const SMALL_SIDE: number = 100;
/** The relative error of a division, a product and a sum. */
const SUBSTITUTION_ERROR: number = 2 * Number.EPSILON;

/** Whether a quotient has so few binary digits that it must be exact. */
const isShort = (value: number): boolean => Math.fround(value) === value;
const isSmall = (side: number): boolean => Math.abs(side) < SMALL_SIDE || Math.abs(side) === Infinity;

type Target = RowsBuilder | PackedRows;

/** Where rows that come from these go. Without definitions or new disjunctions, rows only shrink. */
function targetFor({ definitions, added }: Edit, sources: readonly Rows[]): Target {
  if (definitions.size > 0 || added.length > 0) return new RowsBuilder();
  let [rows, entries] = [0, 0];
  for (const { count, index } of sources) {
    rows += count;
    entries += index.length;
  }
  return new PackedRows(rows, entries);
}

/** Writes rows of the old model over the variables that stay. */
class Writer {
  /** Each old variable's new number, or −1. */
  readonly column: Int32Array;
  readonly kept: number[] = [];
  /** Each old variable's value where every new one is 0. */
  readonly base: Float64Array;

  constructor(private readonly edit: Edit) {
    const { lower, upper, definitions, origins } = edit;
    this.column = int32s(lower.length).fill(-1);
    this.base = float64s(origins ?? lower.length);
    for (const j of definitions.keys()) this.column[j] = -2;
    for (let j = 0; j < lower.length; j++) {
      if (this.column[j] === -2) this.base[j] = definitions.get(j)!.constant;
      else if (lower[j] === upper[j]) this.base[j] = lower[j];
      else this.column[j] = this.kept.push(j) - 1;
    }
    for (const [j, { index, value }] of definitions) index.forEach((k, e) => (this.base[j] += value[e] * this.base[k]));
  }

  add(target: Pick<RowsBuilder, 'add'>, j: number, factor: number): void {
    const { column } = this;
    if (column[j] >= 0) target.add(column[j], factor);
    else if (column[j] === -2) {
      const { index, value } = this.edit.definitions.get(j)!;
      for (let e = 0; e < index.length; e++) if (column[index[e]] >= 0) target.add(column[index[e]], factor * value[e]);
    }
  }

  /** `side − a·base`, rounded once however much cancels, and with `outward` in that direction. */
  private shifted(rows: SparseRows, row: number, side: number, outward: number = 0): number {
    if (!Number.isFinite(side)) return side;
    return 0 - new Sum().add(-side).addRow(rows, row, this.base).roundedToward(-outward);
  }

  /** How large a row's terms can be where a definition or a fixed value has been rounded, as by a division by 3. */
  private roundedTerms({ start, index, value }: Rows, row: number): number {
    const { definitions, lower, upper } = this.edit;
    let size = 0;
    for (let e = start[row]; e < start[row + 1]; e++) {
      const j = index[e];
      const at = this.base[j];
      // A fixed value has had only the one division.
      if (this.column[j] === -1 && !Number.isInteger(at) && !isShort(at)) size += Math.abs(value[e] * at) / 4;
      const definition = this.column[j] === -2 && value[e] !== 0 ? definitions.get(j) : undefined;
      if (!definition || (isShort(definition.constant) && definition.value.every(isShort))) continue;
      size += Math.abs(value[e]) * (Math.max(-lower[j], upper[j]) + Math.abs(definition.constant));
    }
    return size;
  }

  row(target: Target, rows: Rows, row: number): void {
    const { base } = this;
    const { index, value } = rows;
    let constant = 0;
    let size = 0;
    for (let e = rows.start[row], end = rows.start[row + 1]; e < end; e++) {
      this.add(target, index[e], value[e]);
      constant += value[e] * base[index[e]];
      size += Math.abs(value[e] * base[index[e]]);
    }
    const [lower, upper] = [rows.lower[row], rows.upper[row]];
    const outward = Number(lower < upper);
    // A big-M side is rounded by much, and that shows once its switch is fixed.
    const isPlain = size === 0 || (size < SMALL && isSmall(lower) && isSmall(upper));
    let low = isPlain ? lower - constant : this.shifted(rows, row, lower, -outward);
    let high = isPlain ? upper - constant : this.shifted(rows, row, upper, outward);
    if (outward && (this.edit.definitions.size > 0 || !isPlain)) {
      const rounded = this.roundedTerms(rows, row);
      low -= SUBSTITUTION_ERROR * Math.min(rounded, size + Math.abs(lower));
      high += SUBSTITUTION_ERROR * Math.min(rounded, size + Math.abs(upper));
    }
    target.finishRow(low, high);
  }

  /** The same with one variable held at a value. */
  rowWith(target: Target, rows: Rows, row: number, held: number, at: number): void {
    const [column, base] = [this.column[held], this.base[held]];
    this.column[held] = -1;
    this.base[held] = at;
    this.row(target, rows, row);
    this.column[held] = column;
    this.base[held] = base;
  }

  cone(cone: Cone): Cone {
    const { rows } = cone;
    const target = new RowsBuilder();
    for (let i = 0; i < rows.count; i++) {
      for (let e = rows.start[i]; e < rows.start[i + 1]; e++) this.add(target, rows.index[e], rows.value[e]);
      target.finishRow(0 - this.shifted(rows, i, -rows.constant[i]), 0);
    }
    return { ...cone, rows: target.buildAffine(POOLED) };
  }
}

/** A disjunction with one term left becomes constraints. */
function writeDisjunctions(edit: Edit, writer: Writer, constraints: Target): Minimisation['disjunctions'] {
  const { disjunctions } = edit.model;
  const conditions = targetFor(edit, [disjunctions.conditions]);
  const termStart = [0];
  const conditionStart = [0];
  for (let d = 0; d < disjunctions.count; d++) {
    if (edit.droppedDisjunctions[d]) continue;
    const [first, end] = [disjunctions.termStart[d], disjunctions.termStart[d + 1]];
    let left = 0;
    for (let t = first; t < end; t++) left += 1 - edit.droppedTerms[t];
    for (let t = first; t < end; t++) {
      if (edit.droppedTerms[t]) continue;
      for (let i = disjunctions.conditionStart[t]; i < disjunctions.conditionStart[t + 1]; i++) {
        if (!edit.conditions.dropped[i]) writer.row(left === 1 ? constraints : conditions, edit.conditions, i);
      }
      if (left > 1) conditionStart.push(conditions.count);
    }
    if (left !== 1) termStart.push(conditionStart.length - 1);
  }
  for (const terms of edit.added) {
    for (const term of terms) {
      for (const { rows, row, held, at } of term) writer.rowWith(conditions, rows, row, held, at);
      conditionStart.push(conditions.count);
    }
    termStart.push(conditionStart.length - 1);
  }
  return {
    count: termStart.length - 1,
    termStart: int32s(termStart),
    conditionStart: int32s(conditionStart),
    conditions: conditions.build(POOLED),
  };
}

/** `origin + step`. Where that must be rounded, it goes the way that the cost prefers, so that it is not above the bound. */
function moved(origin: number, step: number, cost: number): number {
  const sum = origin + step;
  if (Math.abs(origin) < SMALL || !(cost * (sum - origin - step) > 0)) return sum;
  return sum - Math.sign(cost) * 0.75 * Number.EPSILON * Math.abs(sum);
}

/** Carries out an edit. */
export function rebuild(edit: Edit): Reduced {
  const { model: old, definitions, menders } = edit;
  const writer = new Writer(edit);
  const { kept, base } = writer;
  const [lower, upper, cost] = [float64s(kept.length), float64s(kept.length), float64s(kept.length)];
  const integer = uint8s(kept.length);
  kept.forEach((j, k) => {
    lower[k] = edit.lower[j] - base[j];
    upper[k] = edit.upper[j] - base[j];
    integer[k] = old.integer[j];
  });
  const offset = new Sum().add(old.offset);
  const costs = { add: (k: number, value: number): void => void (cost[k] += value) };
  for (let j = 0; j < base.length; j++) {
    if (old.cost[j] === 0) continue;
    writer.add(costs, j, old.cost[j]);
    if (base[j] !== 0) offset.addProduct(old.cost[j], base[j]);
  }
  const rows = targetFor(edit, [old.constraints, old.disjunctions.conditions]);
  for (let i = 0; i < old.constraints.count; i++)
    if (!edit.constraints.dropped[i]) writer.row(rows, edit.constraints, i);
  const disjunctions = writeDisjunctions(edit, writer, rows);
  const cones = old.cones.map((cone) => writer.cone(cone));
  const oldCost = old.cost;
  return {
    model: { lower, upper, integer, cost, offset: offset.value, constraints: rows.build(POOLED), disjunctions, cones },
    restore(x) {
      const full = float64s(base);
      for (let k = 0; k < kept.length; k++) full[kept[k]] = moved(base[kept[k]], x[k], oldCost[kept[k]]);
      for (const [j, { index, value, constant }] of definitions) {
        full[j] = constant;
        for (let e = 0; e < index.length; e++) full[j] += value[e] * full[index[e]];
      }
      for (const mend of menders) mend(full);
      return full;
    },
    project(x) {
      const own = float64s(kept.length);
      for (let k = 0; k < kept.length; k++) own[k] = x[kept[k]] - base[kept[k]];
      return own;
    },
  };
}
