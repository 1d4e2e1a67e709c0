import { linearParts, ownCounts } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import type { Conflict, Progress, Result } from '../djc/result.js';
import { Choices, conflictRows, objectiveRows } from './answer.js';
import type { Trace } from './convergence.js';
import { counted, percent, real } from './format.js';
import { type Content, type Markup, html, shorten } from './markup.js';
import { MOST_ROWS, badge, facts, page, rounded, section, table, timeSection, warningList } from './parts.js';

/** Of what one member of a conflict states. */
const LONGEST_STATEMENT: number = 5000;

/** The sense and size of a model as it was given. */
export function describeModel(problem: Problem): string {
  const own = ownCounts(problem);
  const sizes = [
    counted(own.variables, 'variable'),
    counted(own.constraints, 'constraint'),
    counted(own.disjunctions, 'disjunction'),
    ...(own.cones > 0 ? [counted(own.cones, 'cone')] : []),
  ];
  return `${problem.sense} over ${sizes.join(', ')}`;
}

/** The headline figures of a solve, running or ended. */
export function figures(
  status: Content,
  { objective, bound, gap }: Pick<Progress, 'objective' | 'bound' | 'gap'>,
  ...more: (readonly [name: string, value: Content])[]
): Markup {
  return facts([
    ['Status', status],
    ['Objective', rounded(objective)],
    ['Bound', rounded(bound)],
    ['Gap', percent(gap)],
    ...more,
  ]);
}

export function outcome(result: Result): Content {
  return [figures(badge(result.status, result.stop), result), warningList(result.warnings ?? [])];
}

/** Zeros are left out of a table that would otherwise be cut. */
function numbers(title: string, heading: string, entries: readonly (readonly [string, number])[]): Content {
  const kept = entries.length > MOST_ROWS ? entries.filter(([, value]) => value !== 0) : entries;
  const shown = kept.length > 0 ? kept : entries;
  const lead = shown.length < entries.length ? 'Those that are 0 are left out.' : undefined;
  return table(title, [heading, '#Value'], shown, ([name, value]) => [name, real(value)], { lead });
}

function conflictTable(problem: Problem, { members, minimal }: Conflict): Content {
  return table(
    'Conflict',
    ['Kind', 'Name', 'States'],
    conflictRows(problem, members.slice(0, MOST_ROWS)),
    ([kind, name, statement]) => [kind, name, html`${shorten(statement, LONGEST_STATEMENT)}`],
    { total: members.length, lead: `These cannot hold together${minimal ? ', and each is needed' : ''}.` },
  );
}

/** The decisions and values of a result, or its conflict, and what else was asked for. */
export function answer(problem: Problem, result: Result): Content {
  const { values, truth, duals, reducedCosts, solutions = [], conflict } = result;
  const chosen = result.activeTerms ?? [];
  const choices = new Choices(problem);
  const decisions = [
    table('Decisions', ['Disjunction', 'Chosen', 'What holds'], chosen, (term, d) => [
      choices.disjunction(d),
      choices.term(d, term),
      choices.holds(d, term),
    ]),
    table('Named terms', ['Term', 'Holds'], choices.otherTruths(truth, chosen), (entry) => entry.map(String)),
  ];
  const levels = numbers('Values', 'Variable', Object.entries(values ?? {}));
  return [
    conflict && conflictTable(problem, conflict),
    table('Objectives', ['Objective', '#Value', 'Loss'], objectiveRows(result), (row) => row, {
      lead: 'In order of priority. The figures above are of the last.',
    }),
    choices.named ? [decisions, levels] : [levels, decisions],
    numbers(
      'Duals',
      'Constraint',
      duals?.map((dual, i) => [linearParts(problem).constraintNames[i] ?? `#${i}`, dual]) ?? [],
    ),
    numbers('Reduced costs', 'Variable', Object.entries(reducedCosts ?? {})),
    table('Best solutions', ['#Rank', '#Objective', 'Terms that differ from the best'], solutions, (each, at) => [
      at + 1,
      real(each.objective),
      choices.changes(solutions[0].activeTerms, each.activeTerms).join(', '),
    ]),
  ];
}

/** How the search went. */
export function statistics({ stats }: Result, trace: Trace): Content {
  return [section('Convergence', trace.plot()), timeSection(stats, `On ${stats.device}: ${stats.adapter}`)];
}

/** The page for one solve. `trace` has been given its progress, and `name` is that of its file. */
export function solveReport(problem: Problem, result: Result, trace: Trace, name: string): string {
  trace.add({ ...result, seconds: result.stats.seconds });
  const title = problem.name || name;
  return page(title, `${title === name ? '' : `${name}: `}${describeModel(problem)}`, [
    outcome(result),
    answer(problem, result),
    statistics(result, trace),
  ]);
}
