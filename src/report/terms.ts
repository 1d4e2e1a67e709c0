import { real } from './format.js';
import type { Formula } from '../djc/logic/formula.js';
import type { Problem } from '../djc/problem.js';
import type { Rows } from '../djc/rows.js';

/** Of a row's entries and of a connective's parts. */
const MOST_SHOWN: number = 6;

const COUNTS: Readonly<Record<string, string>> = { atLeast: 'at least', atMost: 'at most', exactly: 'exactly' };

const signed = (value: number): string => real(value).replace(/^-/, '−');

function conditionText(names: readonly string[], rows: Rows, row: number): string {
  const [first, end] = [rows.start[row], rows.start[row + 1]];
  let sum = '';
  for (let e = first; e < Math.min(end, first + MOST_SHOWN); e++) {
    const size = Math.abs(rows.value[e]);
    const sign = rows.value[e] < 0 ? (e === first ? '−' : ' − ') : e === first ? '' : ' + ';
    sum += `${sign}${size === 1 ? '' : `${real(size)} `}${names[rows.index[e]]}`;
  }
  if (end - first > MOST_SHOWN) sum += ' + …';
  sum ||= '0';
  const [lower, upper] = [rows.lower[row], rows.upper[row]];
  if (lower === upper) return `${sum} = ${signed(lower)}`;
  if (lower === -Infinity) return upper === Infinity ? 'true' : `${sum} ≤ ${signed(upper)}`;
  return upper === Infinity ? `${sum} ≥ ${signed(lower)}` : `${signed(lower)} ≤ ${sum} ≤ ${signed(upper)}`;
}

/** A term of a model in mathematical notation. A named term is given by its name. */
export function termText(problem: Problem, formula: Formula, nested: boolean = false): string {
  const { variableNames, logic, disjunctions } = problem;
  if (formula.kind === 'condition')
    return conditionText(variableNames, (logic ?? disjunctions).conditions, formula.row);
  if (formula.kind === 'boolean') return variableNames[formula.column];
  if (formula.kind === 'term') return logic!.terms[formula.index].name;

  const { kind, parts } = formula;
  const alone = parts.length === 1 && (kind === 'and' || kind === 'or');
  if (alone) return termText(problem, parts[0], nested);
  const texts = parts.slice(0, MOST_SHOWN).map((part) => termText(problem, part, true));
  if (parts.length > MOST_SHOWN) texts.push('…');
  if ('count' in formula) return `${COUNTS[kind]} ${formula.count} of (${texts.join('; ')})`;
  if (kind === 'not') return `not ${texts[0]}`;
  if (parts.length === 0) return String(kind === 'and');
  const text = texts.join(` ${kind} `);
  return nested ? `(${text})` : text;
}
