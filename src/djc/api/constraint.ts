import { ModelError } from '../errors.js';
import { expected } from '../json/values.js';
import { type Grid, index, slice, spread, stack } from './grid.js';
import type { OwningModel as Model } from './owner.js';
import { readColumns, replaced } from './replace.js';
import { inCall, type Shape } from './shape.js';
import { acceptedSolution } from './solution.js';
import type { Row, Store } from './store.js';
import { listed, type Operand, toTensor } from './tensor.js';

type Constraints = readonly Constraint[] | [readonly Constraint[]];

/** Rows or cones of a model, from `model.constraint`. */
export class Constraint {
  private readonly store: Store;
  private readonly rows: Grid<Row>;
  /** Whether it is a view into cones, which cannot lose some of their entries. */
  private readonly conic: 'no' | 'whole' | 'part';

  /** @internal */
  constructor(store: Store, rows: Grid<Row>, conic: 'no' | 'whole' | 'part') {
    this.store = store;
    this.rows = rows;
    this.conic = conic;
  }

  /** One below another, as one constraint to read, update or remove. */
  static vstack(...constraints: Constraints): Constraint {
    return Constraint.join('vstack', 0, constraints);
  }

  static hstack(...constraints: Constraints): Constraint {
    return Constraint.join('hstack', 1, constraints);
  }

  static stack(dimension: number, ...constraints: Constraints): Constraint {
    return Constraint.join('stack', dimension, constraints);
  }

  private static join(call: string, dimension: number, given: Constraints): Constraint {
    return inCall(`Constraint.${call}`, () => {
      const parts = listed<Constraint>(given);
      for (const part of parts) if (!(part instanceof Constraint)) throw expected('a constraint', part);
      // A single row is one entry, not a value for a whole layer as a scalar is.
      const rows = stack(
        dimension,
        parts.map((part) => (part.getND() > 0 ? part.rows : { ...part.rows, shape: [1] })),
      );
      const { store } = parts[0];
      store.requireOwn(parts.map((part) => ({ store: part.store })));
      const conic = (['part', 'whole'] as const).find((kind) => parts.some((part) => part.conic === kind));
      return new Constraint(store, rows, conic ?? 'no');
    });
  }

  getModel(): Model {
    return this.store.model;
  }

  getShape(): number[] {
    return [...this.rows.shape];
  }

  getND(): number {
    return this.rows.shape.length;
  }

  getSize(): number {
    return this.rows.entries.length;
  }

  index(...indices: readonly number[] | [Shape]): Constraint {
    return this.view(inCall('index', () => index(this.rows, indices)));
  }

  slice(first: number | Shape, last: number | Shape): Constraint {
    return this.view(inCall('slice', () => slice(this.rows, first, last)));
  }

  /** The values of its expression in the last solution, row by row. */
  level(): number[] {
    return acceptedSolution(this.store).evaluate(this.rows.entries.map(({ entry }) => entry));
  }

  /** After a solve with `duals`: the objective's rate of change with each row's binding side, or a cone's dual vector. */
  dual(): number[] {
    const solution = acceptedSolution(this.store);
    return this.rows.entries.map((row) => solution.dual(row));
  }

  /**
   * Replaces its expression, and keeps its domain. With `x`, only the coefficients of those variables are replaced, and
   * the constants too if `withConstants` is true. Given only numbers, it replaces only the constants.
   */
  update(expression: Operand, x?: Operand, withConstants: boolean = false): void {
    inCall('update', () => {
      const { store, rows } = this;
      const tensor = toTensor(expression);
      store.requireOwn([tensor]);
      const isFlat = tensor.shape.length === 1 && tensor.entries.length === rows.entries.length;
      const fresh = isFlat ? tensor.entries : spread(tensor, rows.shape);
      const constants = tensor.store ? undefined : { variables: new Set<never>(), constant: true };
      const columns = x === undefined ? constants : readColumns(store, x, withConstants);
      // All are made before any is stored, so that a fault changes nothing.
      const entries = fresh.map((entry, k) => (columns ? replaced(rows.entries[k].entry, entry, columns) : entry));
      entries.forEach((entry, k) => (rows.entries[k].entry = entry));
      store.compiled = undefined;
    });
  }

  /** Takes it out of the model, which forgets its last solution. */
  remove(): void {
    if (this.conic === 'part') throw new ModelError('a conic constraint can be removed only as a whole', 'remove');
    for (const row of this.rows.entries) Object.assign(row, { removed: true, position: -1 });
    this.store.compiled = this.store.solution = undefined;
  }

  private view(rows: Grid<Row>): Constraint {
    return new Constraint(this.store, rows, this.conic === 'no' ? 'no' : 'part');
  }
}

/** A disjunction of a model. */
export interface Disjunction {
  /** Its place in a result's `activeTerms`. */
  readonly index: number;
  readonly name: string | undefined;
}
