import { atMost, type Coefficients, Draft, equal, type FamilyModel, sumOf } from './draft.js';
import { Random, times } from './random.js';

/** A plain LP: commodities compete for the roads of a square grid, and each may go round it at a high price. */
export function flow(draw: number, side: number, commodities: number): FamilyModel {
  const random = new Random(draw);
  const draft = new Draft();
  const crossings = side * side;
  const roads = times(crossings, (here) => {
    const neighbours = [...((here + 1) % side ? [here + 1] : []), ...(here + side < crossings ? [here + side] : [])];
    return neighbours.flatMap((there) => [
      { from: here, to: there, toll: random.real(1, 5) },
      { from: there, to: here, toll: random.real(1, 5) },
    ]);
  }).flat();
  const carried = times(commodities, (c) => {
    const source = random.integer(0, crossings - 1);
    const sink = (source + random.integer(1, crossings - 1)) % crossings;
    const amount = random.integer(20, 60);
    const outflows = times(crossings, (): Coefficients => ({}));
    const names = [...roads, { from: source, to: sink, toll: 10 * side }].map(({ from, to, toll }, r) => {
      const name = draft.variable(r < roads.length ? `f${c}_${r}` : `bypass${c}`, 0, amount, toll);
      [outflows[from][name], outflows[to][name]] = [1, -1];
      return name;
    });
    outflows.forEach((outflow, at) =>
      draft.require(equal(outflow, at === source ? amount : at === sink ? -amount : 0)),
    );
    return names;
  });
  roads.forEach((_, r) => draft.require(atMost(sumOf(carried.map((names) => names[r])), random.integer(10, 40))));
  return draft.model;
}
