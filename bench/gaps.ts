// The documented meaning of `optimal`, stated apart from the solver that is held to it.
import type { JsonModel, Result } from 'hullbound';

export const DEFAULT_GAP: number = 1e-4;

/** For an objective whose largest coefficient is 1 or more. */
export const ABSOLUTE_GAP: number = 1e-6;

/** A cost that depends on parameters counts as 1, which leaves the gap at its widest. */
export function absoluteGapOf({ objective }: Pick<JsonModel, 'objective'>): number {
  const sizes = Object.values(objective?.coefficients ?? {}).map((c) => (typeof c === 'number' ? Math.abs(c) : 1));
  return ABSOLUTE_GAP * Math.min(1, sizes.reduce((most, size) => Math.max(most, size), 0) || 1);
}

export function gapIsClosed(
  { objective, bound }: Pick<Result, 'objective' | 'bound'>,
  gap: number,
  absoluteGap: number = ABSOLUTE_GAP,
): boolean {
  if (objective === null || bound === null) return false;
  return Math.abs(objective - bound) <= Math.max(absoluteGap, gap * Math.abs(objective));
}
