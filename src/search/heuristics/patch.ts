import type { Minimisation } from '../../djc/minimisation.js';
import { POOLED, float64s, int32s, uint8s } from '../../djc/pool.js';
import { type Rows, RowsBuilder } from '../../djc/rows.js';
import type { ChoiceGraph } from './choice-graph.js';

/** Cuts small models out of a large one, at a cost that does not depend on the rest of it. */
export class Patcher {
  /** Each variable's number in the patch, or −1. */
  private readonly column: Int32Array;

  constructor(
    private readonly model: Minimisation,
    private readonly graph: ChoiceGraph,
  ) {
    this.column = new Int32Array(model.cost.length).fill(-1);
  }

  /** The model over these variables, none of them in a cone, with all others held at `x`. Its objective has no constant. */
  cut(variables: readonly number[], x: Float64Array): Minimisation {
    const { model, column } = this;
    const { count, termStart: firstTerm, conditionStart: firstCondition, conditions: given } = model.disjunctions;
    const [constraints, conditions] = [new RowsBuilder(), new RowsBuilder()];
    const [termStart, conditionStart] = [[0], [0]];
    variables.forEach((j, k) => (column[j] = k));
    for (const holder of this.graph.holdersOf(variables)) {
      if (holder >= count) {
        this.write(constraints, model.constraints, holder - count, x);
        continue;
      }
      for (let t = firstTerm[holder]; t < firstTerm[holder + 1]; t++) {
        for (let i = firstCondition[t]; i < firstCondition[t + 1]; i++) this.write(conditions, given, i, x);
        conditionStart.push(conditions.count);
      }
      termStart.push(conditionStart.length - 1);
    }
    for (const j of variables) column[j] = -1;
    const pick = (values: ArrayLike<number>): number[] => variables.map((j) => values[j]);
    return {
      lower: float64s(pick(model.lower)),
      upper: float64s(pick(model.upper)),
      integer: uint8s(pick(model.integer)),
      cost: float64s(pick(model.cost)),
      offset: 0,
      constraints: constraints.build(POOLED),
      disjunctions: {
        count: termStart.length - 1,
        termStart: int32s(termStart),
        conditionStart: int32s(conditionStart),
        conditions: conditions.build(POOLED),
      },
      cones: [],
    };
  }

  private write(target: RowsBuilder, { start, index, value, lower, upper }: Rows, row: number, x: Float64Array): void {
    const { column } = this;
    let held = 0;
    for (let e = start[row]; e < start[row + 1]; e++) {
      if (column[index[e]] >= 0) target.add(column[index[e]], value[e]);
      else held += value[e] * x[index[e]];
    }
    target.finishRow(lower[row] - held, upper[row] - held);
  }
}
