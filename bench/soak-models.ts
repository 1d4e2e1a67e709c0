import type { JsonModel } from 'hullbound';
import { Random, times, total } from './families/random.js';

interface Unit {
  least: number;
  most: number;
  price: number;
}

export interface KnownModel {
  model: JsonModel;
  /** Found without the solver; null if the model is infeasible. */
  optimum: number | null;
}

/** The cheapest way for exactly these units, sorted by price, to meet the demand. */
function cheapest(running: readonly Unit[], demand: number): number {
  let left = demand - total(running.map(({ least }) => least));
  let cost = 0;
  for (const { least, most, price } of running) {
    const extra = Math.max(0, Math.min(left, most - least));
    cost += price * (least + extra);
    left -= extra;
  }
  return left === 0 ? cost : Infinity;
}

/** Units that are off or run within a range meet one demand. The optimum comes from trying every set of units. */
export function knownModel(seed: number, size: number = 6): KnownModel {
  const random = new Random(seed);
  const units = times(size, (): Unit => {
    const least = random.integer(10, 40);
    return { least, most: least + random.integer(1, 12), price: random.integer(10, 30) };
  }).toSorted((a, b) => a.price - b.price);
  const demand = random.integer(10, 30 * size);
  const sets = times(2 ** size, (set) => units.filter((_, i) => set & (1 << i)));
  const optimum = Math.min(...sets.map((running) => cheapest(running, demand)));
  const each = (value: (unit: Unit) => number): Record<string, number> =>
    Object.fromEntries(units.map((unit, i) => [`p${i}`, value(unit)]));
  const model: JsonModel = {
    version: 1,
    name: `model-${seed}`,
    variables: units.map(({ most }, i) => ({ name: `p${i}`, lower: 0, upper: most })),
    objective: { coefficients: each(({ price }) => price) },
    constraints: [{ name: 'demand', coefficients: each(() => 1), lower: demand, upper: demand }],
    disjunctions: units.map(({ least }, i) => ({
      terms: [[{ coefficients: { [`p${i}`]: 1 }, upper: 0 }], [{ coefficients: { [`p${i}`]: 1 }, lower: least }]],
    })),
  };
  return { model, optimum: optimum < Infinity ? optimum : null };
}
