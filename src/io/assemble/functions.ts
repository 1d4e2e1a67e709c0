import { quote } from '../../djc/errors.js';
import type { Draft } from './draft.js';
import { NOT_LINEAR } from './objectives.js';

/** One of Gurobi's general constraints, `result = kind(operands)`. Its lists may grow until the end of the file. */
export interface Call {
  readonly at: number;
  readonly name: string | undefined;
  /** In upper case. */
  readonly kind: string;
  /** The result, and then the operands. */
  readonly columns: number[];
  readonly constants: number[];
}

/** `y = f(x)`, where f joins the points and goes on past the ends with the given slopes, or those of the end pieces. */
export interface Piecewise {
  readonly at: number;
  readonly name?: string;
  readonly x: number;
  /** Absent for a part of the objective. */
  readonly y?: number;
  readonly points: (readonly [number, number])[];
  readonly slopes?: readonly [number, number];
}

const CALLS: ReadonlySet<string> = new Set(['MAX', 'MIN', 'ABS', 'AND', 'OR']);

/** Refuses a kind that is not a disjunction of linear conditions. */
export function addCall(draft: Draft, call: Call): void {
  const { at, kind, columns, constants } = call;
  const { source } = draft;
  if (!CALLS.has(kind)) {
    source.fail(at, `the general constraint ${quote(kind)} is not supported; MAX, MIN, ABS, AND, OR and PWL are`);
  }
  draft.defer(() => {
    const extreme = kind === 'MAX' || kind === 'MIN';
    if (columns.length + constants.length < 2 || columns.length === 0) source.fail(at, `${kind} has no operand`);
    if (!extreme && constants.length > 0) source.fail(at, `${kind} takes variables, not numbers`);
    if (kind === 'ABS' && columns.length > 2) source.fail(at, 'ABS takes one variable');
    (extreme || kind === 'ABS' ? addExtreme : addConnective)(draft, call);
  });
}

/** The result is on one side of every operand and equal to one of them; `|x|` is `max(x, −x)`. */
function addExtreme({ builder }: Draft, { name, kind, columns: [result, ...operands], constants }: Call): void {
  const sign = kind === 'MIN' ? -1 : 1;
  const choices = operands.map((column) => ({ column, factor: 1, constant: 0 }));
  if (kind === 'ABS') choices.push({ column: operands[0], factor: -1, constant: 0 });
  for (const constant of constants) choices.push({ column: result, factor: 0, constant });
  for (const { column, factor, constant } of choices) {
    for (const rows of [builder.constraints, builder.conditions]) {
      rows.add(result, sign);
      rows.add(column, -sign * factor);
    }
    builder.finishConstraint(sign * constant, Infinity, name);
    builder.conditions.finishRow(sign * constant, sign * constant);
    builder.finishTerm();
  }
  builder.finishDisjunction(name);
}

/** On binaries, AND is `r ≤ xᵢ` and `r ≥ Σ xᵢ − (n − 1)`; OR is `r ≥ xᵢ` and `r ≤ Σ xᵢ`. Gurobi makes them all binary. */
function addConnective({ builder }: Draft, { name, kind, columns }: Call): void {
  for (const column of columns) {
    builder.integer[column] = 1;
    builder.lower[column] = Math.max(builder.lower[column], 0);
    builder.upper[column] = Math.min(builder.upper[column], 1);
  }
  const [result, ...operands] = columns;
  const sign = kind === 'AND' ? 1 : -1;
  for (const column of operands) {
    builder.constraints.add(column, sign);
    builder.constraints.add(result, -sign);
    builder.finishConstraint(0, Infinity, name);
  }
  builder.constraints.add(result, sign);
  for (const column of operands) builder.constraints.add(column, -sign);
  builder.finishConstraint(kind === 'AND' ? 1 - operands.length : 0, Infinity, name);
}

export function addPiecewise(draft: Draft, { at, name, x, y: given, points, slopes }: Piecewise): void {
  const { builder, source } = draft;
  draft.defer(() => {
    if (points.length < (slopes ? 1 : 2)) source.fail(at, 'a piecewise-linear function has too few points');
    const y = given ?? draft.addAuxiliary(at, `_cost_of_${builder.variableNames[x]}`, -Infinity, Infinity);
    if (given === undefined) {
      if (builder.priorities) source.fail(at, NOT_LINEAR);
      if (builder.cost[x] !== 0) {
        source.warn(at, 'piecewise cost', `the piecewise cost of ${draft.nameOf(x)} replaces its linear cost`);
      }
      builder.cost[x] = 0;
      builder.cost[y] = 1;
    }
    const slopeBefore = (k: number): number => (points[k][1] - points[k - 1][1]) / (points[k][0] - points[k - 1][0]);
    const addPiece = (from: number, to: number, [x0, y0]: readonly [number, number], slope: number): void => {
      if (!Number.isFinite(y0 - slope * x0))
        source.fail(at, 'a piecewise-linear function has no finite slope at an end');
      draft.addBoundCondition(x, from, to);
      builder.conditions.add(y, 1);
      builder.conditions.add(x, -slope);
      builder.conditions.finishRow(y0 - slope * x0, y0 - slope * x0);
      builder.finishTerm();
    };
    const last = points.length - 1;
    if (builder.lower[x] < points[0][0]) addPiece(-Infinity, points[0][0], points[0], slopes?.[0] ?? slopeBefore(1));
    for (let k = 1; k <= last; k++) {
      const [[x0, y0], [x1, y1]] = [points[k - 1], points[k]];
      if (x1 < x0) source.fail(at, 'the points of a piecewise-linear function must be in order of x');
      if (x1 > x0) {
        addPiece(x0, x1, points[k], slopeBefore(k));
        continue;
      }
      if (y0 !== y1) source.warn(at, 'jump', 'at a jump, a piecewise-linear function may take any value in between');
      draft.addBoundCondition(x, x0, x0);
      draft.addBoundCondition(y, Math.min(y0, y1), Math.max(y0, y1));
      builder.finishTerm();
    }
    if (builder.upper[x] > points[last][0] || last === 0) {
      addPiece(points[last][0], Infinity, points[last], slopes?.[1] ?? slopeBefore(last));
    }
    builder.finishDisjunction(name ?? builder.variableNames[y]);
  });
}
