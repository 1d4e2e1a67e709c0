import { linearParts } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import type { Alternative, Conflict, Result, Stats, Stop } from '../djc/result.js';
import { Choices, conflictRows, objectiveRows } from '../report/answer.js';
import { count, counted, duration, field, percent, real } from '../report/format.js';
import { printable } from './terminal.js';

/** Longer tables are cut, so that the status stays on the screen. */
const MOST_ROWS: number = 20;
const WIDEST_NAME: number = 40;
/** Of the terms in which a further solution differs. */
const MOST_CHANGES: number = 3;

const STOPS: Readonly<Record<Stop, string>> = {
  proved: '',
  timeLimit: ' (stopped at the time limit)',
  nodeLimit: ' (stopped at the node limit)',
  aborted: ' (interrupted)',
  numerics: ' (stopped by numerical trouble)',
};

type Row = readonly string[];

function table(title: string, rows: readonly Row[], total: number = rows.length): string[] {
  if (rows.length === 0) return [];
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, at) =>
    cells.reduce((widest, row) => Math.min(Math.max(widest, row[at].length), WIDEST_NAME), 0),
  );
  const lines = cells.map((row) => `  ${row.map((cell, at) => cell.padEnd(widths[at])).join('  ')}`.trimEnd());
  if (total > rows.length) lines.push(`  and ${count(total - rows.length)} more, which --json gives`);
  return ['', title, ...lines];
}

function cutTable<Item>(title: string, items: readonly Item[], rowOf: (item: Item, at: number) => Row): string[] {
  return table(title, items.slice(0, MOST_ROWS).map(rowOf), items.length);
}

/** Zeros are left out of a table that would otherwise be cut. */
function numbers(title: string, entries: readonly (readonly [string, number])[]): string[] {
  const kept = entries.length > MOST_ROWS ? entries.filter(([, value]) => value !== 0) : entries;
  if (kept.length === 0 && entries.length > 0) return ['', `${title}: all 0`];
  const heading = kept.length < entries.length ? `${title} (those not 0)` : title;
  return cutTable(heading, kept, ([name, value]) => [name, real(value)]);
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

function conflictTable(problem: Problem, { members, minimal }: Conflict): string[] {
  return table(`These cannot hold together${minimal ? ', and each is needed' : ''}`, conflictRows(problem, members));
}

function solutionsTable(solutions: readonly Alternative[], choices: Choices): string[] {
  return cutTable('Best solutions, and the terms in which they differ from the first', solutions, (each, rank) => {
    const changes = choices.changes(solutions[0].activeTerms, each.activeTerms);
    const named = changes.slice(0, MOST_CHANGES);
    if (changes.length > named.length) named.push(`${count(changes.length - named.length)} more`);
    return [String(rank + 1), real(each.objective), named.length > 0 ? `(${named.join(', ')})` : ''];
  });
}

/** A result for people to read: the answer, and then what it took. */
export function summarise(problem: Problem, result: Result): string[] {
  const { status, stop, objective, bound, gap, stats } = result;
  const choices = new Choices(problem);
  const { named } = choices;
  const chosen = result.activeTerms ?? [];
  const termsTell = named || chosen.length <= MOST_ROWS || problem.disjunctionNames.some((name) => name !== undefined);
  const decisions = [
    ...cutTable('Decisions', termsTell ? chosen : [], (term, d) => [
      choices.disjunction(d),
      choices.term(d, term),
      choices.holds(d, term),
    ]),
    ...cutTable('Named terms', choices.otherTruths(result.truth, chosen), (entry) => entry.map(String)),
  ];
  const values = numbers('Values', Object.entries(result.values ?? {}));
  const duals = (result.duals ?? []).map(
    (dual, i) => [linearParts(problem).constraintNames[i] ?? `#${i}`, dual] as const,
  );
  return [
    field('Status', status + STOPS[stop]),
    ...(objective === null ? [] : [field('Objective', real(objective))]),
    ...(bound === null ? [] : [field('Bound', real(bound) + (gap === null ? '' : ` (gap ${percent(gap)})`))]),
    ...table('Objectives, in order; the figures above are of the last', objectiveRows(result)),
    ...(named ? [...decisions, ...values] : [...values, ...decisions]),
    ...numbers('Duals', duals),
    ...numbers('Reduced costs', Object.entries(result.reducedCosts ?? {})),
    ...solutionsTable(result.solutions ?? [], choices),
    ...(result.conflict ? conflictTable(problem, result.conflict) : []),
    ...(status === 'infeasible' && !result.conflict ? ['', '--explain shows the parts that conflict.'] : []),
    '',
    field('Time', `${duration(stats.seconds)} on ${stats.device} (${stats.adapter})`),
    field('Work', work(stats)),
  ];
}
