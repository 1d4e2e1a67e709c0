import type { Connective, Counting } from '../logic/formula.js';
import type { ConeType } from '../problem.js';
import type { Scalar, VariableLeaf } from './scalar.js';
import type { Shape } from './shape.js';

/** Each entry lies between its sides. */
export interface Conditions {
  readonly kind: 'conditions';
  readonly shape: Shape;
  readonly entries: readonly Scalar[];
  readonly lower: readonly Scalar[];
  readonly upper: readonly Scalar[];
}

/** The entries lie in one cone. */
export interface ConeCondition {
  readonly kind: 'cone';
  readonly name?: string;
  readonly type: ConeType;
  readonly weights?: readonly number[];
  readonly entries: readonly Scalar[];
}

export type StatementNode<Part> =
  | Conditions
  | ConeCondition
  | { readonly kind: 'boolean'; readonly variable: VariableLeaf }
  | { readonly kind: 'named'; readonly name: string; readonly parts: readonly Part[] }
  | { readonly kind: Connective; readonly parts: readonly Part[] }
  | { readonly kind: Counting; readonly count: number; readonly parts: readonly Part[] };

/** What a model keeps of a `Term`: its tree. */
export interface Statement {
  readonly node: StatementNode<Statement>;
}

/** The parts of an AND or an OR, with those of any of its own kind in their place. */
export function joinedParts<Part extends { readonly node: StatementNode<Part> }>(
  kind: 'and' | 'or',
  whole: Part,
): Part[] {
  const parts: Part[] = [];
  for (const waiting = [whole]; waiting.length > 0;) {
    const next = waiting.pop()!;
    if (next.node.kind !== kind) parts.push(next);
    else for (const part of next.node.parts.toReversed()) waiting.push(part);
  }
  return parts;
}
