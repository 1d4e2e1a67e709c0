// Complemented mixed-integer rounding of the knapsack (Marchand and Wolsey 2001).
import { Meter, greater } from '../../../simplex/assembly/memory';
import { Knapsack, addDistance, addSlacks, complement } from './knapsack';
import { SAFETY, proposeCut } from './selection';

/** A right side nearer than this to a whole number gives a weak cut, or large coefficients. */
const LEAST_FRACTION: f64 = 0.01;
/** An integer this far from its bound offers its coefficient as a divisor. */
const AWAY: f64 = 1e-3;
const MOST_DIVISORS: i32 = 8;
/** Larger quotients have too few digits left after the point. */
const LARGEST_QUOTIENT: f64 = 1e6;

let divisor: f64 = 0;
let depth: f64 = 0;

/** An integer's coefficient in the rounding of a row whose right side has this fractional part. */
function rounded(coefficient: f64, fraction: f64, stretch: f64): f64 {
  const whole = floor(coefficient);
  return whole + greater(0, coefficient - whole - fraction) * stretch;
}

function improves(candidate: f64): bool {
  const inverse = 1 / candidate;
  const quotient = Knapsack.limit * inverse;
  const fraction = quotient - floor(quotient);
  if (!(fraction >= LEAST_FRACTION && fraction <= 1 - LEAST_FRACTION)) return false;
  if (Knapsack.magnitude > LARGEST_QUOTIENT * candidate) return false;
  const stretch = 1 / (1 - fraction);
  let violation = -floor(quotient) - inverse * stretch * Knapsack.slack;
  let squares = inverse * stretch * inverse * stretch * Knapsack.slackSquares;
  for (let k = 0; k < Knapsack.count; k++) {
    const coefficient = rounded(Knapsack.weight[k] * inverse, fraction, stretch);
    violation += coefficient * Knapsack.level[k];
    squares += coefficient * coefficient;
  }
  Meter.work += 20 + 3 * Knapsack.count;
  if (!(violation / sqrt(squares) > depth * (1 + 1e-9))) return false;
  depth = violation / sqrt(squares);
  divisor = candidate;
  return true;
}

export function separateByRounding(): bool {
  divisor = 0;
  depth = 1e-4;
  for (let k = 0, tried = 0; k < Knapsack.count && tried < MOST_DIVISORS; k++) {
    if (Knapsack.level[k] <= AWAY || abs(Knapsack.weight[k]) === divisor) continue;
    tried++;
    improves(abs(Knapsack.weight[k]));
    if (complement(k) && !improves(abs(Knapsack.weight[k]))) complement(k);
  }
  if (divisor === 0) return false;
  for (let whole = divisor, parts: f64 = 2; parts <= 8; parts *= 2) improves(whole / parts);
  for (let k = 0, tried = 0; k < Knapsack.count && tried < 2 * MOST_DIVISORS; k++) {
    if (Knapsack.level[k] <= AWAY) continue;
    tried++;
    if (complement(k) && !improves(divisor)) complement(k);
  }

  const quotient = (Knapsack.limit + 1e-3 * SAFETY * Knapsack.magnitude) / divisor;
  const fraction = quotient - floor(quotient);
  const stretch = 1 / (1 - fraction);
  let limit = floor(quotient) + (SAFETY * Knapsack.magnitude) / divisor + addSlacks(stretch / divisor);
  for (let k = 0; k < Knapsack.count; k++) {
    limit += addDistance(Knapsack.side[k], rounded(Knapsack.weight[k] / divisor, fraction, stretch));
  }
  return proposeCut(limit);
}
