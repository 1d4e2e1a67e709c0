// What a result says, in the model's own words. Pages and the terminal lay it out.
import { givenDisjunctions } from '../djc/draft.js';
import type { Formula } from '../djc/logic/formula.js';
import { givenConstraints } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import type { ConflictMember, Result } from '../djc/result.js';
import { real } from './format.js';
import { type Detail, coneText, datum, rowText, termText, unwrapped } from './terms.js';

/** A conflict is read to find the number that is wrong, so only a very long row is cut. */
const MOST_IN_CONFLICT: number = 50;

const KINDS: Readonly<Record<ConflictMember['kind'], string>> = {
  constraint: 'constraint',
  lowerBound: 'lower bound',
  upperBound: 'upper bound',
  integrality: 'integrality',
  disjunction: 'disjunction',
  logic: 'logic rule',
  cone: 'cone',
};

/** A model's disjunctions and their terms, by name where they have one and else by number. */
export class Choices {
  private readonly problem: Problem;
  private readonly given: readonly (readonly Formula[])[];

  constructor(problem: Problem) {
    this.problem = problem;
    this.given = givenDisjunctions(problem);
  }

  get count(): number {
    return this.given.length;
  }

  /** Whether any term has a name. Such a model's answer is its choices first, and its values second. */
  get named(): boolean {
    return this.given.some((terms) => terms.some((term) => this.nameOf(term) !== undefined));
  }

  get termNames(): string[] {
    return this.problem.logic?.terms.map(({ name }) => name) ?? [];
  }

  disjunction(d: number): string {
    return this.problem.disjunctionNames[d] ?? `#${d}`;
  }

  term(d: number, term: number): string {
    const formula = this.given[d]?.[term];
    return (formula && this.nameOf(formula)) ?? `term ${term}`;
  }

  /** The term, after its disjunction unless its own name tells that. */
  decision(d: number, term: number): string {
    const name = this.given[d]?.[term] && this.nameOf(this.given[d][term]);
    return name?.includes(this.problem.disjunctionNames[d] ?? '')
      ? name
      : `${this.disjunction(d)}: ${this.term(d, term)}`;
  }

  /** What the term states. */
  holds(d: number, term: number): string {
    const formula = unwrapped(this.given[d][term]);
    if (formula.kind === 'boolean') return `${this.nameOf(formula)} = 1`;
    return termText(this.problem, formula.kind === 'term' ? this.problem.logic!.terms[formula.index].formula : formula);
  }

  /** The choices of `terms` that differ from those of `first`. */
  changes(first: readonly number[], terms: readonly number[]): string[] {
    return terms.flatMap((term, d) => (term === first[d] ? [] : this.decision(d, term)));
  }

  /** The entries of a result's `truth` that the chosen terms do not already tell. */
  otherTruths(truth: Readonly<Record<string, boolean>> = {}, chosen: readonly number[] = []): [string, boolean][] {
    const told = new Map<string | undefined, boolean>();
    for (const term of this.given.flat()) told.set(this.nameOf(term), false);
    chosen.forEach((term, d) => told.set(this.nameOf(this.given[d][term]), true));
    return Object.entries(truth).filter(([name, holds]) => told.get(name) !== holds);
  }

  private nameOf(term: Formula): string | undefined {
    const formula = unwrapped(term);
    if (formula.kind === 'boolean') return this.problem.variableNames[formula.column];
    return formula.kind === 'term' ? this.problem.logic!.terms[formula.index].name : undefined;
  }
}

/** The value of a variable, of one of several objectives or of a named term, if the result has one of that name. */
export function entryOf({ values, truth, objectives }: Result, name: string): number | boolean | undefined {
  if (values && Object.hasOwn(values, name)) return values[name];
  if (truth && Object.hasOwn(truth, name)) return truth[name];
  return objectives?.find((each, level) => objectiveName(each.name, level) === name)?.value ?? undefined;
}

export const objectiveName = (name: string | null | undefined, level: number): string => name ?? `objective #${level}`;

export function memberName({ kind, index, name }: ConflictMember): [kind: string, name: string] {
  return [KINDS[kind], name ?? `#${index}`];
}

/** Each member of a conflict, with what it states. */
export function conflictRows(
  problem: Problem,
  members: readonly ConflictMember[],
): [kind: string, name: string, statement: string][] {
  const given = givenDisjunctions(problem);
  const detail: Detail = { most: MOST_IN_CONFLICT, explained: new Set() };
  function statement({ kind, index }: ConflictMember): string {
    switch (kind) {
      case 'constraint':
        return rowText(problem, givenConstraints(problem), index, detail);
      case 'lowerBound':
        return `${problem.variableNames[index]} ≥ ${datum(problem.lower[index])}`;
      case 'upperBound':
        return `${problem.variableNames[index]} ≤ ${datum(problem.upper[index])}`;
      case 'integrality':
        return `${problem.variableNames[index]} is a whole number`;
      case 'disjunction':
        return termText(problem, { kind: 'or', parts: given[index] }, detail);
      case 'logic':
        return termText(problem, problem.logic!.rules[index].formula, detail);
      case 'cone':
        return coneText(problem, problem.cones[index], detail);
    }
  }
  return members.map((member) => [...memberName(member), statement(member)]);
}

/** For each of several objectives: its name, its value, and what it gave up for later ones. */
export function objectiveRows({ objectives = [] }: Result): string[][] {
  return objectives.flatMap(({ name, value, best }, level) => {
    if (value === null) return [];
    const loss = best === null ? 'not optimised' : real(best) === real(value) ? '' : `at best ${real(best)}`;
    return [[name ?? `#${level}`, real(value), loss]];
  });
}
