import { ModelError } from '../errors.js';
import { expected, readString } from '../json/values.js';
import { type Connective, type Counting, MAX_DEPTH, tooDeep } from '../logic/formula.js';
import { conesOf } from './cones.js';
import { type Domain, readDomain, sidesFor } from './domain.js';
import { requireLinear } from './quadratic.js';
import { inCall, whole } from './shape.js';
import type { Conditions, StatementNode } from './statement.js';
import type { Store } from './store.js';
import { commonStore, listed, type Operand, type Tensor, TensorHolder, toTensor } from './tensor.js';

export type TermNode = StatementNode<Term>;

/** What tells a `Variable`, which is built on this file, from other expressions. */
interface VariableLike extends TensorHolder {
  makeInteger(): void;
}

/** A term, or a 0-1 variable, which is true when it is 1. In a list, a vector variable stands for each of its entries. */
export type Logical = Term | VariableLike;

/** Several, or one array. */
export type Logicals = readonly Logical[] | [readonly Logical[]];

/** A term with no name is written out wherever it is used, so reusing terms in layers can double the size with each. */
const MAX_SIZE: number = 2 ** 25;

/** A statement that is true or false at a point: a term of a disjunction, a constraint, or a part of other logic. */
export class Term {
  /** @internal */
  readonly node: TermNode;
  /** @internal */
  readonly store: Store | undefined;
  /** @internal What `DJC.term` made a term of cones from, which `model.constraint` needs. */
  membership: readonly [Tensor, Domain] | undefined;
  private readonly depth: number;
  private readonly leaves: number;

  /** @internal */
  constructor(node: TermNode, store: Store | undefined) {
    this.node = node;
    this.store = store;
    const { kind } = node;
    this.depth = 0;
    this.leaves = 'entries' in node ? node.entries.length : kind === 'boolean' ? 1 : 0;
    for (const part of 'parts' in node ? node.parts : []) {
      // An AND in an AND joins it, and an OR in an OR, so chains may be of any length.
      const joins = part.node.kind === kind && (kind === 'and' || kind === 'or');
      this.depth = Math.max(this.depth, part.depth + Number(!joins));
      this.leaves += part.node.kind === 'named' ? 1 : Math.max(part.leaves, 1);
    }
    if (this.depth > MAX_DEPTH) throw tooDeep();
    if (this.leaves > MAX_SIZE) {
      throw new ModelError(`the term has more than ${MAX_SIZE} conditions; name the terms that it uses more than once`);
    }
  }

  /** The number of conditions and Booleans in it. A named term inside it counts as one. */
  size(): number {
    return this.leaves;
  }

  and(...others: Logicals): Term {
    return DJC.AND(this, DJC.AND(...others));
  }

  or(...others: Logicals): Term {
    return DJC.OR(this, DJC.OR(...others));
  }

  not(): Term {
    return DJC.NOT(this);
  }

  implies(conclusion: Logical): Term {
    return DJC.implies(this, conclusion);
  }

  iff(other: Logical): Term {
    return DJC.iff(this, other);
  }

  /** See `DJC.named`. */
  named(name: string): Term {
    return DJC.named(name, this);
  }
}

/**
 * Terms and the logic that joins them. `NOT`, `iff`, `atMost`, `exactly` and the premise of `implies` need parts that
 * can be false in an exact sense: 0-1 variables, named terms, and conditions with whole coefficients on integers.
 */
export class DJC {
  private constructor() {}

  /** The expression lies in the domain, which may be linear or conic. */
  static term(expression: Operand, domain: Domain): Term {
    return inCall('DJC.term', () => {
      const tensor = toTensor(expression);
      const linear = simpleTerm(tensor, domain);
      const { cone } = readDomain(domain);
      if (!cone) return linear;
      requireLinear(linear.node.entries, 'the expression of a cone');
      const { type, weights } = cone;
      const cones = conesOf(linear.node, cone).entries.map(
        (entries) => new Term({ kind: 'cone', type, weights, entries }, linear.store),
      );
      const term = cones.length === 1 ? cones[0] : connect('and', cones);
      term.membership = [tensor, domain];
      return term;
    });
  }

  /** All hold. With no parts it is true. */
  static AND(...parts: Logicals): Term {
    return inCall('DJC.AND', () => connect('and', toTerms(parts)));
  }

  /** At least one holds. With no parts it is false. */
  static OR(...parts: Logicals): Term {
    return inCall('DJC.OR', () => connect('or', toTerms(parts)));
  }

  static NOT(part: Logical): Term {
    return inCall('DJC.NOT', () => connect('not', [toTerm(part)]));
  }

  static implies(premise: Logical, conclusion: Logical): Term {
    return inCall('DJC.implies', () => connect('implies', [toTerm(premise), toTerm(conclusion)]));
  }

  /** Both are true or both are false. */
  static iff(a: Logical, b: Logical): Term {
    return inCall('DJC.iff', () => connect('iff', [toTerm(a), toTerm(b)]));
  }

  static atLeast(count: number, ...parts: Logicals): Term {
    return counting('atLeast', count, parts);
  }

  static atMost(count: number, ...parts: Logicals): Term {
    return counting('atMost', count, parts);
  }

  static exactly(count: number, ...parts: Logicals): Term {
    return counting('exactly', count, parts);
  }

  /**
   * The term under a name, by which the result's `truth` reports it. If it has conditions, it is a choice: when true
   * they hold, and when false they are not enforced, which is not to say that they fail.
   */
  static named(name: string, term: Logical): Term {
    return inCall('DJC.named', () => {
      const part = toTerm(term);
      return new Term({ kind: 'named', name: readString(name, ''), parts: [part] }, part.store);
    });
  }
}

/** @internal The linear part of a domain, on each entry. */
export function simpleTerm(tensor: Tensor, domain: unknown): Term & { readonly node: Conditions } {
  const data = readDomain(domain);
  if (data.integer) throw new ModelError('only a variable can have an integral domain');
  const { shape, entries } = tensor;
  const node: Conditions = { kind: 'conditions', shape, entries, ...sidesFor(data, shape) };
  return new Term(node, commonStore([tensor, data.lower, data.upper])) as Term & { readonly node: Conditions };
}

/** @internal */
export function toTerms(given: readonly unknown[]): Term[] {
  return listed(given).flatMap((part) => {
    if (part instanceof Term) return [part];
    if (!(part instanceof TensorHolder)) throw expected('a term or a 0-1 variable', part);
    return part.tensor.entries.map((variable) => {
      if (typeof variable !== 'number' && variable.kind === 'variable') {
        return new Term({ kind: 'boolean', variable }, part.tensor.store);
      }
      throw new ModelError('expected a term or a 0-1 variable, found an expression; compare it with le, ge or eq');
    });
  });
}

/** @internal */
export function toTerm(given: unknown): Term {
  const terms = toTerms([given]);
  if (terms.length !== 1) throw new ModelError(`expected one term, found ${terms.length}; join them with AND or OR`);
  return terms[0];
}

function connect(kind: Connective, parts: readonly Term[]): Term {
  return new Term({ kind, parts }, commonStore(parts));
}

function counting(kind: Counting, count: number, given: readonly unknown[]): Term {
  return inCall(`DJC.${kind}`, () => {
    const parts = toTerms(given);
    return new Term({ kind, count: whole(count, 'the count'), parts }, commonStore(parts));
  });
}
