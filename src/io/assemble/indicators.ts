import { quote } from '../../djc/errors.js';
import { wholeRange } from '../../djc/logic/analyse.js';
import type { Draft } from './draft.js';
import { addCondition, type FileRow } from './quadratic.js';

/** `->`: the row holds where the variable has the value. `<-`: it has the value where the row holds. `<->`: both. */
export type Arrow = '->' | '<-' | '<->';

export interface Guard {
  readonly at: number;
  readonly column: number;
  readonly value: number;
  readonly arrow: Arrow;
}

interface Switch {
  readonly at: number;
  name: string | undefined;
  readonly rows: [Guard, FileRow][];
}

/** Indicator constraints. Those on one variable become one disjunction, whose hull is tighter than theirs apart. */
export class Indicators {
  private readonly draft: Draft;
  private readonly switches: Map<number, Switch> = new Map();

  constructor(draft: Draft) {
    this.draft = draft;
  }

  add(guard: Guard, row: FileRow): void {
    const { at, column, value } = guard;
    if (value !== 0 && value !== 1) this.draft.source.fail(at, `an indicator compares with 0 or 1, not with ${value}`);
    if (this.switches.size === 0) this.draft.defer(() => this.finish());
    let known = this.switches.get(column);
    if (known) known.name = undefined;
    else this.switches.set(column, (known = { at, name: row.name, rows: [] }));
    known.rows.push([guard, row]);
  }

  private finish(): void {
    const { draft } = this;
    const { builder } = draft;
    for (const [column, { at }] of this.switches) this.makeBinary(at, column);
    // A range or an equation can fail on either side, which takes a disjunction of its own.
    const twoSided: [Guard, FileRow[]][] = [];
    for (const [column, { name, rows }] of this.switches) {
      const binding: FileRow[][] = [[], []];
      for (const [guard, row] of rows) {
        if (guard.arrow === '->') {
          binding[guard.value].push(row);
          continue;
        }
        const [holds, fails] = this.bothWays(guard, row);
        if (guard.arrow === '<->') binding[guard.value].push(holds);
        if (fails.length === 1) binding[1 - guard.value].push(fails[0]);
        else twoSided.push([guard, fails]);
      }
      for (const value of [0, 1]) this.addTerm(column, value, binding[value]);
      builder.finishDisjunction(name ?? builder.variableNames[column]);
    }
    for (const [{ column, value }, fails] of twoSided) {
      this.addTerm(column, value, []);
      for (const row of fails) this.addTerm(column, 1 - value, [row]);
      builder.finishDisjunction(`${fails[0]?.name ?? builder.variableNames[column]}_converse`);
    }
  }

  private makeBinary(at: number, column: number): void {
    const { draft } = this;
    const { builder, source } = draft;
    if (builder.lower[column] < 0 || builder.upper[column] > 1) {
      source.fail(at, `the indicator variable ${draft.nameOf(column)} is not binary`);
    }
    if (!builder.integer[column]) {
      source.warn(at, 'indicator', `the indicator variable ${draft.nameOf(column)} is made binary, as Gurobi does`);
      builder.integer[column] = 1;
    }
  }

  private addTerm(column: number, value: number, rows: readonly FileRow[]): void {
    this.draft.addBoundCondition(column, value, value);
    for (const row of rows) addCondition(this.draft, row);
    this.draft.builder.finishTerm();
  }

  /** The row with whole sides, and the ways in which it can fail. */
  private bothWays(guard: Guard, row: FileRow): [FileRow, FileRow[]] {
    this.requireWhole(guard, row);
    const { lower, upper } = wholeRange(row.lower, row.upper);
    const fails: FileRow[] = [];
    if (lower > -Infinity) fails.push({ ...row, lower: -Infinity, upper: lower - 1 });
    if (upper < Infinity) fails.push({ ...row, lower: upper + 1, upper: Infinity });
    return [{ ...row, lower, upper }, fails];
  }

  private requireWhole({ at, column, value, arrow }: Guard, { name, linear, products }: FileRow): void {
    const { draft } = this;
    const { builder, source } = draft;
    const row = name === undefined ? 'its row' : `the row ${quote(name)}`;
    const factors = products ? products.first.map((first, k) => [first, products.second[k]]) : [];
    const isBinary = (j: number): boolean => builder.integer[j] === 1 && builder.lower[j] >= 0 && builder.upper[j] <= 1;
    if (!factors.every((pair) => pair.some(isBinary))) {
      source.fail(at, `${arrow} would negate ${row}, which is quadratic; what lies outside it is not convex. Use ->`);
    }
    const continuous = linear.columns.find((j, k) => !builder.integer[j] && linear.values[k] !== 0);
    const culprit = continuous ?? factors.flat().find((j) => !builder.integer[j]);
    const fraction = [...linear.values, ...(products?.values ?? [])].find((each) => !Number.isInteger(each));
    if (culprit === undefined && fraction === undefined) return;
    const why = culprit === undefined ? `it has the coefficient ${fraction}` : `${draft.nameOf(culprit)} is continuous`;
    const binary = draft.nameOf(column);
    source.fail(
      at,
      `${arrow} would negate ${row}, which needs a strict inequality, since ${why}. Use -> instead: from ${binary} = ` +
        `${1 - value} to the opposite inequality, with the margin that you mean` +
        (arrow === '<->' ? `, and from ${binary} = ${value} to the row` : ''),
    );
  }
}
