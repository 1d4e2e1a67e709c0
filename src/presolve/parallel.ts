import { transpose } from '../djc/rows.js';
import type { SparseRows } from '../djc/rows.js';
import { usedOutsideRows } from './edit.js';
import type { Edit } from './edit.js';

/** A number that is the same for multiples of a row, whatever the order of its entries. */
function fingerprint({ start, index, value }: SparseRows, row: number): number {
  let first = start[row];
  for (let e = first; e < start[row + 1]; e++) if (index[e] < index[first]) first = e;
  let sum = 0;
  for (let e = start[row]; e < start[row + 1]; e++) {
    sum = (sum + Math.imul(Math.imul(index[e] + 1, 0x9e3779b1) >> 7, (value[e] / value[first]) * 1021 + 7)) | 0;
  }
  return sum >> 2;
}

/** `row = ratio·other` exactly, or NaN. */
function ratioOf({ start, index, value }: SparseRows, row: number, other: number): number {
  if (start[row + 1] - start[row] !== start[other + 1] - start[other]) return NaN;
  const entries = new Map<number, number>();
  for (let e = start[other]; e < start[other + 1]; e++) entries.set(index[e], value[e]);
  const ratio = start[row] === start[row + 1] ? 0 : value[start[row]] / (entries.get(index[start[row]]) ?? NaN);
  for (let e = start[row]; e < start[row + 1]; e++) if (value[e] !== ratio * (entries.get(index[e]) ?? NaN)) return NaN;
  return ratio;
}

/** Merges constraints that are multiples of each other into one with two sides. */
export function mergeRows(edit: Edit): void {
  const { constraints } = edit;
  const { lower, upper } = constraints;
  const seen = new Map<number, number>();
  for (let i = 0; i < constraints.count; i++) {
    if (constraints.dropped[i]) continue;
    const key = fingerprint(constraints, i);
    const other = seen.get(key);
    const ratio = other === undefined ? NaN : ratioOf(constraints, i, other);
    // Each row has its own tolerance, so only rows of like size may stand in for each other.
    if (other === undefined || !(Math.abs(ratio) >= 0.1 && Math.abs(ratio) <= 10)) seen.set(key, i);
    else {
      lower[other] = Math.max(lower[other], (ratio > 0 ? lower : upper)[i] / ratio);
      upper[other] = Math.min(upper[other], (ratio > 0 ? upper : lower)[i] / ratio);
      edit.drop(constraints, i);
    }
  }
}

/**
 * Merges unbounded integers that only ever occur as their sum or difference. Branching on them one at a time would
 * follow the direction in which they cancel for ever.
 */
export function mergeColumns(edit: Edit): void {
  const { lower, upper, model } = edit;
  const isOpen = (j: number): boolean => model.integer[j] === 1 && upper[j] - lower[j] === Infinity;
  if (!lower.some((_, j) => isOpen(j))) return;
  const tables = [edit.constraints, edit.conditions].map((rows) => transpose(rows, lower.length));
  const inCone = usedOutsideRows(model, false);
  const seen = new Map<string, number>();
  for (let j = 0; j < lower.length; j++) {
    if (!isOpen(j) || inCone[j]) continue;
    const key = tables.map((columns) => fingerprint(columns, j)).join();
    const kept = seen.get(key);
    const ratios =
      kept === undefined ? [] : tables.map((columns) => ratioOf(columns, j, kept)).filter((each) => each !== 0);
    const [sign] = ratios;
    if (
      kept === undefined ||
      Math.abs(sign) !== 1 ||
      ratios.at(-1) !== sign ||
      model.cost[j] !== sign * model.cost[kept]
    ) {
      seen.set(key, j);
      continue;
    }
    const [low, high] = sign > 0 ? [lower[j], upper[j]] : [-upper[j], -lower[j]];
    const [keptLow, keptHigh] = [lower[kept], upper[kept]];
    edit.menders.unshift((x) => {
      const share = Math.min(Math.max(0, low, x[kept] - keptHigh), high, x[kept] - keptLow);
      x[j] = sign * share + 0;
      x[kept] -= share;
    });
    lower[kept] += low;
    upper[kept] += high;
    edit.fix(j, 0);
  }
}
