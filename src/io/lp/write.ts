import type { Problem } from '../../djc/problem.js';
import type { Warn } from '../errors.js';
import { flatten, type FlatRow } from '../flat/flatten.js';
import { legalNames, type NameRule } from '../flat/names.js';
import { flatObjectives } from '../flat/objectives.js';
import { warnOfReaders } from '../flat/readers.js';
import { withStandIns, type Portable } from '../flat/stand-ins.js';
import { term, termsOf, wrapped } from '../flat/terms.js';
import { formatNumber } from '../text/numbers.js';
import { SIGNATURE } from './dialect.js';
import { HEADER } from './keywords.js';

const INDENT: string = '   ';

/** What some reader takes for a keyword, or for the start of a number. */
const RESERVED: RegExp = /^(?:(?:free|subject|such|to|that|lazy|user|s[12]|e)$|e\d|inf|nan)/i;

/** The names that CPLEX, Gurobi, SCIP, HiGHS, GLPK and cbc all read. */
const NAMES: NameRule = {
  isLegal(name: string): boolean {
    HEADER.lastIndex = 0;
    return /^[A-Za-z_][\w!#$%&(),.?@{}~]{0,99}$/.test(name) && !RESERVED.test(name) && !HEADER.test(name);
  },
  mend(name: string): string {
    const plain = name
      .replaceAll('[', '(')
      .replaceAll(']', ')')
      .replace(/[^\w!#$%&(),.?@{}~]/g, '_');
    return this.isLegal(plain) ? plain : `_${plain}`;
  },
};

/** The LP format, in the part that CPLEX and Gurobi share. That has no ranges, so a range becomes two rows. */
export function writeLp(problem: Problem, warn: Warn): Iterable<string> {
  const flat = flatten(problem, () => false);
  warnOfReaders(flat, 'LP', warn);
  return lines(withStandIns(flat, true), warn);
}

function* lines({ problem, rows, note }: Portable, warn: Warn): Generator<string> {
  const { lower, upper, integer } = problem;
  const objectives = flatObjectives(problem);
  const names = legalNames(problem.variableNames, NAMES, (j) => `x${j}`, warn);
  const rowNames = legalNames(
    [...rows.map((row) => row.name), ...objectives.map(({ name }) => name)],
    NAMES,
    (i) => (i < rows.length ? `c${i}` : `obj${i - rows.length || ''}`),
    warn,
  );
  yield `\\ ${SIGNATURE}\n`;
  if (note) yield `\\ ${note}\n`;
  if (problem.name) yield `\\Problem name: ${problem.name.replace(/[\s\p{C}]+/gu, ' ').slice(0, 100)}\n`;
  yield `${objectives[0].sense === 'minimize' ? 'Minimize' : 'Maximize'}${problem.priorities ? ' multi-objectives' : ''}\n`;
  for (const [k, { cost, offset, rank }] of objectives.entries()) {
    // Every variable is in the first objective, since readers number variables as they meet them.
    const terms = names.flatMap((name, j) => (k === 0 || j === 0 || cost[j] !== 0 ? term(cost[j], name) : []));
    const label = ` ${rowNames[rows.length + k]}:`;
    if (rank) yield `${label} Priority=${rank[0]} Weight=${rank[1]} AbsTol=${rank[2]} RelTol=${rank[3]}\n`;
    yield* wrapped(rank ? INDENT : label, offset === 0 ? terms : [...terms, term(offset)], INDENT);
  }
  yield 'Subject To\n';
  for (const [i, row] of rows.entries()) {
    const guard = row.guard ? ` ${names[row.guard.column]} = ${row.guard.value} ->` : '';
    yield* wrapped(` ${rowNames[i]}:${guard}`, rowPieces(problem, row, names), INDENT);
  }
  yield 'Bounds\n';
  const isBinary = (j: number): boolean => integer[j] === 1 && lower[j] === 0 && upper[j] === 1;
  for (const [j, name] of names.entries()) {
    if (isBinary(j) || (lower[j] === 0 && upper[j] === Infinity)) continue;
    if (lower[j] === upper[j]) yield ` ${name} = ${lower[j]}\n`;
    else if (lower[j] === -Infinity && upper[j] === Infinity) yield ` ${name} free\n`;
    else yield ` ${formatNumber(lower[j])} <= ${name} <= ${formatNumber(upper[j])}\n`;
  }
  for (const section of ['Binaries', 'Generals']) {
    const members = names.filter((_, j) => integer[j] === 1 && isBinary(j) === (section === 'Binaries'));
    if (members.length > 0)
      yield* wrapped(
        `${section}\n`,
        members.map((name) => ` ${name}`),
        '',
      );
  }
  yield 'End\n';
}

function rowPieces(problem: Problem, { row, lower, upper, products }: FlatRow, names: readonly string[]): string[] {
  const pieces = products
    ? [' [', ...products.map(([i, j, value]) => term(value, `${names[i]} ${i === j ? '^2' : `* ${names[j]}`}`)), ' ]']
    : termsOf(problem.constraints, row, names);
  if (pieces.length === 0) pieces.push(term(0, names[0]));
  if (lower === upper) pieces.push(` = ${lower}`);
  else pieces.push(upper < Infinity ? ` <= ${upper}` : ` >= ${lower > -Infinity ? lower : -1e30}`);
  return pieces;
}
