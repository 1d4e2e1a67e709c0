import { uint8s } from '../djc/pool.js';
import { Form } from './form.js';
import type { Condition } from './form.js';
import type { Formulation } from './formulation.js';

/** A term whose columns weigh its end points. They sum to 1 when it is chosen. */
export const BY_END_POINTS: number = 1;
/** A term that the LP sees only once it is chosen. */
export const LOOSE: number = 2;

/** The hull while it is being written. Its columns are the variables, the switches, and then any that terms add. */
export class Draft {
  readonly conditions: Condition[] = [];
  /** Bounds of the added columns, which all hold 0. */
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  /** The added columns of each term. A column is 0 once all the terms that list it are excluded. */
  readonly termColumns: number[][];
  /** What replaces a variable or switch that is no column of the finished hull; it names only switches and added columns. */
  readonly replacement: (Form | undefined)[];
  /** Each term's λ. */
  readonly weight: (Form | undefined)[];
  /** By term: one of the two constants above, or 0 for copies of variables. */
  readonly form: Uint8Array;
  /** The added columns that are 1 once a term is chosen, each with that term. */
  readonly indicators: [column: number, term: number][] = [];

  /** `uses` counts the rows and disjunctions that mention each variable. */
  constructor(
    readonly formulation: Formulation,
    private readonly uses: Int32Array,
  ) {
    const terms = formulation.termSide.length;
    this.termColumns = [];
    this.weight = [];
    for (let t = 0; t < terms; t++) {
      this.termColumns.push([]);
      this.weight.push(undefined);
    }
    this.replacement = [];
    for (let v = 0; v < formulation.size; v++) this.replacement.push(undefined);
    this.form = uint8s(terms);
  }

  addColumn(term: number, lower: number, upper: number): number {
    const column = this.formulation.size + this.lower.length;
    this.lower.push(lower);
    this.upper.push(upper);
    this.termColumns[term].push(column);
    return column;
  }

  require(form: Form, lower: number, upper: number): void {
    this.conditions.push({ form, lower, upper });
  }

  /** States `x[variable] = form`, by substitution where that makes an iteration cheaper. */
  equate(variable: number, form: Form, keepsColumn: boolean): void {
    const length = form.index.length;
    const fill = (this.uses[variable] - 1) * (length - 1);
    if (!keepsColumn && !this.replacement[variable] && fill <= length + ROW_AND_COLUMN_COST) {
      this.replacement[variable] = form;
      return;
    }
    const difference = new Form();
    difference.push(variable, -1);
    difference.addForm(form, 1);
    this.require(difference, 0, 0);
  }
}

/** What one more row and column add to an iteration, counted in matrix entries. */
const ROW_AND_COLUMN_COST: number = 7;
