import { ModelError } from '../errors.js';
import { readArray, readAt, readObject } from '../json/values.js';
import { LEVEL_KEYS, readLevel } from '../objectives.js';
import type { Sense } from '../problem.js';
import type { Scalar } from './scalar.js';
import { shapeText } from './shape.js';
import type { Store, StoredObjective } from './store.js';
import { type Operand, toTensor } from './tensor.js';

/** One of several objectives. Later ones may make it worse than its best by the greater of its two losses. */
export interface RankedObjective {
  name?: string;
  sense: Sense;
  expression: Operand;
  /** Default 0. */
  absoluteLoss?: number;
  /** A share of the size of its best value. Default 0. */
  relativeLoss?: number;
}

/** The one entry of an expression of this model. */
export function readScalar(store: Store, expression: unknown): Scalar {
  const tensor = toTensor(expression);
  if (tensor.entries.length !== 1) throw new ModelError(`expected a scalar, found ${shapeText(tensor.shape)}`);
  store.requireOwn([tensor]);
  return tensor.entries[0];
}

export function readObjectives(store: Store, given: unknown): StoredObjective[] {
  try {
    const objectives = readArray(given, '', (member) => {
      const item = readObject(member, [...LEVEL_KEYS, 'expression']);
      return { ...readLevel(item), entry: readAt(item.expression, '.expression', (each) => readScalar(store, each)) };
    });
    if (objectives.length === 0) throw new ModelError('expected at least one objective');
    return objectives;
  } catch (error) {
    // The call will take the place, so the entry's goes into the reason.
    throw error instanceof ModelError && error.place ? new ModelError(error.message) : error;
  }
}
