// Holds a result to the documented tolerances in exact arithmetic. It shares no code with the solver's own check.
import type { Result } from 'hullbound';
import type { Coefficients, Row } from '../families/draft.js';
import { enumerate, type Truth } from './enumerate.js';
import { boundsAsRow, type TinyModel } from './model.js';
import { approximate, exactly, exceeds, magnitude, minus, plus, product, type Rational, ZERO } from './rational.js';

export interface Tolerances {
  gap?: number;
  absoluteGap?: number;
  feasibilityTolerance?: number;
}

export type Claim = Pick<Result, 'status' | 'stop' | 'objective' | 'bound' | 'values' | 'activeTerms'>;

export interface Fault {
  kind: 'status' | 'point' | 'objective' | 'gap' | 'bound';
  message: string;
}

type Point = Record<string, Rational>;

/** The room for rounding in a sum, as a share of `Σ|aⱼxⱼ|`. */
const ROOM: Rational = { top: 1n, bottom: 10n ** 14n };

function largest(coefficients: Coefficients): number {
  return Math.max(0, ...Object.values(coefficients).map(Math.abs));
}

function evaluate(coefficients: Coefficients, point: Point, constant: number = 0): { sum: Rational; room: Rational } {
  const terms = [exactly(constant), ...Object.entries(coefficients).map(([j, a]) => product(exactly(a), point[j]))];
  return { sum: terms.reduce(plus), room: product(ROOM, terms.map(magnitude).reduce(plus)) };
}

function holds({ coefficients, lower, upper }: Row, point: Point, integers: Set<string>, tolerance: number): boolean {
  const { sum, room } = evaluate(coefficients, point);
  const whole =
    Object.entries(coefficients).every(([name, a]) => integers.has(name) && Number.isInteger(a)) &&
    [lower ?? 0, upper ?? 0].every(Number.isInteger);
  const allowed = whole ? ZERO : plus(product(exactly(tolerance), exactly(Math.min(1, largest(coefficients)))), room);
  if (lower !== undefined && exceeds(minus(exactly(lower), sum), allowed)) return false;
  return upper === undefined || !exceeds(minus(sum, exactly(upper)), allowed);
}

function pointOf(values: Record<string, number>): Point {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, exactly(value)]));
}

function pointFault(model: TinyModel, { values, activeTerms }: Claim, tolerance: number): string | undefined {
  const missing = model.variables.find(({ name }) => !Number.isFinite(values?.[name]));
  if (missing) return `${missing.name} has no value`;
  const point = pointOf(values!);
  const integers = new Set(model.variables.filter(({ integer }) => integer).map(({ name }) => name));
  const fails = (row: Row): boolean => !holds(row, point, integers, tolerance);
  for (const variable of model.variables) {
    const { name, integer, lower = -Infinity, upper = Infinity } = variable;
    const value = values![name];
    if (integer && !Number.isInteger(value)) return `${name} is not whole`;
    if (integer ? value < lower || value > upper : fails(boundsAsRow(variable))) return `${name} is out of its bounds`;
  }
  const row = model.constraints.findIndex(fails);
  if (row >= 0) return `constraint ${row} is violated`;
  const broken = model.disjunctions.findIndex(({ terms }, k) => terms[activeTerms?.[k] ?? -1]?.some(fails) ?? true);
  return broken >= 0 ? `the active term of disjunction ${broken} does not hold` : undefined;
}

/** The model with each side moved out by its tolerance. `unbounded` comes with no point, so this stands in for one. */
function loosened(model: TinyModel, tolerance: number): TinyModel {
  function loosen<T extends Omit<Row, 'coefficients'>>(row: T, size: number): T {
    const moved = (side: number | undefined, sign: number): number | undefined =>
      side === undefined ? side : side + sign * (tolerance * Math.min(1, size) + approximate(ROOM) * Math.abs(side));
    return { ...row, lower: moved(row.lower, -1), upper: moved(row.upper, 1) };
  }
  const loosenAll = (rows: Row[]): Row[] => rows.map((row) => loosen(row, largest(row.coefficients)));
  return {
    ...model,
    variables: model.variables.map((variable) => (variable.integer ? variable : loosen(variable, 1))),
    constraints: loosenAll(model.constraints),
    disjunctions: model.disjunctions.map(({ terms }) => ({ terms: terms.map(loosenAll) })),
  };
}

function statusFault(model: TinyModel, truth: Truth, { status, stop }: Claim, tolerance: number): string | undefined {
  const stopped = status === 'feasible' || status === 'unknown';
  if (stopped === (stop === 'proved')) return `${status} with the stop ${stop}`;
  if (stopped || status === truth.status) return undefined;
  if (truth.status === 'infeasible') {
    // A model that fails by less than the tolerance has two right answers.
    if (status === 'optimal' || enumerate(loosened(model, tolerance)).status === 'unbounded') return undefined;
  }
  return `called ${status}, but it is ${truth.status}`;
}

/** What is wrong with a claim about a model, if anything is. A stop without a proof is not wrong in itself. */
export function judge(model: TinyModel, truth: Truth, claim: Claim, tolerances: Tolerances = {}): Fault | undefined {
  const { coefficients, constant } = model.objective;
  const { gap = 1e-4, feasibilityTolerance = 1e-6 } = tolerances;
  const { absoluteGap = 1e-6 * Math.min(1, largest(coefficients) || 1) } = tolerances;
  const { status, objective, bound, values } = claim;
  const worseBy = (a: Rational, b: Rational): Rational => (model.sense === 'minimize' ? minus(a, b) : minus(b, a));

  const wrongStatus = statusFault(model, truth, claim, feasibilityTolerance);
  if (wrongStatus) return { kind: 'status', message: wrongStatus };

  if (status === 'optimal' || status === 'feasible' || values !== null) {
    const wrongPoint = pointFault(model, claim, feasibilityTolerance);
    if (wrongPoint) return { kind: 'point', message: wrongPoint };
    const { sum, room } = evaluate(coefficients, pointOf(values!), constant);
    if (status !== 'unbounded' && (objective === null || exceeds(magnitude(minus(exactly(objective), sum)), room))) {
      return { kind: 'objective', message: `${objective} is given for a point of value ${approximate(sum)}` };
    }
    if (status === 'optimal') {
      const allowed = Math.max(absoluteGap, gap * Math.abs(objective!));
      if (bound === null || Math.abs(objective! - bound) > allowed) {
        return { kind: 'gap', message: `${objective} is called optimal with the bound ${bound}` };
      }
      if (truth.status === 'optimal' && exceeds(worseBy(sum, truth.value), plus(exactly(allowed), room))) {
        return { kind: 'gap', message: `${objective} is called optimal, but ${approximate(truth.value)} is` };
      }
    }
  }

  if (bound === null || truth.status === 'infeasible') return undefined;
  if (truth.status !== 'optimal') return { kind: 'bound', message: `an unbounded model has the bound ${bound}` };
  // The optimum is seldom a double, so a bound has the room for rounding that the objective has there.
  const optimum = Object.fromEntries(model.variables.map(({ name }, j) => [name, truth.point[j]]));
  const excess = worseBy(exactly(bound), truth.value);
  if (!exceeds(excess, evaluate(coefficients, optimum, constant).room)) return undefined;
  return { kind: 'bound', message: `the bound ${bound} is ${approximate(excess).toPrecision(3)} beyond the optimum` };
}
