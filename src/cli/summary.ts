import type { Problem } from '../djc/problem.js';
import type { Alternative, Conflict, ConflictMember, Result, Stats, Stop } from '../djc/result.js';
import { count, counted, duration, field, percent, real } from '../report/format.js';
import { printable } from './terminal.js';

/** Longer tables are cut, so that the status stays on the screen. */
const MOST_ROWS: number = 20;
const WIDEST_NAME: number = 40;

const STOPS: Readonly<Record<Stop, string>> = {
  proved: '',
  timeLimit: ' (stopped at the time limit)',
  nodeLimit: ' (stopped at the node limit)',
  aborted: ' (interrupted)',
  numerics: ' (stopped by numerical trouble)',
};

const MEMBERS: Readonly<Record<ConflictMember['kind'], string>> = {
  constraint: 'constraint',
  lowerBound: 'lower bound of',
  upperBound: 'upper bound of',
  integrality: 'integrality of',
  disjunction: 'disjunction',
  logic: 'logic rule',
  cone: 'cone',
};

type Row = readonly [name: string, text: string];

function table(title: string, rows: readonly Row[], most: number = MOST_ROWS): string[] {
  if (rows.length === 0) return [];
  const shown = rows.slice(0, most).map(([name, text]) => [printable(name), text]);
  const width = shown.reduce((widest, [name]) => Math.min(Math.max(widest, name.length), WIDEST_NAME), 0);
  const lines = shown.map(([name, text]) => `  ${name.padEnd(width)}  ${text}`);
  if (rows.length > most) lines.push(`  and ${count(rows.length - most)} more, which --json and --solution give`);
  return ['', title, ...lines];
}

/** Zeros are left out of a table that would otherwise be cut. */
function numbers(title: string, entries: readonly (readonly [string, number])[]): string[] {
  const kept = entries.length > MOST_ROWS ? entries.filter(([, value]) => value !== 0) : entries;
  if (kept.length === 0 && entries.length > 0) return ['', `${title}: all 0`];
  const rows = kept.map(([name, value]): Row => [name, real(value)]);
  return table(kept.length < entries.length ? `${title} (those not 0)` : title, rows);
}

function work(stats: Stats): string {
  const parts = [
    stats.firstOrderIterations > 0 &&
      `${counted(stats.firstOrderBounds, 'first-order bound')} in ${counted(stats.firstOrderIterations, 'iteration')}`,
    stats.exactBounds > 0 && counted(stats.exactBounds, 'simplex bound'),
    stats.confirmations > 0 && counted(stats.confirmations, 'confirmation'),
    stats.fallbacks > 0 && counted(stats.fallbacks, 'MILP solve'),
  ];
  return [counted(stats.nodes, 'node'), ...parts].filter(Boolean).join(', ');
}

function conflictTable({ members, minimal }: Conflict): string[] {
  const title = minimal ? 'These cannot hold together, and each is needed' : 'These cannot hold together';
  const rows = members.map(({ kind, index, name }): Row => [MEMBERS[kind], name ?? `#${index}`]);
  return table(title, rows, Infinity);
}

function solutionsTable(solutions: readonly Alternative[], nameOf: (disjunction: number) => string): string[] {
  const rows = solutions.map(({ objective, activeTerms }, rank): Row => {
    const changes = activeTerms.flatMap((term, d) => (term === solutions[0].activeTerms[d] ? [] : [[d, term]]));
    const named = changes.slice(0, 3).map(([d, term]) => `${nameOf(d)}: term ${term}`);
    if (changes.length > named.length) named.push(`${count(changes.length - named.length)} more`);
    return [String(rank + 1), real(objective) + (named.length > 0 ? `  (${named.join(', ')})` : '')];
  });
  return table('Best solutions, and the terms in which they differ from the first', rows);
}

/** A result for people to read. */
export function summarise(problem: Problem, result: Result): string[] {
  const { status, stop, objective, bound, gap, stats } = result;
  const disjunction = (d: number): string => problem.disjunctionNames[d] ?? `#${d}`;
  const terms = (result.activeTerms ?? []).map((term, d): Row => [disjunction(d), `term ${term}`]);
  const termsTell = terms.length <= MOST_ROWS || problem.disjunctionNames.some((name) => name !== undefined);
  const truth = Object.entries(result.truth ?? {}).map(([name, holds]): Row => [name, String(holds)]);
  const duals = (result.duals ?? []).map((dual, i) => [problem.constraintNames[i] ?? `#${i}`, dual] as const);
  return [
    field('Status', status + STOPS[stop]),
    ...(objective === null ? [] : [field('Objective', real(objective))]),
    ...(bound === null ? [] : [field('Bound', real(bound) + (gap === null ? '' : ` (gap ${percent(gap)})`))]),
    field('Time', `${duration(stats.seconds)} on ${stats.device} (${stats.adapter})`),
    field('Work', work(stats)),
    ...numbers('Values', Object.entries(result.values ?? {})),
    ...table('Active terms, counted from 0', termsTell ? terms : []),
    ...table('Named terms', truth),
    ...numbers('Duals', duals),
    ...numbers('Reduced costs', Object.entries(result.reducedCosts ?? {})),
    ...solutionsTable(result.solutions ?? [], disjunction),
    ...(result.conflict ? conflictTable(result.conflict) : []),
    ...(status === 'infeasible' && !result.conflict ? ['', '--explain names the parts that conflict.'] : []),
  ];
}
