import { allOf, anyOf, asClause, type Cases, countOf, type Literal, NEVER, only } from './cases.js';
import type { Formula, Roles, SourceLogic } from './formula.js';

/** A formula, and whether it is wanted true or false. */
type Goal = readonly [formula: Formula, wanted: boolean];

/** Each copy of a curve costs a cone and its auxiliaries, so it counts as a row of this many entries. */
const CURVE_SIZE: number = 16;

export interface Auxiliaries {
  /** A new 0-1 variable. */
  create(): number;
  /** Makes `column = 1` imply the cases. */
  define(column: number, cases: Cases): void;
}

interface Visit {
  literal?: Literal;
}

/**
 * Turns formulas into ORs of ANDs of rows. A formula is written out where it is first met. When it is met again with
 * the same sign, through a name, an iff or an exactly, one auxiliary that implies it stands in for it from then on. So
 * each is written at most twice for each sign, and the result is linear in size.
 */
export class Lowering {
  private readonly logic: SourceLogic & Roles;
  private readonly auxiliaries: Auxiliaries;
  /** For each sign, false first. The key of a reference is its named term. */
  private readonly visits: readonly Map<object, Visit>[] = [new Map(), new Map()];

  constructor(logic: SourceLogic & Roles, auxiliaries: Auxiliaries) {
    this.logic = logic;
    this.auxiliaries = auxiliaries;
  }

  /** The goal as one OR of ANDs. */
  cases(goal: Goal): Cases {
    return this.join(this.factors(goal));
  }

  /** The goal as an AND of ORs of ANDs. */
  factors(goal: Goal): Cases[] {
    const [formula, wanted] = goal;
    if (formula.kind === 'condition' || formula.kind === 'boolean') return this.expand(goal);
    const visits = this.visits[Number(wanted)];
    const key = this.keyOf(formula);
    if (visits.has(key)) return [only(countOf([this.literal(goal)], 1))];
    visits.set(key, {});
    return this.expand(goal);
  }

  private keyOf(formula: Formula): object {
    return formula.kind === 'term' ? this.logic.terms[formula.index] : formula;
  }

  private join(factors: readonly Cases[]): Cases {
    return allOf(factors, (cases) => this.guard(cases));
  }

  /** A literal that implies the goal, and can be true whenever the goal holds. */
  private literal(goal: Goal): Literal {
    const [formula, wanted] = goal;
    if (formula.kind === 'boolean') return { column: formula.column, positive: wanted };
    const visits = this.visits[Number(wanted)];
    const key = this.keyOf(formula);
    const known = visits.get(key)?.literal;
    if (known) return known;
    let literal: Literal;
    if (formula.kind === 'term' && wanted && this.logic.choices[formula.index] >= 0) {
      literal = { column: this.logic.choices[formula.index], positive: true };
      this.auxiliaries.define(literal.column, this.cases([this.logic.terms[formula.index].formula, true]));
    } else {
      literal = this.guard(this.join(this.expand(goal)));
    }
    visits.set(key, { literal });
    return literal;
  }

  private guard(cases: Cases): Literal {
    const clause = cases.terms.length === 1 ? asClause(cases.terms[0]) : undefined;
    if (clause?.length === 1) return clause[0];
    const column = this.auxiliaries.create();
    this.auxiliaries.define(column, cases);
    return { column, positive: true };
  }

  private expand([formula, wanted]: Goal): Cases[] {
    switch (formula.kind) {
      case 'condition':
        return [this.condition(formula.row, wanted)];
      case 'boolean':
        return [only(countOf([{ column: formula.column, positive: wanted }], 1))];
      case 'term': {
        const body = this.logic.terms[formula.index].formula;
        const column = this.logic.choices[formula.index];
        if (column < 0) return this.expand([body, wanted]);
        const choice = only(countOf([{ column, positive: wanted }], 1));
        return wanted ? [choice, ...this.expand([body, true])] : [choice];
      }
      case 'not':
        return this.factors([formula.parts[0], !wanted]);
      case 'and':
        return this.atLeast(formula.parts.length, affirmed(formula.parts), wanted);
      case 'or':
        return this.atLeast(1, affirmed(formula.parts), wanted);
      case 'implies':
        return this.atLeast(1, implication(formula.parts[0], formula.parts[1]), wanted);
      case 'iff': {
        // (¬a ∨ b) ∧ (a ∨ ¬b), with b negated if the two must differ.
        const [a, b] = formula.parts;
        return [true, false].flatMap((sign) => this.atLeast(1, [[a, !sign] as const, [b, sign === wanted]], true));
      }
      case 'atLeast':
        return this.atLeast(formula.count, affirmed(formula.parts), wanted);
      case 'atMost':
        return this.atLeast(formula.count + 1, affirmed(formula.parts), !wanted);
      case 'exactly':
        return this.exactly(formula.count, affirmed(formula.parts), wanted);
    }
  }

  /** Fewer than k of n are true when at least n − k + 1 are false. */
  private atLeast(count: number, goals: readonly Goal[], wanted: boolean): Cases[] {
    if (!wanted) {
      const opposites = goals.map(([formula, sign]): Goal => [formula, !sign]);
      return this.atLeast(goals.length - count + 1, opposites, true);
    }
    if (count <= 0) return [];
    if (count > goals.length) return [NEVER];
    if (count === goals.length) return goals.flatMap((goal) => this.factors(goal));
    if (count === 1) return [anyOf(goals.map((goal) => this.cases(goal)))];
    return [only(countOf(this.literals(goals), count))];
  }

  private exactly(count: number, goals: readonly Goal[], wanted: boolean): Cases[] {
    if (wanted && goals.every(([formula]) => formula.kind === 'boolean')) {
      return [only(countOf(this.literals(goals), count, count))];
    }
    const sides = [this.atLeast(count, goals, wanted), this.atLeast(count + 1, goals, !wanted)];
    return wanted ? sides.flat() : [anyOf(sides.map((side) => this.join(side)))];
  }

  private literals(goals: readonly Goal[]): Literal[] {
    return goals.map((goal) => this.literal(goal));
  }

  /** Only a row with whole values is ever wanted false: it is then below its least whole value or above its greatest. */
  private condition(row: number, wanted: boolean): Cases {
    const { conditions, curved, wholeSides } = this.logic;
    const size = conditions.start[row + 1] - conditions.start[row] + (curved.has(row) ? CURVE_SIZE : 1);
    const { lower, upper } = wholeSides.get(row) ?? { lower: conditions.lower[row], upper: conditions.upper[row] };
    if (wanted) return only({ row, lower, upper, size });
    const outside: Cases[] = [];
    if (lower > -Infinity) outside.push(only({ row, lower: -Infinity, upper: lower - 1, size }));
    if (upper < Infinity) outside.push(only({ row, lower: upper + 1, upper: Infinity, size }));
    return anyOf(outside);
  }
}

function affirmed(parts: readonly Formula[]): Goal[] {
  return parts.map((part) => [part, true]);
}

function implication(premise: Formula, conclusion: Formula): Goal[] {
  return [
    [premise, false],
    [conclusion, true],
  ];
}
