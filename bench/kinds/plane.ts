import { type Random, times } from '../families/random.js';

export type Place = readonly number[];

/** Places with whole coordinates from 0 to 100. */
export function scatter(random: Random, count: number, dimensions: number = 2): Place[] {
  return times(count, () => times(dimensions, () => random.integer(0, 100)));
}

export function distance(a: Place, b: Place): number {
  return Math.hypot(...a.map((coordinate, k) => coordinate - b[k]));
}
