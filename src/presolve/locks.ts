import type { Rows } from '../djc/rows.js';

/** Bits of a variable's locks: some row holds it up, so that it may not fall freely, or holds it down. */
export const HOLDS_UP: number = 1;
export const HOLDS_DOWN: number = 2;

export function addLocks(rows: Rows & { readonly dropped?: Uint8Array }, locks: Uint8Array): void {
  const { count, start, index, value, lower, upper, dropped } = rows;
  for (let i = 0; i < count; i++) {
    if (dropped?.[i]) continue;
    const positive = (lower[i] > -Infinity ? HOLDS_UP : 0) | (upper[i] < Infinity ? HOLDS_DOWN : 0);
    const negative = ((positive << 1) | (positive >> 1)) & 3;
    for (let e = start[i]; e < start[i + 1]; e++) locks[index[e]] |= value[e] > 0 ? positive : negative;
  }
}
