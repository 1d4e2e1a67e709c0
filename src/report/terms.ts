// The parts of a model in mathematical notation.
import type { Quadratic } from '../djc/curves/curve.js';
import type { Formula } from '../djc/logic/formula.js';
import { type CurvedRows, curveOf, givenConditions } from '../djc/origins.js';
import type { Cone, ConeType, Problem } from '../djc/problem.js';
import type { SparseRows } from '../djc/rows.js';

/** How much to write out. */
export interface Detail {
  /** Of a row's entries, a cone's rows and a connective's parts. */
  readonly most: number;
  /** If present, a named term is followed by what it states at its first use, and is then added to this set. */
  readonly explained?: Set<number>;
}

const BRIEF: Detail = { most: 6 };

const COUNTS: Readonly<Record<string, string>> = { atLeast: 'at least', atMost: 'at most', exactly: 'exactly' };

const CONES: Readonly<Record<ConeType, string>> = {
  quadratic: 'quadratic',
  rotatedQuadratic: 'rotated quadratic',
  exponential: 'exponential',
  dualExponential: 'dual exponential',
  power: 'power',
  dualPower: 'dual power',
  geometricMean: 'geometric mean',
  dualGeometricMean: 'dual geometric mean',
};

/** A number of the model, with every digit that a user can have written: two sides may conflict in the last. */
export function datum(value: number): string {
  const text = String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(15)));
  return text.replace('Infinity', '∞').replace(/^-/, '−');
}

function sumText(
  names: readonly string[],
  rows: SparseRows,
  row: number,
  most: number,
  constant: number = 0,
  quadratic?: Quadratic,
): string {
  const [first, end] = [rows.start[row], rows.start[row + 1]];
  let sum = '';
  const append = (value: number, text: string): void =>
    void (sum += (value < 0 ? (sum ? ' − ' : '−') : sum && ' + ') + text);
  const appendTerm = (value: number, name: string): void =>
    append(value, Math.abs(value) === 1 ? name : `${datum(Math.abs(value))} ${name}`);
  const products = quadratic?.values.length ?? 0;
  quadratic?.values.slice(0, most).forEach((value, k) => {
    const [i, j] = [quadratic.first[k], quadratic.second[k]];
    appendTerm(value, i === j ? `${names[i]}²` : `${names[i]}·${names[j]}`);
  });
  for (let e = first; e < Math.min(end, first + most - products); e++) appendTerm(rows.value[e], names[rows.index[e]]);
  if (products + end - first > most) append(1, '…');
  if (constant !== 0 || sum === '') append(constant, datum(Math.abs(constant)));
  return sum;
}

export function rowText(problem: Problem, { rows, curved }: CurvedRows, row: number, detail: Detail): string {
  const curve = curveOf(problem, curved?.get(row));
  if (curve && 'rows' in curve) return coneText(problem, curve, detail);
  const sum = sumText(problem.variableNames, rows, row, detail.most, 0, curve);
  const [lower, upper] = [rows.lower[row], rows.upper[row]];
  if (lower === upper) return `${sum} = ${datum(lower)}`;
  if (lower === -Infinity) return upper === Infinity ? 'true' : `${sum} ≤ ${datum(upper)}`;
  return upper === Infinity ? `${sum} ≥ ${datum(lower)}` : `${datum(lower)} ≤ ${sum} ≤ ${datum(upper)}`;
}

export function coneText({ variableNames }: Problem, { type, rows, weights }: Cone, { most }: Detail): string {
  const entries = Array.from({ length: Math.min(rows.count, most) }, (_, row) =>
    sumText(variableNames, rows, row, most, rows.constant[row]),
  );
  if (rows.count > most) entries.push('…');
  if (type === 'quadratic' && rows.count > 1) return `‖(${entries.slice(1).join(', ')})‖ ≤ ${entries[0]}`;
  const weighted = weights ? ` with weights ${weights.slice(0, most).map(datum).join(', ')}` : '';
  return `(${entries.join(', ')}) in the ${CONES[type]} cone${weighted}`;
}

/** The formula without any AND or OR of one part around it. */
export function unwrapped(formula: Formula): Formula {
  const alone = (formula.kind === 'and' || formula.kind === 'or') && formula.parts.length === 1;
  return alone ? unwrapped(formula.parts[0]) : formula;
}

export function termText(problem: Problem, given: Formula, detail: Detail = BRIEF, nested: boolean = false): string {
  const { variableNames, logic } = problem;
  const formula = unwrapped(given);
  if (formula.kind === 'condition') return rowText(problem, givenConditions(problem), formula.row, detail);
  if (formula.kind === 'boolean') return variableNames[formula.column];
  if (formula.kind === 'term') {
    const { name, formula: stated } = logic!.terms[formula.index];
    if (!detail.explained || detail.explained.has(formula.index)) return name;
    detail.explained.add(formula.index);
    return `${name} (${termText(problem, stated, detail)})`;
  }

  const { kind, parts } = formula;
  const texts = parts.slice(0, detail.most).map((part) => termText(problem, part, detail, true));
  if (parts.length > detail.most) texts.push('…');
  if ('count' in formula) return `${COUNTS[kind]} ${formula.count} of (${texts.join('; ')})`;
  if (kind === 'not') return `not ${texts[0]}`;
  if (parts.length === 0) return String(kind === 'and');
  const text = texts.join(` ${kind} `);
  return nested ? `(${text})` : text;
}
