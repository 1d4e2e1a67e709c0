import { Domain, Model } from 'hullbound';
import { drawPacking } from 'playground';

const HEIGHT = 12;
const widths = [7, 5, 7, 5, 3, 3, 6, 7, 4, 4];
const heights = [2, 2, 4, 2, 5, 2, 4, 7, 6, 6];
const sizes = widths.map((width, i) => [width, heights[i]]);

const model = new Model('strip packing');
const length = model.variable('length', Domain.greaterThan(0));
const corner = model.variable(
  'corner',
  [sizes.length, 2],
  Domain.greaterThan(0),
);
sizes.forEach(([width, height], i) => {
  model.constraint(corner.index(i, 0).plus(width).le(length));
  model.constraint(corner.index(i, 1).plus(height).le(HEIGHT));
});
model.noOverlap('apart', corner, sizes);
model.objective('minimize', length);

export const draw = (values) =>
  drawPacking(
    [values.length, HEIGHT],
    sizes.map((size, i) => ({
      label: String(i),
      corner: [values[`corner[${i},0]`], values[`corner[${i},1]`]],
      size,
    })),
  );
