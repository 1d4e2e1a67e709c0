import { ModelError } from '../errors.js';
import { type Grid, index, slice, spread } from './grid.js';
import { inCall, type Shape } from './shape.js';
import { acceptedSolution, noDuals } from './solution.js';
import type { Row, Store } from './store.js';
import { type Operand, toTensor } from './tensor.js';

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

  /** The objective's rate of change with each row's binding side, after a solve with `duals`. */
  dual(): number[] {
    const { duals } = acceptedSolution(this.store).result;
    return this.rows.entries.map(({ position }) => {
      const dual = duals?.[position];
      if (dual === undefined) throw noDuals();
      return dual;
    });
  }

  /** Replaces its expression, and keeps its domain. */
  update(expression: Operand, ...unsupported: never[]): void {
    inCall('update', () => {
      if (unsupported.length > 0) throw new ModelError('only the whole expression can be replaced');
      const tensor = toTensor(expression);
      if (!tensor.store) throw new ModelError('expected an expression; to change a side, make it a parameter');
      this.store.requireOwn([tensor]);
      spread(tensor, this.rows.shape).forEach((entry, k) => (this.rows.entries[k].entry = entry));
      this.store.compiled = undefined;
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
