import type { Level } from '../../djc/problem.js';
import { RowsBuilder } from '../../djc/rows.js';
import { addLinear, type Draft, type Linear } from './draft.js';

/** What LP and MPS files say of each of several objectives. */
export interface Rank {
  /** The highest comes first, and equal ones are added up by their weights. */
  priority: number;
  weight: number;
  absoluteLoss: number;
  relativeLoss: number;
}

export interface FileObjective extends Rank {
  readonly at: number;
  readonly name: string | undefined;
  readonly linear: Linear;
  readonly constant: number;
}

export const NOT_LINEAR: string = 'each of several objectives must be linear';

/** Makes these the model's objectives. The file's sense must be known. */
export function setObjectives(draft: Draft, objectives: readonly FileObjective[]): void {
  const { builder, source } = draft;
  const byPriority = new Map<number, FileObjective[]>();
  for (const objective of objectives.toSorted((a, b) => b.priority - a.priority)) {
    const { at, priority, absoluteLoss, relativeLoss } = objective;
    if (absoluteLoss < 0 || relativeLoss < 0) source.fail(at, 'the tolerances of an objective cannot be negative');
    if (!byPriority.has(priority)) byPriority.set(priority, []);
    byPriority.get(priority)!.push(objective);
  }

  const earlier = new RowsBuilder();
  const levels = [...byPriority.values()].map((group, k): Level => {
    // Alone, a negative weight is how a file says that an objective has the other sense.
    const sign = group.length === 1 && group[0].weight < 0 ? -1 : 1;
    const constant = group.reduce((sum, each) => sum + sign * each.weight * each.constant, 0);
    const isLast = k === byPriority.size - 1;
    for (const { linear, weight } of group) {
      if (isLast) linear.columns.forEach((j, e) => (builder.cost[j] += sign * weight * linear.values[e]));
      else addLinear(earlier, linear, sign * weight);
    }
    if (isLast) builder.offset = constant;
    else earlier.finishRow(constant, constant);
    return {
      name: group.flatMap(({ name }) => name ?? []).join(' + ') || undefined,
      sense: (builder.sense === 'minimize') === sign > 0 ? 'minimize' : 'maximize',
      absoluteLoss: group.reduce((most, each) => Math.max(most, each.absoluteLoss), 0),
      relativeLoss: group.reduce((most, each) => Math.max(most, each.relativeLoss), 0),
    };
  });
  builder.sense = levels.at(-1)?.sense ?? builder.sense;
  if (levels.length < 2) return;
  const rows = earlier.buildAffine();
  if (!rows.value.every(Number.isFinite) || !rows.constant.every(Number.isFinite)) {
    source.fail(objectives[0].at, "an objective's coefficients and weight combine to a number too large to hold");
  }
  builder.priorities = { levels, earlier: rows };
}
