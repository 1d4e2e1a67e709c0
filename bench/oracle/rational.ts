/** An exact fraction. It is not kept in lowest terms, and its denominator is positive. */
export interface Rational {
  readonly top: bigint;
  readonly bottom: bigint;
}

export const ZERO: Rational = { top: 0n, bottom: 1n };

/** The very number that a finite double stands for. Its denominator is a power of two. */
export function exactly(value: number): Rational {
  if (!Number.isFinite(value)) throw new RangeError(`${value} is no fraction`);
  let shift = 0;
  for (; !Number.isInteger(value); shift += 4) value *= 16;
  return { top: BigInt(value), bottom: 1n << BigInt(shift) };
}

export function plus(a: Rational, b: Rational): Rational {
  if (a.bottom === b.bottom) return { top: a.top + b.top, bottom: a.bottom };
  return { top: a.top * b.bottom + b.top * a.bottom, bottom: a.bottom * b.bottom };
}

export function minus(a: Rational, b: Rational): Rational {
  return plus(a, { top: -b.top, bottom: b.bottom });
}

export function product(a: Rational, b: Rational): Rational {
  return { top: a.top * b.top, bottom: a.bottom * b.bottom };
}

export function magnitude(a: Rational): Rational {
  return a.top < 0n ? { top: -a.top, bottom: a.bottom } : a;
}

export function exceeds(a: Rational, b: Rational): boolean {
  return a.top * b.bottom > b.top * a.bottom;
}

export function floor({ top, bottom }: Rational): bigint {
  const quotient = top / bottom;
  return quotient * bottom > top ? quotient - 1n : quotient;
}

/** A double within about an ulp, for messages. */
export function approximate({ top, bottom }: Rational): number {
  return Number((top << 256n) / bottom) / 2 ** 256;
}

/** The doubles times the one power of two that makes them all whole, and that power. */
export function wholeMultiples(values: readonly number[]): { wholes: bigint[]; factor: bigint } {
  const fractions = values.map(exactly);
  const factor = fractions.reduce((most, { bottom }) => (bottom > most ? bottom : most), 1n);
  return { wholes: fractions.map(({ top, bottom }) => top * (factor / bottom)), factor };
}
