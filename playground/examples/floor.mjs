import { Domain, Expr, Model } from 'hullbound';
import { drawPacking } from 'playground';

const areas = { hall: 42, office: 28, kitchen: 20, store: 9 };
const rooms = Object.keys(areas);

const model = new Model('floor layout');
const floor = model.variable(
  'floor',
  [1, 2],
  Domain.inRange(0, 7 * rooms.length),
);
const corner = model.variable(
  'corner',
  [rooms.length, 2],
  Domain.greaterThan(0),
);
const size = model.variable(
  'size',
  [rooms.length, 2],
  Domain.inRange(3, 7),
);

// width · depth ≥ area is 2 · width · depth ≥ (√(2 · area))².
const roots = rooms.map((room) => Math.sqrt(2 * areas[room]));
model.constraint(
  'area',
  Expr.hstack(size, roots),
  Domain.inRotatedQCone(),
);
model.constraint(
  'inside',
  corner.plus(size).le(Expr.repeat(floor, rooms.length, 0)),
);
model.noOverlap('apart', corner, size);
model.objective('minimize', floor.sum().times(2));

export function draw(values) {
  const row = (name, i) => [
    values[`${name}[${i},0]`],
    values[`${name}[${i},1]`],
  ];
  return drawPacking(
    row('floor', 0),
    rooms.map((label, i) => ({
      label,
      corner: row('corner', i),
      size: row('size', i),
    })),
  );
}
