import { span } from '../draft.js';
import { ModelError } from '../errors.js';
import { isList } from '../parameters.js';
import { Expression } from './expression.js';
import { spread } from './grid.js';
import { shapeText } from './shape.js';
import type { Store } from './store.js';
import { type Operand, type Tensor, toTensor } from './tensor.js';
import { Term } from './term.js';

/** For each interval or box: something that is 0 when it is absent, a term that is then false, or true or false. */
export type Presence = Operand | readonly (Operand | Term | boolean)[];

interface Pair {
  readonly i: number;
  readonly j: number;
  readonly terms: Term[];
}

/** For each pair that can be present together, the ways in which it is apart. */
export function pairsApart(store: Store, corners: Tensor, sizes: Tensor, present: unknown): Pair[] {
  const { shape } = corners;
  if (shape.length !== 1 && shape.length !== 2) {
    throw new ModelError(`expected a vector or a matrix of starts, found ${shapeText(shape)}`);
  }
  store.requireOwn([corners, sizes]);
  const [count, dimensions = 1] = shape;
  const absent = readAbsence(store, present, count);
  const scalar = (entry: Tensor['entries'][number]): Expression =>
    new Expression({ store, shape: [], entries: [entry] });
  const starts = corners.entries.map(scalar);
  const ends = spread(sizes, shape).map((size, k) => starts[k].plus(scalar(size)));
  const before = (i: number, j: number, d: number): Term => ends[i * dimensions + d].le(starts[j * dimensions + d]);

  function pair(i: number, j: number): Pair[] {
    if (absent[i] === true || absent[j] === true) return [];
    const apart = span(0, dimensions, (d) => [before(i, j, d), before(j, i, d)]).flat();
    return [{ i, j, terms: [...apart, ...[absent[i], absent[j]].filter((each) => each instanceof Term)] }];
  }
  return span(0, count, (i) => span(i + 1, count, (j) => pair(i, j))).flat(2);
}

/** For each, the term that says that it is absent, or whether it always is. */
function readAbsence(store: Store, present: unknown, count: number): (Term | boolean)[] {
  if (present === undefined) return span(0, count, () => false);
  const absent = (isList(present) ? Array.from(present) : [present]).flatMap((each): (Term | boolean)[] => {
    if (typeof each === 'boolean') return [!each];
    const own = each instanceof Term ? each : toTensor(each);
    store.requireOwn([own]);
    if (own instanceof Term) return [own.not()];
    return own.entries.map((entry) =>
      typeof entry === 'number' ? entry === 0 : new Expression({ store, shape: [], entries: [entry] }).eq(0),
    );
  });
  if (absent.length !== count)
    throw new ModelError(`expected ${count} entries that say which are present, found ${absent.length}`);
  return absent;
}
