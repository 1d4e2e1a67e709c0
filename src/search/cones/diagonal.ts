// Splits a diagonal off a sum of squares, `‖Ax + b‖² ≥ Σ dⱼxⱼ² + ‖Rx + h‖² + rest` (Frangioni and Gentile 2007).
import type { Expression } from '../../exact/cuts/expression.js';
import { type Triangle, addMultiple, cholesky, dot, invert } from './dense.js';

/** A split takes time by the cube of its variables. */
export const MOST_SPLIT_VARIABLES: number = 500;
/** Passes over the diagonal: at most so many, and within so many multiplications. */
const MOST_SWEEPS: number = 15;
const SWEEP_WORK: number = 2e7;
/** What the diagonal weighs in all against the barrier that keeps the remainder definite, and its growth in each pass. */
const FIRST_TOTAL: number = 4;
const GROWTH: number = 1.4;
/** A variable that a guide leaves off still gets this weight, since it may come on deeper in the tree. */
const LEAST_WEIGHT: number = 0.02;

/** The lightest entries are visited in every third pass. */
const rests = (weight: number, left: number): boolean => weight === LEAST_WEIGHT && left % 3 !== 0;

/** Maximises `Σ wⱼ·log dⱼ + log det(Q − D)` one entry at a time, with the inverse of `Q − D` kept up to date. */
function ascend(inverse: Triangle, weights: readonly number[], sweeps: number): Float64Array {
  const size = inverse.length;
  const [diagonal, column] = [new Float64Array(size), new Float64Array(size)];
  // Weights that start light and grow slowly keep the first entries from taking all the room.
  let scale =
    FIRST_TOTAL /
    Math.max(
      FIRST_TOTAL,
      weights.reduce((sum, weight) => sum + weight, 0),
    );
  for (let sweep = 0; sweep < sweeps; sweep++, scale *= GROWTH) {
    for (let j = 0; j < size; j++) {
      if (rests(weights[j], sweeps - sweep)) continue;
      const weight = scale * weights[j];
      const step = ((diagonal[j] + 1 / inverse[j][j]) * weight) / (weight + 1) - diagonal[j];
      const factor = step / (1 - step * inverse[j][j]);
      diagonal[j] += step;
      for (let i = 0; i < size; i++) column[i] = i < j ? inverse[j][i] : inverse[i][j];
      for (let i = 0; i < size; i++) addMultiple(inverse[i], column, factor * column[i], i + 1);
    }
  }
  return diagonal;
}

/** A sum of squares as a matrix, over some variables and then the constant 1. */
export class Gram {
  /** Rounding may have made the matrix too large, but not by this share of its own diagonal. */
  readonly margin: number;
  work: number = 0;
  private readonly matrix: Triangle;
  private inverse: Triangle | undefined;

  /** The first `switched` variables are those that gain from a diagonal. */
  constructor(
    rows: readonly Expression[],
    readonly variables: readonly number[],
    readonly switched: number,
  ) {
    const position = new Map(variables.map((j, k) => [j, k]));
    const size = variables.length + 1;
    const matrix = (this.matrix = Array.from({ length: size }, (_, i) => new Float64Array(i + 1)));
    const dense = new Float64Array(size);
    for (const { index, value, constant } of rows) {
      dense.fill(0)[size - 1] = constant;
      for (let e = 0; e < index.length; e++) dense[position.get(index[e])!] += value[e];
      for (let i = 0; i < size; i++) if (dense[i] !== 0) addMultiple(matrix[i], dense, dense[i], i + 1);
      this.work += (size * index.length) / 2;
    }
    // Rounding moves entry (i, j) by at most γ·√(QᵢᵢQⱼⱼ), and so the whole form by at most size·γ·Σ Qᵢᵢxᵢ².
    this.margin = size * (size + rows.length + 8) * Number.EPSILON;
    const factor = this.factor([], 0);
    this.inverse = factor && invert(factor, variables.length, switched);
    this.work += size ** 3 / 3;
  }

  get hasFullRank(): boolean {
    return this.inverse !== undefined;
  }

  at(i: number, j: number): number {
    return i < j ? this.matrix[j][i] : this.matrix[i][j];
  }

  /** A large diagonal that leaves the matrix definite. It favours the variables that a guide has far from 0. Undefined if rounding has spoilt it. */
  diagonal(guide?: ArrayLike<number>): Float64Array | undefined {
    const { switched } = this;
    const uses = Array.from({ length: switched }, (_, k) =>
      guide ? Math.abs(guide[k]) * Math.sqrt(this.at(k, k)) : 1,
    );
    const most = Math.max(...uses) || 1;
    const weights = uses.map((use) => Math.max(LEAST_WEIGHT, Math.sqrt(use / most)));
    const each = (weights.reduce((sum, weight) => sum + (weight === LEAST_WEIGHT ? 1 / 3 : 1), 0) * switched ** 2) / 2;
    const sweeps = guide ? Math.max(6, Math.min(MOST_SWEEPS, Math.floor(SWEEP_WORK / each))) : 1;
    this.work += sweeps * each;
    const inverse = this.inverse!.map((row) => row.slice());
    const diagonal = ascend(inverse, weights, sweeps);
    return diagonal.every((d) => d > 0 && d < Infinity) ? diagonal : undefined;
  }

  /** The Cholesky factor of the matrix less a diagonal and so many margins. */
  factor(diagonal: ArrayLike<number>, margins: number): Triangle | undefined {
    const { matrix, margin, variables } = this;
    this.work += matrix.length ** 3 / 6;
    return cholesky(matrix, (i) => (diagonal[i] ?? 0) + margins * margin * matrix[i][i], variables.length);
  }

  /** The sum is at least the diagonal's, these rows' squares and `rest`. Row k has only the variables from the kth on. */
  remainder(diagonal: ArrayLike<number>): { rows: Expression[]; rest: number } | undefined {
    const { variables } = this;
    const factor = this.factor(diagonal, 1);
    if (!factor) return undefined;
    const constants = factor[variables.length];
    const rows = variables.map((_, k) => {
      const used = [...variables.keys()].filter((i) => i >= k && factor[i][k] !== 0);
      return { index: used.map((i) => variables[i]), value: used.map((i) => factor[i][k]), constant: constants[k] };
    });
    return { rows, rest: constants[variables.length] - this.margin * dot(constants, constants, variables.length) };
  }
}
