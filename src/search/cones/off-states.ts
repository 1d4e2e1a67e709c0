// On/off variables: those that a term, or one value of a binary, holds at a single value.
import type { Minimisation } from '../../djc/minimisation.js';
import type { Rows } from '../../djc/rows.js';
import { type Expression, ONE, combine, rowExpression } from '../../exact/cuts/expression.js';
import { usedOutsideRows } from '../../presolve/edit.js';
import { BY_END_POINTS, type Root, isNarrow } from './root.js';

/** A term that is chosen, or a binary that is `at` 0 or 1. */
export type State = { readonly term: number } | { readonly binary: number; readonly at: number };

/** The variables of cones that a state fixes, with their values. */
export interface OffState {
  readonly state: State;
  readonly values: ReadonlyMap<number, number>;
}

/** The bounds that one state's rows put on the variables of cones. */
class Implied {
  private readonly ranges: Map<number, [number, number]> = new Map();

  constructor(
    private readonly model: Minimisation,
    private readonly inCone: Uint8Array,
  ) {}

  /** Takes in a row, in which the variable `held` has the value `at`. */
  add({ start, index, value, lower, upper }: Rows, row: number, held: number = -1, at: number = 0): void {
    const { model } = this;
    const others: number[] = [];
    let constant = 0;
    for (let e = start[row]; e < start[row + 1]; e++) {
      if (index[e] === held) constant = value[e] * at;
      else others.push(e);
    }
    for (const sign of [1, -1]) {
      const side = sign * ((sign > 0 ? upper : lower)[row] - constant);
      const end = (e: number): number => (sign * value[e] > 0 ? model.lower : model.upper)[index[e]];
      if (others.length === 1) {
        this.limit(index[others[0]], sign * value[others[0]], side / (sign * value[others[0]]));
      } else if (side === 0 && others.every((e) => end(e) === 0)) {
        for (const e of others) this.limit(index[e], sign * value[e], 0);
      }
    }
  }

  fixed(): Map<number, number> {
    return new Map(
      [...this.ranges].flatMap(([j, [least, most]]) => (isNarrow(least, most) ? [[j, (least + most) / 2 + 0]] : [])),
    );
  }

  /** From above if `direction` is positive. */
  private limit(j: number, direction: number, bound: number): void {
    if (!this.inCone[j]) return;
    const [least, most] = this.ranges.get(j) ?? [this.model.lower[j], this.model.upper[j]];
    this.ranges.set(j, direction > 0 ? [least, Math.min(most, bound)] : [Math.max(least, bound), most]);
  }
}

/** What is 1 in a state and 0 otherwise, in columns; undefined if the hull has no such thing, or the state is decided. */
export function offWeight({ weight, expression, form }: Root, { state }: OffState): Expression | undefined {
  const own = 'term' in state ? rowExpression(weight, state.term, 1) : rowExpression(expression, state.binary, 1);
  if (own.index.length === 0) return undefined;
  if (!('term' in state)) return state.at === 1 ? own : combine([ONE, own], [1, -1]);
  // An end point that two terms share has weight in both, whichever is chosen.
  return form[state.term] === BY_END_POINTS && own.value.some((value) => value !== 1) ? undefined : own;
}

/** For each variable of a cone, the states that fix it. */
export function findOffStates(model: Minimisation): Map<number, OffState[]> {
  const { constraints, disjunctions, integer, lower, upper } = model;
  const { conditions, conditionStart } = disjunctions;
  const inCone = usedOutsideRows(model, false);
  const found = new Map<number, OffState[]>();
  const note = (state: State, implied: Implied): void => {
    const off = { state, values: implied.fixed() };
    for (const j of off.values.keys()) found.set(j, [...(found.get(j) ?? []), off]);
  };

  const switched = new Map<number, Implied[]>();
  for (let i = 0; i < constraints.count; i++) {
    const variables = constraints.index.subarray(constraints.start[i], constraints.start[i + 1]);
    const binaries = variables.filter((j) => integer[j] && lower[j] === 0 && upper[j] === 1);
    if (binaries.length !== 1 || !variables.some((j) => inCone[j])) continue;
    const both = switched.get(binaries[0]) ?? [new Implied(model, inCone), new Implied(model, inCone)];
    switched.set(binaries[0], both);
    both.forEach((implied, at) => implied.add(constraints, i, binaries[0], at));
  }
  for (const [binary, both] of switched) both.forEach((implied, at) => note({ binary, at }, implied));

  for (let term = 0; term + 1 < conditionStart.length; term++) {
    const implied = new Implied(model, inCone);
    for (let i = conditionStart[term]; i < conditionStart[term + 1]; i++) implied.add(conditions, i);
    note({ term }, implied);
  }
  return found;
}
