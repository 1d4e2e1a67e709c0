import type { ProblemBuilder } from '../builder.js';
import { ModelError, quote, within } from '../errors.js';
import type { Curve } from '../problem.js';
import { rowTolerance } from '../tolerance.js';
import { type Formula, MAX_DEPTH, type Roles, type SourceLogic, tooDeep } from './formula.js';

/** Where a formula stands, its being true may be needed, or its being false, or both. */
const TRUE: number = 1;
const FALSE: number = 2;
const BOTH: number = TRUE | FALSE;

/**
 * Checks that the logic has a meaning, and tells for each named term whether it is a choice: one with conditions whose
 * being false is needed somewhere. `parametric` has the rows of conditions with a parameter, and `movable` the
 * columns with one in a bound.
 */
export function analyseLogic(
  logic: SourceLogic,
  disjunctionNames: readonly (string | undefined)[],
  model: ProblemBuilder,
  curves: readonly Curve[],
  parametric: ReadonlySet<number>,
  movable: ReadonlySet<number>,
): { isChoice: boolean[]; wholeSides: Roles['wholeSides'] } {
  const { conditions, terms } = logic;
  const conditional = terms.map(({ formula }) => hasCondition(formula));
  const needs = terms.map(() => 0);
  const wholeSides = new Map<number, { lower: number; upper: number }>();
  /** The name of the rule or disjunction that is being checked. */
  let owner: string | undefined;
  /** Levels of each named term's formula; Infinity while it is being measured. */
  const heights: (number | undefined)[] = [];

  function height(formula: Formula, above: number): number {
    if (above > MAX_DEPTH) throw tooDeep();
    if ('parts' in formula) return formula.parts.reduce((most, part) => Math.max(most, 1 + height(part, above + 1)), 0);
    if (formula.kind !== 'term') return 0;
    const { index } = formula;
    let levels = heights[index];
    if (levels === Infinity) throw new ModelError(`the term ${quote(terms[index].name)} is defined by itself`);
    if (levels === undefined) {
      heights[index] = Infinity;
      levels = heights[index] = 1 + height(terms[index].formula, above + 1);
    }
    if (above + levels > MAX_DEPTH) throw tooDeep();
    return levels;
  }

  function requireNegatable(row: number): void {
    const id = logic.curved.get(row);
    if (id !== undefined) throw cannotNegateCurve(curves[id], owner);
    if (parametric.has(row)) throw cannotNegate('has a parameter in a side or a coefficient');
    for (let e = conditions.start[row]; e < conditions.start[row + 1]; e++) {
      const column = conditions.index[e];
      const name = model.variableNames[column];
      if (!model.integer[column]) throw cannotNegate(`is on the continuous variable ${quote(name)}`);
      if (!Number.isInteger(conditions.value[e])) throw cannotNegate(`has a fractional coefficient on ${quote(name)}`);
    }
    wholeSides.set(row, wholeRange(conditions.lower[row], conditions.upper[row]));
  }

  function visit(formula: Formula, need: number): void {
    if (formula.kind === 'condition') {
      if (need & FALSE) requireNegatable(formula.row);
    } else if (formula.kind === 'boolean') {
      const { column } = formula;
      if (model.integer[column] && model.lower[column] >= 0 && model.upper[column] <= 1 && !movable.has(column)) return;
      const name = quote(model.variableNames[column]);
      throw new ModelError(
        `${name} is used as a Boolean, so it must be an integer with constant bounds within 0 and 1`,
      );
    } else if (formula.kind === 'term') {
      const fresh = need & ~needs[formula.index];
      needs[formula.index] |= need;
      // A term with conditions is made false by not choosing it, which asks nothing of its formula.
      const inner = conditional[formula.index] ? fresh & TRUE : fresh;
      if (inner) visit(terms[formula.index].formula, inner);
    } else {
      const { kind, parts } = formula;
      const opposite = need === BOTH ? BOTH : BOTH - need;
      parts.forEach((part, k) => {
        if (kind === 'iff' || kind === 'exactly') visit(part, BOTH);
        else visit(part, kind === 'not' || kind === 'atMost' || (kind === 'implies' && k === 0) ? opposite : need);
      });
    }
  }

  function check(formula: Formula, name: string | undefined, place: () => string): void {
    owner = name;
    try {
      height(formula, 0);
      visit(formula, TRUE);
    } catch (error) {
      throw within(error, place());
    }
  }

  logic.disjunctions.forEach((given, d) =>
    given.forEach((term, t) => check(term, disjunctionNames[d], () => `disjunctions[${d}].terms[${t}]`)),
  );
  logic.rules.forEach(({ name, formula }, r) => check(formula, name, () => `logic[${r}]`));

  const isChoice = terms.map(({ name }, index) => {
    if (conditional[index] && needs[index] === FALSE) {
      throw new ModelError(
        `the term ${quote(name)} is only ever negated, which restricts nothing: a term with conditions is false ` +
          'whenever it is not chosen. Put it in a disjunction with what holds otherwise',
      );
    }
    return conditional[index] && needs[index] === BOTH;
  });
  return { isChoice, wholeSides };
}

/** The least and greatest whole number between two sides. A side such as 2.9999999 is taken for 3. */
export function wholeRange(lower: number, upper: number): { lower: number; upper: number } {
  const snap = (side: number): number =>
    Math.abs(side - Math.round(side)) <= rowTolerance(1, Math.abs(side)) ? Math.round(side) : side;
  return { lower: Math.ceil(snap(lower)) + 0, upper: Math.floor(snap(upper)) + 0 };
}

/** Not counting those inside other named terms. */
function hasCondition(formula: Formula): boolean {
  return formula.kind === 'condition' || ('parts' in formula && formula.parts.some(hasCondition));
}

function cannotNegateCurve(curve: Curve, owner: string | undefined): ModelError {
  const what = 'rows' in curve ? `${curve.type} cone` : 'quadratic condition';
  const which = curve.name !== undefined ? ` ${quote(curve.name)}` : owner === undefined ? '' : ` in ${quote(owner)}`;
  return new ModelError(
    `the ${what}${which} cannot be negated, as not, ` +
      'iff, atMost, exactly and the left of implies need: what lies outside it is neither convex nor closed. ' +
      'Use a 0-1 variable that implies it, or a named term of a disjunction',
  );
}

function cannotNegate(why: string): ModelError {
  return new ModelError(
    `a condition that ${why} cannot be negated, as not, iff, atMost, exactly and the left of implies need. ` +
      'Write the opposite inequality in an OR, or use a 0-1 variable or a named term of a disjunction',
  );
}
