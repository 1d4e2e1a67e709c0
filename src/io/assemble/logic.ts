import type { Draft } from './draft.js';

/** A special ordered set: at most `width` members are nonzero, and they are neighbours in the order of the weights. */
export interface OrderedSet {
  readonly at: number;
  readonly name: string | undefined;
  readonly width: number;
  readonly members: { column: number; weight: number }[];
}

/** Up to this size a set is one disjunction with no new variables, whose size is quadratic. */
const LONGEST_DIRECT_SET: number = 8;

/** The variable is 0, or within the bounds that it has now. Call this before any deferred step reads those. */
export function addSemicontinuous(draft: Draft, at: number, column: number): void {
  const { builder } = draft;
  const lower = builder.lower[column];
  const upper = builder.upper[column];
  if (lower === 0) {
    const message = `the semicontinuous ${draft.nameOf(column)} has the threshold 0, so it takes any value up to its bound`;
    draft.source.warn(at, 'threshold', `${message}; SCIP may take 1`);
  }
  if (lower <= 0 && upper >= 0) return;
  builder.lower[column] = Math.min(lower, 0);
  builder.upper[column] = Math.max(upper, 0);
  draft.addBoundCondition(column, 0, 0);
  builder.finishTerm();
  draft.addBoundCondition(column, lower, upper);
  builder.finishTerm();
  builder.finishDisjunction(builder.variableNames[column]);
}

/** Adds a set, whose members may still arrive until the end of the file. */
export function addOrderedSet(draft: Draft, set: OrderedSet): void {
  draft.defer(() => {
    const { at, width, members } = set;
    const columns = members.sort((a, b) => a.weight - b.weight).map((member) => member.column);
    if (new Set(columns).size < columns.length) draft.source.fail(at, 'a variable occurs twice in this SOS');
    if (columns.length <= width) return;
    if (width === 2 && members.some((member, k) => member.weight === members[k - 1]?.weight)) {
      draft.source.warn(at, 'tie', 'members of an SOS2 with equal weights keep the order of the file');
    }
    (columns.length <= LONGEST_DIRECT_SET ? addWindows : addSteps)(draft, set, columns);
  });
}

/** One term for each window of neighbours, in which all other members are 0. */
function addWindows(draft: Draft, { name, width }: OrderedSet, columns: readonly number[]): void {
  for (let first = 0; first + width <= columns.length; first++) {
    columns.forEach((column, k) => {
      if (k < first || k >= first + width) draft.addBoundCondition(column, 0, 0);
    });
    draft.builder.finishTerm();
  }
  draft.builder.finishDisjunction(name);
}

/**
 * Linear in size, and needs no bounds. The binary `yₖ` says that the window starts after member k, so `y₀ ≥ y₁ ≥ …`, with
 * 1 before the first and 0 after the last. Member k is 0 unless `y[k − width] − y[k] = 1`. A branch on `yₖ` cuts the set in two.
 */
function addSteps(draft: Draft, { at, name, width }: OrderedSet, columns: readonly number[]): void {
  const { builder } = draft;
  const stem = `_sos${builder.disjunctionNames.length}`;
  const steps = columns.slice(width).map((_, k) => draft.addAuxiliary(at, `${stem}_after${k}`, 0, 1, true));
  for (let k = 1; k < steps.length; k++) {
    builder.constraints.add(steps[k - 1], 1);
    builder.constraints.add(steps[k], -1);
    builder.finishConstraint(0, Infinity, name && `${name}_order${k}`);
  }
  columns.forEach((column, k) => {
    draft.addBoundCondition(column, 0, 0);
    builder.finishTerm();
    if (k >= width) builder.conditions.add(steps[k - width], 1);
    if (k < steps.length) builder.conditions.add(steps[k], -1);
    builder.conditions.finishRow(k >= width ? 1 : 0, Infinity);
    builder.finishTerm();
    builder.finishDisjunction(name && `${name}_member${k}`);
  });
}
