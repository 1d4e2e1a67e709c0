// Each order runs on one of two presses, which differ in speed. First finish early; then, within an hour of that, use
// the least energy.
import { Domain, Expr, Model } from 'hullbound';

// For each order, its hours on the fast press and on the slow one.
const hours = [
  [2, 3],
  [3, 5],
  [4, 6],
  [1, 2],
  [5, 7],
];
const kilowatts = [30, 10];

const model = new Model('presses');
const start = model.variable('start', hours.length, Domain.greaterThan(0));
const on = model.variable('on', [hours.length, 2], Domain.binary());
const end = model.variable('end');
const busy = on.mulElm(hours);
model.constraint(on.sum(1).eq(1));
model.constraint(start.plus(busy.sum(1)).le(end));
for (const press of [0, 1]) {
  const lengths = hours.map((order) => order[press]);
  const present = hours.map((_, order) => on.index(order, press));
  model.noOverlap(`press ${press}`, start, lengths, present);
}
model.objectives([
  { name: 'hours', sense: 'minimize', expression: end, absoluteLoss: 1 },
  { name: 'kWh', sense: 'minimize', expression: Expr.dot(kilowatts, busy.sum(0)) },
]);

const result = await model.solve();
console.log(result.status);
for (const { name, value, best } of result.objectives)
  console.log(`${name}: ${Math.round(value)}, at best ${Math.round(best)}`);
