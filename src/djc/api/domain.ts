import { span } from '../draft.js';
import { ModelError } from '../errors.js';
import { expected, readNumber } from '../json/values.js';
import { isList } from '../parameters.js';
import type { ConeType } from '../problem.js';
import { commonShape, reshape, spread } from './grid.js';
import { contentOf, type Scalar, VARIABLES } from './scalar.js';
import {
  inCall,
  positionOf,
  readShape,
  sameShape,
  type Shape,
  type ShapeArguments,
  shapeText,
  whole,
} from './shape.js';
import { commonStore, type Operand, type Tensor, toTensor } from './tensor.js';

interface DomainData {
  /** Undefined if it fits any shape. */
  readonly shape: Shape | undefined;
  readonly lower: Tensor;
  readonly upper: Tensor;
  readonly integer?: boolean;
  readonly cone?: { readonly type: ConeType; readonly weights?: readonly number[]; readonly axis?: number };
}

/**
 * A set in which a variable or an expression must lie. Sides are numbers, arrays, matrices or expressions in
 * parameters, and a scalar side applies to every entry. A domain with no shape takes that of what it is used on.
 */
export class Domain {
  /** @internal */
  readonly data: DomainData;

  private constructor(data: DomainData) {
    this.data = data;
  }

  static equalsTo(value: Operand, ...shape: ShapeArguments): Domain {
    return Domain.between('equalsTo', value, value, shape);
  }

  static lessThan(upper: Operand, ...shape: ShapeArguments): Domain {
    return Domain.between('lessThan', -Infinity, upper, shape);
  }

  static greaterThan(lower: Operand, ...shape: ShapeArguments): Domain {
    return Domain.between('greaterThan', lower, Infinity, shape);
  }

  static inRange(lower: Operand, upper: Operand, ...shape: ShapeArguments): Domain {
    return Domain.between('inRange', lower, upper, shape);
  }

  static unbounded(...shape: ShapeArguments): Domain {
    return Domain.between('unbounded', -Infinity, Infinity, shape);
  }

  /** 0 or 1. For variables only. */
  static binary(...shape: ShapeArguments): Domain {
    return Domain.integral(Domain.between('binary', 0, 1, shape));
  }

  /** The whole numbers of a domain. For variables only. */
  static integral(domain: Domain = Domain.unbounded()): Domain {
    return inCall('Domain.integral', () => new Domain({ ...readDomain(domain), integer: true }));
  }

  /** As `domain`, which must have a shape, at the indices in `pattern`, and 0 elsewhere. */
  static sparse(domain: Domain, pattern: readonly (number | readonly number[])[]): Domain {
    return inCall('Domain.sparse', () => {
      const data = readDomain(domain);
      const { shape } = data;
      if (!shape || data.cone)
        throw new ModelError('expected a linear domain with a shape, such as greaterThan(0, 3, 3)');
      const kept = new Set(pattern.map((indices) => positionOf(shape, [indices].flat())));
      const [lower, upper] = [data.lower, data.upper].map((side) => {
        const entries = spread(side, shape).map((entry, at) => (kept.has(at) ? entry : 0));
        return { store: side.store, shape, entries };
      });
      return new Domain({ ...data, lower, upper });
    });
  }

  /** `x₀ ≥ ‖(x₁, …)‖`. Like every cone, it applies to each row of a matrix. */
  static inQCone(...shape: ShapeArguments): Domain {
    return Domain.cone('inQCone', 'quadratic', shape);
  }

  /** `2x₀x₁ ≥ ‖(x₂, …)‖²` with `x₀, x₁ ≥ 0`. */
  static inRotatedQCone(...shape: ShapeArguments): Domain {
    return Domain.cone('inRotatedQCone', 'rotatedQuadratic', shape);
  }

  /** `x₀ ≥ x₁·exp(x₂/x₁)` with `x₀, x₁ ≥ 0`. A number is a count of cones. */
  static inPExpCone(count?: number | Shape): Domain {
    return Domain.cone('inPExpCone', 'exponential', triples(count));
  }

  /** `x₀ ≥ −x₂·exp(x₁/x₂ − 1)` with `x₀ ≥ 0, x₂ ≤ 0`. A number is a count of cones. */
  static inDExpCone(count?: number | Shape): Domain {
    return Domain.cone('inDExpCone', 'dualExponential', triples(count));
  }

  /** `x₀^α·x₁^(1−α) ≥ ‖(x₂, …)‖`, or with weights `Π xᵢ^βᵢ ≥ ‖the rest‖`, where β is the weights scaled to sum to 1. */
  static inPPowerCone(alpha: number | ArrayLike<number>, count?: number | Shape): Domain {
    return Domain.cone('inPPowerCone', 'power', triples(count), () => powerWeights(alpha));
  }

  /** `Π (xᵢ/βᵢ)^βᵢ ≥ ‖the rest‖`, with β as in `inPPowerCone`. */
  static inDPowerCone(alpha: number | ArrayLike<number>, count?: number | Shape): Domain {
    return Domain.cone('inDPowerCone', 'dualPower', triples(count), () => powerWeights(alpha));
  }

  /** The geometric mean of all entries but the last is at least the last one's size. */
  static inPGeoMeanCone(...shape: ShapeArguments): Domain {
    return Domain.cone('inPGeoMeanCone', 'geometricMean', shape);
  }

  /** Of n entries, n − 1 times the geometric mean of all but the last is at least the last one's size. */
  static inDGeoMeanCone(...shape: ShapeArguments): Domain {
    return Domain.cone('inDGeoMeanCone', 'dualGeometricMean', shape);
  }

  /** Always throws: semidefinite cones are not supported. */
  static inPSDCone(..._shape: ShapeArguments): never {
    throw new ModelError('semidefinite cones are not supported', 'Domain.inPSDCone');
  }

  /** The same cones along dimension `axis` instead of the last. */
  static axis(domain: Domain, axis: number): Domain {
    return inCall('Domain.axis', () => {
      const data = readDomain(domain);
      if (!data.cone) throw new ModelError('only a cone has an axis');
      return new Domain({ ...data, cone: { ...data.cone, axis: whole(axis, 'the axis') } });
    });
  }

  private static between(call: string, lowest: unknown, highest: unknown, sizes: readonly unknown[]): Domain {
    return inCall(`Domain.${call}`, () => {
      const given = readShape(sizes);
      const [lower, upper] = [readSide(lowest, -Infinity), readSide(highest, Infinity)].map((side) =>
        given && side.shape.length === 1 ? { ...side, ...reshape(side, given) } : side,
      );
      commonStore([lower, upper]);
      const shape = given ?? commonShape([lower, upper]);
      for (const side of [lower, upper]) if (side.shape.length > 0) spread(side, shape);
      return new Domain({ shape: given || shape.length > 0 ? shape : undefined, lower, upper });
    });
  }

  private static cone(call: string, type: ConeType, sizes: readonly unknown[], weights?: () => number[]): Domain {
    const { data } = Domain.between(call, -Infinity, Infinity, sizes);
    return new Domain({ ...data, cone: { type, weights: weights && inCall(`Domain.${call}`, weights) } });
  }
}

/** @internal */
export function readDomain(domain: unknown): DomainData {
  if (domain instanceof Domain) return domain.data;
  throw expected('a Domain', domain);
}

/** @internal The sides of each entry of something of this shape. */
export function sidesFor(domain: DomainData, shape: Shape): { lower: readonly Scalar[]; upper: readonly Scalar[] } {
  // A single cone or vector of sides also fits a row.
  const fitted = domain.shape?.length === 1 && sameShape(shape, [1, domain.shape[0]]) ? domain.shape : shape;
  if (domain.shape && !sameShape(domain.shape, fitted)) {
    throw new ModelError(`${shapeText(shape)} does not match the domain's ${shapeText(domain.shape)}`);
  }
  return { lower: spread(domain.lower, fitted), upper: spread(domain.upper, fitted) };
}

function readSide(side: unknown, absent: number): Tensor {
  const tensor = toTensor(side, (value) => (value === absent ? absent : readNumber(value)));
  if (tensor.entries.some((entry) => contentOf(entry) & VARIABLES)) {
    throw new ModelError('a side cannot hold variables; subtract it from the expression, or use le, ge or eq');
  }
  return tensor;
}

function triples(count: number | Shape | undefined): readonly unknown[] {
  return count === undefined ? [] : typeof count === 'number' ? [count, 3] : [count];
}

function powerWeights(alpha: unknown): number[] {
  if (isList(alpha)) return span(0, alpha.length, (i) => readNumber(alpha[i]));
  if (typeof alpha === 'number' && alpha > 0 && alpha < 1) return [alpha, 1 - alpha];
  throw expected('a number between 0 and 1, or an array of weights', alpha);
}
