import { CsvError, parse } from 'csv-parse/sync';
import { quote } from '../djc/errors.js';
import type { BatchResult, Status, Stop } from '../djc/result.js';
import { noWork } from '../djc/work.js';
import { csvText } from '../io/solution.js';
import { entryOf, memberName } from '../report/answer.js';
import { count } from '../report/format.js';
import type { Setting } from '../report/scenarios.js';
import type { ResultFormat } from './result-format.js';
import { warn } from './terminal.js';

/** The parameters and the variables stand between these. */
const BEFORE: readonly string[] = ['index', 'name', 'status', 'objective'];
const AFTER: readonly string[] = ['bound', 'gap', 'stop', 'nodes', 'seconds', 'file', 'message'];

/** A model with more variables gets none unless they are chosen. Spreadsheets end at 1,024 to 16,384 columns. */
const MOST_BY_DEFAULT: number = 1000;

type Cell = string | number | boolean | null | undefined;

export interface Columns {
  readonly parameters: readonly string[];
  /** Variables, named terms and objectives. */
  readonly variables: readonly string[];
  /** Whether the user chose them. If not, they are all those of the first model. */
  readonly chosen: boolean;
}

function cellText(cell: Cell): string {
  if (typeof cell === 'string') return csvText(cell);
  return typeof cell === 'boolean' ? String(Number(cell)) : String(cell ?? '');
}

/** A batch's results as CSV. */
export class ResultTable implements ResultFormat {
  readonly header: string;
  readonly abridges: boolean = true;
  private readonly parameters: readonly string[];
  private readonly variables: readonly string[];
  /** The chosen variables that no solution has had yet, once there is a solution. */
  private unseen: readonly string[] | undefined;
  /** While it is still to be told that some model has a variable with no column: the names that have one. */
  private expected: ReadonlySet<string> | undefined;

  constructor({ parameters, variables, chosen }: Columns) {
    const tooMany = !chosen && variables.length > MOST_BY_DEFAULT;
    if (tooMany) warn(`the ${count(variables.length)} variables get no columns; choose some with --variables`);
    this.parameters = parameters;
    this.variables = tooMany ? [] : variables;
    this.expected = chosen || tooMany ? undefined : new Set(variables);

    const taken = new Set([...BEFORE, ...AFTER]);
    function distinct(name: string, kind: string): string {
      while (taken.size === taken.add(name).size) name += ` (${kind})`;
      return name;
    }
    const middle = [
      ...parameters.map((name) => distinct(name, 'parameter')),
      ...this.variables.map((name) => distinct(name, 'variable')),
    ];
    this.header = [...BEFORE, ...middle, ...AFTER].map(cellText).join();
  }

  write(result: BatchResult, setting: Setting | undefined): string {
    const solved = result.status === 'error' ? undefined : result;
    const level = (name: string): Cell => solved && entryOf(solved, name);
    if (solved?.values) this.compareNames(result.index, solved.values, level);
    const cells: Cell[] = [
      result.index,
      result.name,
      result.status,
      solved?.objective,
      ...this.parameters.map((name) => setting?.[name]),
      ...this.variables.map(level),
      solved?.bound,
      solved?.gap,
      solved?.stop,
      solved?.stats.nodes,
      solved && Number(solved.stats.seconds.toFixed(6)),
      result.file,
      messageOf(result),
    ];
    return cells.map(cellText).join();
  }

  spansCell(line: string): boolean {
    return line.split('"').length % 2 === 0;
  }

  read(record: string): BatchResult | undefined {
    const cells = splitRecord(record);
    const first = BEFORE.length + this.parameters.length;
    if (cells?.length !== first + this.variables.length + AFTER.length) return undefined;
    const [index, name, status, objective] = cells;
    const [bound, gap, stop, nodes, seconds, file, message] = cells.slice(-AFTER.length);
    const origin = { index: numberOf(index) ?? NaN, name: textOf(name), file: textOf(file) };
    if (status === 'error') return { ...origin, status, message: textOf(message) ?? '' };
    const levels = this.variables.map((variable, at) => [variable, numberOf(cells[first + at])] as const);
    return {
      ...origin,
      status: status as Status,
      stop: stop as Stop,
      objective: numberOf(objective),
      bound: numberOf(bound),
      gap: numberOf(gap),
      values: Object.fromEntries(levels.filter((level): level is [string, number] => level[1] !== null)),
      activeTerms: null,
      stats: { ...noWork(), device: 'exact', adapter: '', nodes: Number(nodes), seconds: Number(seconds) },
    };
  }

  finish(): void {
    if (this.unseen?.length)
      warn(`no solution of this run has a variable ${this.unseen.slice(0, 5).map(quote).join(' or ')}`);
  }

  private compareNames(index: number, values: object, level: (name: string) => Cell): void {
    this.unseen = (this.unseen ?? this.variables).filter((name) => level(name) === undefined);
    const { expected } = this;
    const other = expected && Object.keys(values).find((name) => !expected.has(name));
    if (other === undefined) return;
    warn(`model ${index}: ${quote(other)} has no column, as the first model lacks it; choose with --variables`);
    this.expected = undefined;
  }
}

function messageOf(result: BatchResult): string {
  if (result.status === 'error') return result.message;
  const members = result.conflict?.members.map((member) => memberName(member).join(' '));
  return [...(members ? [`conflict: ${members.join(', ')}`] : []), ...(result.warnings ?? [])].join('; ');
}

function splitRecord(record: string): string[] | undefined {
  if (!record.includes('"')) return record.split(',');
  try {
    return parse(record)[0];
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

const numberOf = (cell: string): number | null => (cell === '' ? null : Number(cell));
const textOf = (cell: string): string | undefined => (cell === '' ? undefined : cell.replace(/^'/, ''));
