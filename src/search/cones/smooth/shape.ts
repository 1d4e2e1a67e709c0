// Finds out whether a model is one definite sum of squares under a few rows, in variables that are plain or on/off.
import type { Minimisation } from '../../../djc/minimisation.js';
import type { Expression } from '../../../exact/cuts/expression.js';
import { type Formulation, chosenTerms, rowsWithTerms } from '../../../relax/formulation.js';
import { MOST_SPLIT_VARIABLES } from '../diagonal.js';
import { type OffState, findOffStates } from '../off-states.js';
import { type Root, isFixed, middle } from '../root.js';
import { type Squares, asSquares, normalWithin } from '../squares.js';

/** Newton's method on the rows' multipliers takes time by the square of their number. */
const MOST_ROWS: number = 40;
/** With fewer variables, tangents on each square are as quick. */
const FEWEST_VARIABLES: number = 6;

type Range = readonly [number, number];

/** A variable outside the squares that goes with a switch, such as its binary or its fixed charge. */
export interface Follower {
  readonly variable: number;
  /** Its value in each state, before the node's bounds. */
  on: number;
  off: number;
}

export interface Switch {
  readonly state: OffState;
  /** The side that is set once the variable is off. */
  readonly side: number;
  readonly followers: Follower[];
}

/** A variable of the squares. It is at `origin` when it is off, and within its range when it is on. */
export interface Member {
  readonly variable: number;
  readonly origin: number;
  lower: number;
  upper: number;
  readonly switch?: Switch;
}

/** `lower ≤ expression ≤ upper`. */
export interface Row extends Expression {
  readonly lower: number;
  readonly upper: number;
}

export interface Shape extends Squares {
  /** Those with a switch come first. */
  readonly members: readonly Member[];
  readonly coupling: readonly Row[];
  /** The objective without the head's variable, if it has one. */
  readonly objective: Expression;
  /** What a unit of the head costs; undefined if the head is a constant. */
  readonly price: number | undefined;
}

class Finder {
  private readonly model: Minimisation;
  private readonly members: Map<number, Member> = new Map();
  /** For each follower: its member, and its ranges when that is on and off. */
  private readonly followers: Map<number, { member: Member; follower: Follower; on: Range; off: Range }> = new Map();
  private readonly offStates: Map<number, OffState[]>;

  constructor(
    private readonly formulation: Formulation,
    private readonly root: Root,
    private readonly inSquares: ReadonlySet<number>,
  ) {
    this.model = formulation.problem;
    this.offStates = findOffStates(this.model);
  }

  find(squares: Squares): Shape | undefined {
    const { model, formulation, root, members } = this;
    const { head } = squares;
    const chosen = chosenTerms(formulation, root.bounds);
    if (chosen.length + root.open.length < model.disjunctions.count || !this.addDisjunctions()) return undefined;
    for (const j of this.inSquares) if (!members.has(j)) this.addPlain(j);
    const rows = rowsWithTerms(model, chosen);
    const coupling: Row[] = [];
    for (let i = 0; i < rows.count && coupling.length <= MOST_ROWS; i++) {
      const [first, end] = [rows.start[i], rows.start[i + 1]];
      const whole = { index: [...rows.index.subarray(first, end)], value: [...rows.value.subarray(first, end)] };
      const row = { ...this.withoutFixed({ ...whole, constant: 0 }), lower: rows.lower[i], upper: rows.upper[i] };
      if (!this.absorbs(row)) coupling.push(row);
    }
    const costs = [...model.cost.keys()].filter((j) => model.cost[j] !== 0 && j !== head.index[0]);
    const objective = this.withoutFixed({
      index: costs,
      value: costs.map((j) => model.cost[j]),
      constant: model.offset,
    });
    const isKnown = (j: number): boolean => members.has(j) || this.followers.has(j);
    const price = head.index.length > 0 ? model.cost[head.index[0]] / head.value[0] : undefined;
    const hasOwnHead = price === undefined || (price > 0 && !isKnown(head.index[0]) && !model.integer[head.index[0]]);
    const isClosed = [objective, ...coupling].every(({ index }) => index.every(isKnown));
    if (coupling.length > MOST_ROWS || !hasOwnHead || !isClosed || !this.settleFollowers(coupling)) return undefined;
    const ordered = [...members.values()].toSorted((a, b) => Number(!a.switch) - Number(!b.switch));
    return { ...squares, members: ordered, coupling, objective, price };
  }

  /** Each must be two boxes, one of which fixes the only variable that it has in the squares. */
  private addDisjunctions(): boolean {
    const { conditions, conditionStart } = this.model.disjunctions;
    for (const { variables, terms } of this.root.open) {
      const own = variables.filter((j) => this.inSquares.has(j));
      if (terms.length !== 2 || own.length !== 1) return false;
      if (variables.some((j) => this.members.has(j) || this.followers.has(j))) return false;
      for (const { term } of terms) {
        for (let i = conditionStart[term]; i < conditionStart[term + 1]; i++)
          if (conditions.start[i + 1] - conditions.start[i] > 1) return false;
      }
      const isOff = ({ state }: OffState, k: number): boolean => 'term' in state && state.term === terms[k].term;
      const state = this.offStates.get(own[0])?.find((each) => isOff(each, 0) || isOff(each, 1));
      if (!state) return false;
      const [off, on] = isOff(state, 0) ? terms : terms.toReversed();
      const at = variables.indexOf(own[0]);
      const member = this.addMember(own[0], [on.lower[at], on.upper[at]], state, this.formulation.termSide[off.term]);
      variables.forEach(
        (j, k) => k !== at && this.addFollower(member, j, [on.lower[k], on.upper[k]], [off.lower[k], off.upper[k]]),
      );
    }
    return true;
  }

  /** A variable that is in no disjunction, and may have a binary of its own. */
  private addPlain(variable: number): void {
    const { bounds } = this.root;
    const range = [bounds[2 * variable], -bounds[2 * variable + 1]] as const;
    for (const off of this.offStates.get(variable) ?? []) {
      if ('term' in off.state) continue;
      const { binary, at } = off.state;
      if (this.isFixed(binary) || this.followers.has(binary) || this.inSquares.has(binary)) continue;
      const member = this.addMember(variable, range, off, 2 * binary + 1 - at);
      return this.addFollower(member, binary, [1 - at, 1 - at], [at, at]);
    }
    this.members.set(variable, { variable, origin: 0, lower: range[0], upper: range[1] });
  }

  private addMember(variable: number, [lower, upper]: Range, state: OffState, side: number): Member {
    const origin = state.values.get(variable)!;
    const member = { variable, origin, lower, upper, switch: { state, side, followers: [] } };
    this.members.set(variable, member);
    return member;
  }

  private addFollower(member: Member, variable: number, on: Range, off: Range): void {
    const follower = { variable, on: on[0], off: off[0] };
    member.switch!.followers.push(follower);
    this.followers.set(variable, { member, follower, on, off });
  }

  /** Takes a row into a member's range, if it has no other variable but a follower with one value in each state. */
  private absorbs({ index, value, constant, lower, upper }: Row): boolean {
    if (index.length === 0 || index.length > 2) return index.length === 0;
    const e = index.findIndex((j) => this.members.has(j));
    if (e < 0) return false;
    const member = this.members.get(index[e])!;
    let rest = constant;
    if (index.length === 2) {
      const other = this.followers.get(index[1 - e]);
      if (other?.member !== member || other.on[0] !== other.on[1] || other.off[0] !== other.off[1]) return false;
      rest += value[1 - e] * other.on[0];
    }
    const [low, high] = [(lower - rest) / value[e], (upper - rest) / value[e]];
    member.lower = Math.max(member.lower, Math.min(low, high));
    member.upper = Math.min(member.upper, Math.max(low, high));
    return true;
  }

  /** A follower that has a range within a state must gain from one end of it, in its cost and in every row. */
  private settleFollowers(coupling: readonly Row[]): boolean {
    for (const [variable, { follower, on, off }] of this.followers) {
      if (on[1] - on[0] <= 1e-9 * Math.abs(on[0]) && off[1] - off[0] <= 1e-9 * Math.abs(off[0])) continue;
      const pulls = [Math.sign(this.model.cost[variable])];
      for (const { index, value, lower, upper } of coupling) {
        const sign = Math.sign(value[index.indexOf(variable)] ?? 0);
        pulls.push(upper < Infinity ? sign : 0, lower > -Infinity ? -sign : 0);
      }
      const end = Number(pulls.includes(-1));
      [follower.on, follower.off] = [on[end], off[end]];
      if ((end === 1 && pulls.includes(1)) || !Number.isFinite(follower.on + follower.off)) return false;
    }
    return true;
  }

  private isFixed(j: number): boolean {
    return isFixed(this.root.bounds, j);
  }

  private withoutFixed({ index, value, constant }: Expression): Expression {
    return {
      index: index.filter((j) => !this.isFixed(j)),
      value: value.filter((_, e) => !this.isFixed(index[e])),
      constant: index.reduce(
        (sum, j, e) => (this.isFixed(j) ? sum + value[e] * middle(this.root.bounds, j) : sum),
        constant,
      ),
    };
  }
}

export function findShape(formulation: Formulation, root: Root): Shape | undefined {
  const { cones } = formulation.problem;
  const squares = cones.length === 1 ? asSquares(normalWithin(cones[0], root.bounds)) : undefined;
  if (!squares || squares.head.index.length > 1) return undefined;
  const variables = new Set<number>();
  for (const { index } of squares.rows) for (const j of index) variables.add(j);
  const fits =
    variables.size >= FEWEST_VARIABLES && variables.size <= Math.min(squares.rows.length, MOST_SPLIT_VARIABLES);
  return fits ? new Finder(formulation, root, variables).find(squares) : undefined;
}
