import { ModelError, quote } from '../errors.js';
import { expected } from '../json/values.js';
import { requireLinear } from './quadratic.js';
import { combine, contentOf, expand, inner, type Scalar, type VariableLeaf, VARIABLES } from './scalar.js';
import type { Store } from './store.js';
import { toTensor } from './tensor.js';

/** Some of the variables, and perhaps the constant: the part of an expression that an update replaces. */
export interface Columns {
  readonly variables: ReadonlySet<Scalar>;
  readonly constant: boolean;
}

export function readColumns(store: Store, given: unknown, constant: unknown): Columns {
  const tensor = toTensor(given);
  store.requireOwn([tensor]);
  if (tensor.entries.some((entry) => typeof entry === 'number' || entry.kind !== 'variable')) {
    throw new ModelError('expected the variables whose coefficients are to be replaced');
  }
  if (typeof constant !== 'boolean') throw expected('true or false', constant);
  return { variables: new Set(tensor.entries), constant };
}

/** `old` with the columns taken from `fresh`, which must have no other variable. Products of variables stay. */
export function replaced(old: Scalar, fresh: Scalar, { variables, constant }: Columns): Scalar {
  requireLinear([fresh], 'an update of some variables');
  function isReplaced(variable: VariableLeaf): boolean {
    if (variables.has(variable)) return true;
    throw new ModelError(`the expression has ${quote(variable.name)}, which is not among the variables to update`);
  }
  return combine([part(old, (each) => !variables.has(each), !constant), part(fresh, isReplaced, constant)]);
}

function part(scalar: Scalar, keeps: (variable: VariableLeaf) => boolean, keepsConstant: boolean): Scalar {
  const { summands, weights } = expand(scalar);
  const parts = summands.map((summand): Scalar => {
    if (typeof summand === 'number' || !(contentOf(summand) & VARIABLES)) return keepsConstant ? summand : 0;
    if (summand.kind === 'product') return inner([summand.factor], [part(summand.variables, keeps, keepsConstant)]);
    return summand.kind !== 'variable' || keeps(summand) ? summand : 0;
  });
  return inner(parts, weights);
}
