import { count, counted, percent, real } from './format.js';
import { givenDisjunctions } from '../djc/draft.js';
import { ownCounts } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import type { Alternative, ConflictMember, Progress, Result } from '../djc/result.js';
import type { Trace } from './convergence.js';
import type { Content, Markup } from './markup.js';
import { MOST_ROWS, badge, facts, page, rounded, section, timeText, table, timeSection, warningList } from './parts.js';
import { termText } from './terms.js';

const MEMBERS: Readonly<Record<ConflictMember['kind'], string>> = {
  constraint: 'Constraint',
  lowerBound: 'Lower bound',
  upperBound: 'Upper bound',
  integrality: 'Integrality',
  disjunction: 'Disjunction',
  logic: 'Logic rule',
  cone: 'Cone',
};

/** The sense and size of a model as it was given. */
export function describeModel(problem: Problem): string {
  const own = ownCounts(problem);
  const sizes = [
    counted(own.variables, 'variable'),
    counted(own.constraints, 'constraint'),
    counted(own.disjunctions, 'disjunction'),
    ...(problem.cones.length > 0 ? [counted(problem.cones.length, 'cone')] : []),
  ];
  return `${problem.sense} over ${sizes.join(', ')}`;
}

/** The headline figures of a solve, running or ended. */
export function figures(
  status: Content,
  { objective, bound, gap, nodes, seconds }: Omit<Progress, 'openNodes'>,
): Markup {
  return facts([
    ['Status', status],
    ['Objective', rounded(objective)],
    ['Bound', rounded(bound)],
    ['Gap', percent(gap)],
    ['Nodes', count(nodes)],
    ['Time', timeText(seconds)],
  ]);
}

export function outcome(result: Result): Content {
  const { status, stop, stats, warnings = [] } = result;
  return [figures(badge(status, stop), { ...result, ...stats }), warningList(warnings)];
}

/** Zeros are left out of a table that would otherwise be cut. */
function numbers(title: string, heading: string, entries: readonly (readonly [string, number])[]): Content {
  const kept = entries.length > MOST_ROWS ? entries.filter(([, value]) => value !== 0) : entries;
  const shown = kept.length > 0 ? kept : entries;
  const lead = shown.length < entries.length ? 'Those that are 0 are left out.' : undefined;
  return table(title, [heading, '#Value'], shown, ([name, value]) => [name, real(value)], { lead });
}

/** Everything that a result says besides its headline figures. */
export function details(problem: Problem, result: Result): Content {
  const { stats, activeTerms, values, truth, duals, reducedCosts, solutions, conflict } = result;
  const given = activeTerms ? givenDisjunctions(problem) : [];
  const disjunction = (d: number): string => problem.disjunctionNames[d] ?? `#${d}`;
  const chosen = (term: number, d: number): Content[] => [
    disjunction(d),
    term,
    given[d].length,
    termText(problem, given[d][term]),
  ];
  const changes = ({ activeTerms: terms }: Alternative): string =>
    terms.flatMap((term, d) => (term === solutions![0].activeTerms[d] ? [] : `${disjunction(d)}: ${term}`)).join(', ');
  return [
    timeSection(stats, `On ${stats.device}: ${stats.adapter}`),
    table('Conflict', ['Kind', 'Name'], conflict?.members ?? [], (m) => [MEMBERS[m.kind], m.name ?? `#${m.index}`], {
      lead: `These cannot hold together${conflict?.minimal ? ', and each is needed' : ''}.`,
    }),
    table('Chosen terms', ['Disjunction', '#Term', '#Out of', 'What holds'], activeTerms ?? [], chosen, {
      lead: 'Terms are counted from 0.',
    }),
    table('Named terms', ['Term', 'Holds'], Object.entries(truth ?? {}), ([name, holds]) => [name, String(holds)]),
    numbers('Values', 'Variable', Object.entries(values ?? {})),
    numbers('Duals', 'Constraint', duals?.map((dual, i) => [problem.constraintNames[i] ?? `#${i}`, dual]) ?? []),
    numbers('Reduced costs', 'Variable', Object.entries(reducedCosts ?? {})),
    table('Best solutions', ['#Rank', '#Objective', 'Terms that differ from the best'], solutions ?? [], (each, at) => [
      at + 1,
      real(each.objective),
      changes(each),
    ]),
  ];
}

/** The page for one solve. `trace` has been given its progress, and `name` is that of its file. */
export function solveReport(problem: Problem, result: Result, trace: Trace, name: string): string {
  trace.add({ ...result, seconds: result.stats.seconds });
  const title = problem.name || name;
  return page(title, `${title === name ? '' : `${name}: `}${describeModel(problem)}`, [
    outcome(result),
    section('Convergence', trace.plot()),
    details(problem, result),
  ]);
}
