import { span } from '../draft.js';
import { ModelError, quote } from '../errors.js';
import { expected } from '../json/values.js';
import type { Disjunction } from './constraint.js';
import { Expression } from './expression.js';
import { Formulation, type Named } from './formulation.js';
import { commonShape, spread } from './grid.js';
import { pairsApart, type Presence } from './no-overlap.js';
import { type Breakpoint, type Piece, readPieces } from './piecewise.js';
import type { Scalar } from './scalar.js';
import { entryName, shapeText, sizeOf } from './shape.js';
import type { Conditions } from './statement.js';
import { readSurface, type Surface, triangles } from './surface.js';
import { type Operand, type Tensor, toTensor } from './tensor.js';
import { DJC, type Logical, type Term, toTerm } from './term.js';
import { Variable } from './variable.js';

/**
 * The part of `Model` that states common logic as disjunctions, none of which needs a bound or a big-M. Unless a helper
 * says otherwise it works entry by entry, with one disjunction for each.
 */
export abstract class Helpers extends Formulation {
  /** `x = 0` OR `y = 0`. Signs come from their own bounds. */
  complementarity(...given: Named<[x: Operand, y: Operand]>): Disjunction[] {
    return this.change('complementarity', given, (name, [x, y]) =>
      this.entrywise(name, [toTensor(x), toTensor(y)], (a, b) => [a.eq(0), b.eq(0)]),
    );
  }

  /** `x = 0` OR `lower ≤ x ≤ upper`. */
  semicontinuous(...given: Named<[x: Operand, lower: Operand, upper?: Operand]>): Disjunction[] {
    return this.change('semicontinuous', given, (name, rest) => this.zeroOrBetween(name, rest));
  }

  /** As `semicontinuous`, and makes `x` integer. */
  semiInteger(...given: Named<[x: Variable, lower: Operand, upper?: Operand]>): Disjunction[] {
    return this.change('semiInteger', given, (name, rest) => {
      const [x] = rest;
      if (!(x instanceof Variable)) throw expected('a variable', x);
      const disjunctions = this.zeroOrBetween(name, rest);
      x.makeInteger();
      return disjunctions;
    });
  }

  /** `y = |x|`, exactly: term 0 is `x ≥ 0` and term 1 is `x ≤ 0`. */
  abs(...given: Named<[y: Operand, x: Operand]>): Disjunction[] {
    return this.change('abs', given, (name, [result, argument]) =>
      this.entrywise(name, [toTensor(result), toTensor(argument)], (y, x) => [
        DJC.AND(x.ge(0), y.eq(x)),
        DJC.AND(x.le(0), y.eq(x.neg())),
      ]),
    );
  }

  /** `y = max(0, x)`: term 0 is `x ≤ 0` and term 1 is `x ≥ 0`. */
  relu(...given: Named<[y: Operand, x: Operand]>): Disjunction[] {
    return this.change('relu', given, (name, [result, argument]) =>
      this.entrywise(name, [toTensor(result), toTensor(argument)], (y, x) => [
        DJC.AND(x.le(0), y.eq(0)),
        DJC.AND(x.ge(0), y.eq(x)),
      ]),
    );
  }

  /** `y = f(x)`, with a term for each piece, so x lies on one. At a jump y may take either value, and none between. */
  piecewise(...given: Named<[y: Operand, x: Operand, f: readonly Breakpoint[] | readonly Piece[]]>): Disjunction[] {
    return this.change('piecewise', given, (name, [result, argument, f]) => {
      const pieces = readPieces(f);
      return this.entrywise(name, [toTensor(result), toTensor(argument)], (y, x) =>
        pieces.map(({ from, to, slope, intercept }) =>
          DJC.AND(x.between(from, to), y.minus(x.times(slope)).eq(intercept)),
        ),
      );
    });
  }

  /**
   * `z = f(x, y)`, linear on the two triangles of each cell of a grid, in which (x, y) must lie. With c cells along y,
   * terms 2(ci + j) and 2(ci + j) + 1 are the halves of cell i, j below and above its rising diagonal.
   */
  surface(...given: Named<[z: Operand, x: Operand, y: Operand, f: Surface]>): Disjunction[] {
    return this.change('surface', given, (name, [result, first, second, f]) => {
      const table = readSurface(f);
      const operands = [toTensor(result), toTensor(first), toTensor(second)];
      return this.entrywise(name, operands, (z, x, y) => triangles(table, z, x, y));
    });
  }

  /** If the one 0-1 variable `z` equals `value`, 1 by default, the term holds. Term 1 is that case. */
  indicator(...given: Named<[z: Variable, term: Logical, value?: 0 | 1]>): Disjunction {
    return this.change('indicator', given, (name, [z, term, value = 1]) => {
      if (value !== 0 && value !== 1) throw expected('the value 0 or 1', value);
      const { node } = toTerm(z);
      if (!(z instanceof Variable) || node.kind !== 'boolean') throw expected('a 0-1 variable', z);
      const { integer, lower, upper } = node.variable;
      if (!integer || (typeof lower === 'number' && lower < 0) || (typeof upper === 'number' && upper > 1)) {
        throw new ModelError(`${quote(node.variable.name)} must be a 0-1 variable, as Domain.binary() makes`);
      }
      const terms = [z.eq(1 - value), DJC.AND(z.eq(value), toTerm(term))];
      this.store.requireOwn(terms);
      return this.addDisjunction(name, terms);
    });
  }

  /** The scalar `y` is the greatest of the entries. Term k says that it is entry k. Also adds the rows `y ≥ entry`. */
  max(...given: Named<[y: Operand, entries: Operand]>): Disjunction {
    return this.change('max', given, (name, rest) => this.extreme(name, rest, 'ge', 'le'));
  }

  /** The scalar `y` is the least of the entries. Term k says that it is entry k. Also adds the rows `y ≤ entry`. */
  min(...given: Named<[y: Operand, entries: Operand]>): Disjunction {
    return this.change('min', given, (name, rest) => this.extreme(name, rest, 'le', 'ge'));
  }

  /** At most one entry is not 0. */
  sos1(...given: Named<[entries: Operand]>): Disjunction[] {
    return this.change('sos1', given, (name, [entries]) => this.window(name, toTensor(entries), 1));
  }

  /** At most two entries are not 0, and they are neighbours. */
  sos2(...given: Named<[entries: Operand]>): Disjunction[] {
    return this.change('sos2', given, (name, [entries]) => this.window(name, toTensor(entries), 2));
  }

  /**
   * Intervals, from a vector of starts, or boxes, from a matrix with the least corner of one in each row, may touch but
   * not overlap. Each pair i < j has a disjunction: in dimension d, term 2d puts i first and term 2d + 1 puts j first.
   * With `present`, one that is absent may lie anywhere: a further term says so for i, and then for j, if it is optional.
   */
  noOverlap(...given: Named<[starts: Operand, sizes: Operand, present?: Presence]>): Disjunction[] {
    return this.change('noOverlap', given, (name, [starts, sizes, present]) =>
      pairsApart(this.store, toTensor(starts), toTensor(sizes), present).map(({ i, j, terms }) =>
        this.addDisjunction(name && `${name}[${i},${j}]`, terms),
      ),
    );
  }

  private scalars(entries: readonly Scalar[]): Expression[] {
    return entries.map((entry) => new Expression({ store: this.store, shape: [], entries: [entry] }));
  }

  private entrywise(
    name: string | undefined,
    operands: readonly Tensor[],
    termsFor: (...entries: Expression[]) => Term[],
  ): Disjunction[] {
    this.store.requireOwn(operands);
    const shape = commonShape(operands);
    const columns = operands.map((operand) => this.scalars(spread(operand, shape)));
    const all = span(0, sizeOf(shape), (k) => termsFor(...columns.map((column) => column[k])));
    return all.map((terms, k) => this.addDisjunction(name && entryName(name, shape, k), terms));
  }

  private zeroOrBetween(name: string | undefined, [x, lower, upper = Infinity]: readonly unknown[]): Disjunction[] {
    const tensor = toTensor(x);
    const on = new Expression(tensor).between(lower as Operand, upper as Operand);
    this.store.requireOwn([on]);
    const sides = on.node as Conditions;
    const [lowers, uppers] = [sides.lower, sides.upper].map((entries) => ({ ...tensor, entries }));
    return this.entrywise(name, [tensor, lowers, uppers], (entry, low, high) => [
      entry.eq(0),
      entry.between(low, high),
    ]);
  }

  private extreme(
    name: string | undefined,
    [result, operand]: readonly unknown[],
    always: 'le' | 'ge',
    once: 'le' | 'ge',
  ): Disjunction {
    const [y, all] = [toTensor(result), toTensor(operand)];
    if (y.entries.length !== 1)
      throw new ModelError(`expected a scalar to hold the result, found ${shapeText(y.shape)}`);
    if (all.entries.length === 0) throw new ModelError('there are no entries');
    this.store.requireOwn([y, all]);
    const [extreme] = this.scalars(y.entries);
    const terms = this.scalars(all.entries).map((entry) => extreme[once](entry));
    this.addRows(name, extreme[always](new Expression(all)).node as Conditions);
    return this.addDisjunction(name, terms);
  }

  /**
   * The nonzeros fit one window of `width` entries. Windows are numbered in a Gray code, and each bit has a disjunction
   * whose term b zeroes the entries that lie in no window with that bit equal to b. Neighbouring codes differ in one bit,
   * so an entry escapes every bit only if the bits spell one of its own windows. The size is n log n, with no auxiliary.
   */
  private window(name: string | undefined, tensor: Tensor, width: 1 | 2): Disjunction[] {
    this.store.requireOwn([tensor]);
    const last = tensor.entries.length - width;
    const bits = last > 0 ? 32 - Math.clz32(last) : 0;
    const all = span(0, bits, (bit) =>
      [0, 1].map((value) => {
        const has = (window: number): boolean => (((window ^ (window >> 1)) >> bit) & 1) === value;
        const entries = tensor.entries.filter((_, k) => !has(Math.max(k - width + 1, 0)) && !has(Math.min(k, last)));
        return new Expression({ store: this.store, shape: [entries.length], entries }).eq(0);
      }),
    );
    return all.map((terms, bit) => this.addDisjunction(name && `${name}[${bit}]`, terms));
  }
}
