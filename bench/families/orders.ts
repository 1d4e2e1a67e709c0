import { atLeast, Draft, equal, type FamilyModel, sumOf } from './draft.js';
import { Random, times } from './random.js';

const SUPPLIERS: number = 4;

/** Purchases of goods that have nothing in common. A supplier gets no order, or one of at least its minimum. */
export function orders(draw: number, goods: number): FamilyModel {
  const market = new Random(draw);
  const draft = new Draft();
  for (let g = 0; g < goods; g++) {
    const amounts = times(SUPPLIERS, (s) => {
      const minimum = market.integer(10, 40);
      const amount = draft.variable(`q${g}_${s}`, 0, minimum + market.integer(20, 60), market.real(1, 5));
      draft.either([equal({ [amount]: 1 }, 0)], [atLeast({ [amount]: 1 }, minimum)]);
      return amount;
    });
    draft.require(atLeast(sumOf(amounts), market.integer(15, 110)));
  }
  return draft.model;
}
