import { coneHolds, coneViolation } from './cones.js';
import { addQuadratic, writtenRowHolds } from './curves/evaluate.js';
import { ModelError, quote } from './errors.js';
import { expected, isObject, readArray, readEntries, readNumber, setEntry } from './json/values.js';
import { Evaluator } from './logic/evaluate.js';
import { objectiveFaults } from './objectives.js';
import { curveOf, givenConstraints, linearParts, ownCounts, quadraticObjective } from './origins.js';
import type { Cone, Problem } from './problem.js';
import type { ConflictMember, Point } from './result.js';
import { Sum } from './sum.js';
import { boundsHold, rowTolerance, toleranceOf } from './tolerance.js';

/** Something that a point, or a result's account of it, gets wrong. */
export interface Violation {
  /** `value` is a missing or unknown variable; the last three are claims of the result that the point does not bear out. */
  kind: ConflictMember['kind'] | 'value' | 'objective' | 'activeTerm' | 'truth';
  /** Within its kind; −1 if it is not in the model. */
  index: number;
  name: string | null;
  /** One line, safe to print. */
  message: string;
}

export interface CheckReport {
  /** Computed from the values; null if some are missing. */
  objective: number | null;
  /** Empty if the result's point is right. */
  violations: Violation[];
}

/** An objective may have been printed to ten digits, which moves it by this share. */
const PRINTED: number = 1e-9;

/** Whether `x`, auxiliaries included, meets the whole problem, its logic and its curves as given. Integers must be whole. */
export function isFeasible(problem: Problem, x: Float64Array): boolean {
  const { lower, upper, integer, logic } = problem;
  const { cost, constraints, disjunctions, cones } = linearParts(problem);
  const tolerance = toleranceOf(problem);
  const curved = problem.written?.curves.constraints;
  for (let j = 0; j < cost.length; j++) {
    const whole = integer[j] === 1;
    if (!boundsHold(x[j], lower[j], upper[j], tolerance, whole) || (whole && !Number.isInteger(x[j]))) return false;
  }
  for (let i = 0; i < constraints.count; i++) {
    if (!writtenRowHolds(problem, constraints, i, curved?.get(i), x)) return false;
  }
  for (let d = 0; d < disjunctions.count; d++) if (firstTermHolding(problem, d, x) < 0) return false;
  for (const cone of cones) if (!coneHolds(cone, x, tolerance)) return false;
  if (!logic) return true;
  const evaluator = new Evaluator(problem, logic, x);
  return (
    logic.disjunctions.every((terms) => terms.some((term) => evaluator.holds(term))) &&
    logic.rules.every((rule) => evaluator.holds(rule.formula))
  );
}

/** Whether every condition of a term holds as it was written. Terms are numbered through all the disjunctions. */
export function termHolds(problem: Problem, term: number, x: ArrayLike<number>): boolean {
  const written = linearParts(problem).disjunctions;
  const { conditionStart, conditions } = term < written.termStart[written.count] ? written : problem.disjunctions;
  const curved = conditions === written.conditions ? problem.written?.curves.conditions : undefined;
  for (let row = conditionStart[term]; row < conditionStart[term + 1]; row++) {
    if (!writtenRowHolds(problem, conditions, row, curved?.get(row), x)) return false;
  }
  return true;
}

/** Counted within disjunction `d`; −1 if none holds. */
export function firstTermHolding(problem: Problem, d: number, x: ArrayLike<number>): number {
  const { termStart } = problem.disjunctions;
  for (let t = termStart[d]; t < termStart[d + 1]; t++) if (termHolds(problem, t, x)) return t - termStart[d];
  return -1;
}

/** The objective at `x` as it was written, in the model's own sense and with its constant. */
export function objectiveValue(problem: Problem, x: ArrayLike<number>): number {
  return objectiveSum(problem, x).value;
}

function objectiveSum(problem: Problem, x: ArrayLike<number>): Sum {
  const { cost, offset } = linearParts(problem);
  const sum = new Sum().add(offset);
  for (let j = 0; j < cost.length; j++) if (cost[j] !== 0) sum.addProduct(cost[j], x[j]);
  const quadratic = quadraticObjective(problem);
  return quadratic ? addQuadratic(sum, quadratic, x) : sum;
}

/** `x` under the model's own names, with no auxiliaries. A disjunction that fails has the active term −1. */
export function describePoint(problem: Problem, x: ArrayLike<number>): Point {
  const { variableNames, disjunctions, logic } = linearParts(problem);
  const values: Record<string, number> = {};
  // Adding 0 turns −0 into 0.
  for (let j = 0, own = ownCounts(problem).variables; j < own; j++) setEntry(values, variableNames[j], x[j] + 0);
  const curves = problem.written?.curves;
  const squares = curves?.reportsObjective ? curves.shapes[curves.objective]?.squares : undefined;
  if (squares) {
    const value = squares.sign * addQuadratic(new Sum(), squares.convex, x).value;
    setEntry(values, problem.variableNames[variableNames.length], value + 0);
  }
  if (!logic) {
    const activeTerms: number[] = [];
    for (let d = 0; d < disjunctions.count; d++) activeTerms.push(firstTermHolding(problem, d, x));
    return { values, activeTerms };
  }
  const evaluator = new Evaluator(problem, logic, x);
  const activeTerms = logic.disjunctions.map((terms) => terms.findIndex((term) => evaluator.holds(term)));
  if (logic.terms.length === 0) return { values, activeTerms };
  const truth: Record<string, boolean> = {};
  logic.terms.forEach(({ name }, index) => setEntry(truth, name, evaluator.termIsTrue(index)));
  return { values, activeTerms, truth };
}

/** Every item of the model, as it was given, that `x` does not meet. */
export function findViolations(problem: Problem, x: ArrayLike<number>): Violation[] {
  const { variableNames, lower, upper, integer, logic } = problem;
  const own = ownCounts(problem);
  const tolerance = toleranceOf(problem);
  const found: Violation[] = [];
  function report(kind: Violation['kind'], noun: string, index: number, name: string | undefined, fault: string): void {
    found.push({ kind, index, name: name ?? null, message: `${label(noun, index, name)} ${fault}` });
  }

  for (let j = 0; j < own.variables; j++) {
    const fault = (kind: Violation['kind'], what: string): void =>
      report(kind, 'variable', j, variableNames[j], `is ${x[j]}, ${what}`);
    const within = (low: number, high: number): boolean => boundsHold(x[j], low, high, tolerance, integer[j] === 1);
    if (!Number.isFinite(x[j])) fault('value', 'not a finite number');
    else if (!within(lower[j], Infinity)) fault('lowerBound', `below its lower bound ${lower[j]}`);
    else if (!within(-Infinity, upper[j])) fault('upperBound', `above its upper bound ${upper[j]}`);
    if (integer[j] && !Number.isInteger(x[j])) fault('integrality', 'not a whole number');
  }
  const { rows, curved } = givenConstraints(problem);
  for (let i = 0; i < own.constraints; i++) {
    if (writtenRowHolds(problem, rows, i, curved?.get(i), x)) continue;
    const curve = curveOf(problem, curved?.get(i));
    const sum = new Sum().addRow(rows, i, x);
    const fault =
      curve && 'rows' in curve
        ? missedBy(curve, x)
        : `is ${(curve ? addQuadratic(sum, curve, x) : sum).value}, outside [${rows.lower[i]}, ${rows.upper[i]}]`;
    report('constraint', 'constraint', i, linearParts(problem).constraintNames[i], fault);
  }
  describePoint(problem, x).activeTerms.forEach((term, d) => {
    if (term < 0) report('disjunction', 'disjunction', d, problem.disjunctionNames[d], 'has no term that holds');
  });
  if (logic) {
    const evaluator = new Evaluator(problem, logic, x);
    logic.rules.forEach(({ name, formula }, r) => {
      if (!evaluator.holds(formula)) report('logic', 'logic rule', r, name, 'does not hold');
    });
  }
  linearParts(problem).cones.forEach((cone, k) => {
    if (coneHolds(cone, x, tolerance)) return;
    report('cone', 'cone', k, cone.name, missedBy(cone, x));
  });
  return found;
}

/**
 * Checks a result, as parsed from JSON, against a model: its `values`, and its `objective`, `activeTerms` and `truth` if
 * it has them. It does not check optimality. Throws a `ModelError` if the result is malformed or has no point.
 */
export function checkResult(problem: Problem, result: unknown): CheckReport {
  if (!isObject(result)) throw expected('a result, which is an object with values', result);
  if (result.values == null) {
    const status = typeof result.status === 'string' ? ` (its status is ${quote(result.status)})` : '';
    throw new ModelError(`the result has no point to check${status}`, 'values');
  }
  const { x, faults, complete } = readPoint(problem, result.values);
  if (!complete) return { objective: null, violations: faults };

  const claims = readTruth(result.truth);
  problem.logic?.choices.forEach((column, index) => {
    if (column >= 0) x[column] = Number(claims.get(problem.logic!.terms[index].name) ?? true);
  });
  const { value: objective, magnitude } = objectiveSum(problem, x);
  const violations = faults.concat(
    findViolations(problem, x),
    falseTruths(problem, x, claims),
    result.activeTerms == null ? [] : falseActiveTerms(problem, x, result.activeTerms),
  );
  if (result.objective != null) {
    const claimed = readNumber(result.objective, 'objective');
    if (!(Math.abs(claimed - objective) <= rowTolerance(1, magnitude) + PRINTED * Math.abs(objective))) {
      const message = `the objective is given as ${claimed}, but the values give ${objective}`;
      violations.push({ kind: 'objective', index: 0, name: null, message });
    }
  }
  if (result.objectives != null) {
    for (const fault of objectiveFaults(problem, x, result.objectives))
      violations.push({ kind: 'objective', ...fault });
  }
  return { objective, violations };
}

function missedBy(cone: Cone, x: ArrayLike<number>): string {
  return `is missed by ${coneViolation(cone, x).toPrecision(3)} relative`;
}

function readPoint(problem: Problem, values: unknown): { x: Float64Array; faults: Violation[]; complete: boolean } {
  const missing = new Map(problem.variableNames.slice(0, ownCounts(problem).variables).map((name, j) => [name, j]));
  const x = new Float64Array(problem.variableNames.length);
  // A solution of the lowered form, which is what other solvers are given, has values for its auxiliaries too.
  const auxiliaries = new Set(problem.variableNames.slice(linearParts(problem).variableNames.length));
  const faults: Violation[] = [];
  readEntries(values, 'values', (name, value) => {
    const column = missing.get(name);
    missing.delete(name);
    if (column !== undefined) x[column] = readNumber(value);
    else if (!auxiliaries.has(name))
      faults.push({ kind: 'value', index: -1, name, message: `the model has no variable ${quote(name)}` });
  });
  for (const [name, index] of missing) {
    faults.push({ kind: 'value', index, name, message: `variable ${quote(name)} has no value` });
  }
  return { x, faults, complete: missing.size === 0 };
}

function readTruth(json: unknown): Map<string, boolean> {
  const claims = new Map<string, boolean>();
  readEntries(json ?? undefined, 'truth', (name, value) => {
    if (typeof value !== 'boolean') throw expected('true or false', value);
    claims.set(name, value);
  });
  return claims;
}

function falseTruths(problem: Problem, x: Float64Array, claims: ReadonlyMap<string, boolean>): Violation[] {
  const { logic } = problem;
  const evaluator = logic && new Evaluator(problem, logic, x);
  const indices = new Map(logic?.terms.map(({ name }, index) => [name, index]));
  return [...claims].flatMap(([name, claim]): Violation[] => {
    const index = indices.get(name) ?? -1;
    if (index >= 0 && evaluator?.termIsTrue(index) === claim) return [];
    const fault = index < 0 ? 'is not in the model' : `is given as ${claim}, but is ${!claim}`;
    return [{ kind: 'truth', index, name, message: `term ${quote(name)} ${fault}` }];
  });
}

function falseActiveTerms(problem: Problem, x: Float64Array, json: unknown): Violation[] {
  const { disjunctions, disjunctionNames, logic } = problem;
  const claimed = readArray(json, 'activeTerms', readNumber);
  const count = ownCounts(problem).disjunctions;
  if (claimed.length !== count) {
    const message = `activeTerms has ${claimed.length} entries for ${count} disjunctions`;
    return [{ kind: 'activeTerm', index: -1, name: null, message }];
  }
  const evaluator = logic && new Evaluator(problem, logic, x);
  function holds(d: number, term: number): boolean {
    const first = disjunctions.termStart[d];
    const terms = logic?.disjunctions[d].length ?? disjunctions.termStart[d + 1] - first;
    if (!Number.isInteger(term) || term < 0 || term >= terms) return false;
    return evaluator ? evaluator.holds(logic.disjunctions[d][term]) : termHolds(problem, first + term, x);
  }
  return claimed.flatMap((term, index): Violation[] => {
    if (holds(index, term)) return [];
    const name = disjunctionNames[index];
    const message = `term ${term} of ${label('disjunction', index, name)} is given as active, but does not hold`;
    return [{ kind: 'activeTerm', index, name: name ?? null, message }];
  });
}

function label(noun: string, index: number, name: string | undefined): string {
  return `${noun} ${name === undefined ? index : quote(name)}`;
}
