import { ModelError } from '../errors.js';
import { Expression } from './expression.js';
import { diagonal, spread } from './grid.js';
import type { ParameterLeaf, VariableLeaf } from './scalar.js';
import { inCall } from './shape.js';
import { acceptedSolution, noDuals } from './solution.js';
import type { Store } from './store.js';
import { type Operand, type Tensor, toTensor } from './tensor.js';

/** Variables of a model, from `model.variable`. Its slices and other views are variables too. */
export class Variable extends Expression {
  /** The values in the last solution, row by row. Throws if that is below the accepted status. */
  level(): number[] {
    return acceptedSolution(this.store).evaluate(this.leaves);
  }

  /** The reduced costs, after a solve with `duals`. For a variable whose domain is a cone, that cone's duals. */
  dual(): number[] {
    const solution = acceptedSolution(this.store);
    const costs = solution.result.reducedCosts;
    return this.leaves.map((leaf) => {
      if (!costs || !Object.hasOwn(costs, leaf.name)) throw noDuals();
      const row = this.store.domainRows.get(leaf);
      return costs[leaf.name] + (row ? solution.dual(row) : 0);
    });
  }

  /** Gives the next solves a starting value for each entry. */
  setLevel(values: Operand): void {
    inCall('setLevel', () => constantsFor(this.tensor, values)).forEach((value, k) => (this.leaves[k].start = value));
  }

  makeInteger(): void {
    this.setInteger(true);
  }

  makeContinuous(): void {
    this.setInteger(false);
  }

  /** A diagonal of a square matrix: above the main one if `offset` is positive. */
  diag(offset: number = 0): this {
    return this.view('diag', (grid) => diagonal(grid, offset, false));
  }

  /** As `diag`, from the top right. */
  antidiag(offset: number = 0): this {
    return this.view('antidiag', (grid) => diagonal(grid, offset, true));
  }

  asExpr(): Expression {
    return new Expression(this.tensor);
  }

  private get leaves(): readonly VariableLeaf[] {
    return this.tensor.entries as readonly VariableLeaf[];
  }

  private get store(): Store {
    return this.tensor.store!;
  }

  private setInteger(integer: boolean): void {
    for (const leaf of this.leaves) leaf.integer = integer;
    this.store.compiled = undefined;
  }
}

/** Numbers of a model that can change between solves with no rebuild, from `model.parameter`. They start at 0. */
export class Parameter extends Expression {
  /** From one number for all entries, an array of the same shape, or a flat array, row by row. */
  setValue(values: Operand): void {
    inCall('setValue', () => constantsFor(this.tensor, values)).forEach((value, k) => (this.leaves[k].value = value));
  }

  /** Row by row. */
  getValue(): number[] {
    return this.leaves.map(({ value }) => value);
  }

  private get leaves(): readonly ParameterLeaf[] {
    return this.tensor.entries as readonly ParameterLeaf[];
  }
}

function constantsFor(target: Tensor, values: unknown): readonly number[] {
  const given = toTensor(values);
  if (given.store) throw new ModelError('expected numbers, found an expression');
  return spread(given, given.shape.length === 1 ? [target.entries.length] : target.shape) as readonly number[];
}
