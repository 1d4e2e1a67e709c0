// Two kinds with cones inside their terms.
import type { JsonCone } from 'hullbound';
import type { Generated } from '../contest/folder.js';
import type { WrittenSum } from '../contest/program.js';
import { after, atLeast, Draft } from '../families/draft.js';
import { Random, times } from '../families/random.js';
import { type Place, scatter } from './plane.js';

/** The point with these coordinates lies within the radius of the place. */
function within(radius: WrittenSum, coordinates: readonly string[], place: Place): { cone: JsonCone } {
  const offsets = coordinates.map((name, k) => ({ coefficients: { [name]: 1 }, constant: -place[k] }));
  return { cone: { type: 'quadratic', rows: [radius, ...offsets] } };
}

function withTerms({ model }: Draft, choices: { cone: JsonCone }[][][]): Generated {
  return { ...model, disjunctions: [...model.disjunctions, ...choices.map((terms) => ({ terms }))] };
}

/** Constrained layout: rectangles that do not overlap, each inside one of some circles, at the least weighted distance. */
export function layout(seed: number, rectangles: number, circles: number): Generated {
  const random = new Random(seed);
  const draft = new Draft();
  const areas = times(circles, (c) => ({
    centre: [15 + 25 * c + random.integer(-4, 4), random.integer(12, 60)],
    radius: random.integer(7, 9),
  }));
  const units = times(rectangles, (i) => {
    const size = [random.integer(3, 7), random.integer(3, 6)];
    const middle = size.map((side, k) => {
      const ends = areas.flatMap(({ centre, radius }) => [
        centre[k] - radius + side / 2,
        centre[k] + radius - side / 2,
      ]);
      return draft.variable(`${'xy'[k]}${i}`, Math.min(...ends), Math.max(...ends));
    });
    return { size, middle };
  });
  units.forEach((a, i) =>
    units.slice(0, i).forEach((b, j) => {
      const weight = 10 * random.integer(5, 30);
      const sides = a.middle.flatMap((own, k) => {
        const [other, clear] = [b.middle[k], (a.size[k] + b.size[k]) / 2];
        const apart = draft.variable(`d${'xy'[k]}${i}_${j}`, 0, 200, weight);
        for (const sign of [1, -1]) draft.require(atLeast({ [apart]: 1, [own]: sign, [other]: -sign }, 0));
        return [[after(own, other, clear)], [after(other, own, clear)]];
      });
      draft.either(...sides);
    }),
  );
  const placings = units.map(({ size: [width, height], middle }) =>
    areas.map(({ centre: [x, y], radius }) => {
      const corners = [-width, width].flatMap((dx) => [-height, height].map((dy) => [x + dx / 2, y + dy / 2]));
      return corners.map((corner) => within({ constant: radius }, middle, corner));
    }),
  );
  return withTerms(draft, placings);
}

/** The least radius within which each point has one of k centres, which are ordered by their first coordinate. */
export function clustering(seed: number, points: number, k: number, dimensions: number): Generated {
  const draft = new Draft();
  const radius = { coefficients: { [draft.variable('radius', 0, 100, 1)]: 1 } };
  const centres = times(k, (c) => times(dimensions, (d) => draft.variable(`centre${c}_${d}`, 0, 100)));
  for (let c = 1; c < k; c++) draft.require(after(centres[c][0], centres[c - 1][0], 0));
  const places = scatter(new Random(seed), points, dimensions);
  return withTerms(
    draft,
    places.map((place) => centres.map((centre) => [within(radius, centre, place)])),
  );
}
