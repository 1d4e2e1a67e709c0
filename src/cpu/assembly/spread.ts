// The two half-steps for one LP with a shift, on four of its columns or rows at a time. src/cpu/spread.ts lays it out.
import { GROUP, addProduct, clamp, reflect } from './block';

/** An entry is four addresses, and the four values that multiply what is found there. */
const ENTRY: usize = 32;

function gather(entry: usize): v128 {
  const first = v128.load32_zero(load<usize>(entry));
  const second = v128.load32_lane(load<usize>(entry, 4), first, 1);
  const third = v128.load32_lane(load<usize>(entry, 8), second, 2);
  return f32x4.mul(v128.load32_lane(load<usize>(entry, 12), third, 3), v128.load(entry, 16));
}

/** The products of four lines, which have at least one entry. */
function product(entry: usize, end: usize): v128 {
  let sum = inline.always(gather(entry));
  for (entry += ENTRY; entry < end; entry += ENTRY) sum = f32x4.add(sum, inline.always(gather(entry)));
  return sum;
}

/**
 * `matrix` lists where each slice's entries begin. The vectors lie `apart`: x, cost, lower, upper, 2x⁺ − x, and x⁺, which
 * only the `last` iteration writes.
 */
export function spreadPrimal(matrix: usize, vectors: usize, apart: usize, tau: f32, keep: f32, last: bool): void {
  const taus = f32x4.splat(tau);
  const keeps = f32x4.splat(keep);
  for (let at = vectors, end = vectors + apart; at < end; at += GROUP, matrix += 4) {
    const priced = inline.always(product(load<usize>(matrix), load<usize>(matrix, 4)));
    const x = v128.load(at);
    const moved = addProduct(x, taus, f32x4.sub(priced, v128.load(at + apart)));
    const next = clamp(moved, v128.load(at + 2 * apart), v128.load(at + 3 * apart));
    const reflected = reflect(x, next);
    v128.store(at, f32x4.mul(keeps, reflected));
    v128.store(at + 4 * apart, reflected);
    if (last) v128.store(at + 5 * apart, next);
  }
}

/** Likewise, with the vectors y, the dual of a slack row, lower, upper, and y⁺. */
export function spreadDual(matrix: usize, vectors: usize, apart: usize, sigma: f32, keep: f32, last: bool): void {
  const sigmas = f32x4.splat(sigma);
  const keeps = f32x4.splat(keep);
  for (let at = vectors, end = vectors + apart; at < end; at += GROUP, matrix += 4) {
    const value = inline.always(product(load<usize>(matrix), load<usize>(matrix, 4)));
    const y = v128.load(at);
    const least = addProduct(y, sigmas, f32x4.sub(v128.load(at + 2 * apart), value));
    const most = addProduct(y, sigmas, f32x4.sub(v128.load(at + 3 * apart), value));
    const next = clamp(v128.load(at + apart), least, most);
    v128.store(at, f32x4.mul(keeps, reflect(y, next)));
    if (last) v128.store(at + 4 * apart, next);
  }
}
