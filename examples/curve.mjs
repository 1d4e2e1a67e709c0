// Two pumps share a flow. The power that each draws is a curve that is not convex, followed to within 0.05 kW.
import { approximate, Domain, Model } from 'hullbound';

const power = (flow) => 12 * Math.sqrt(flow) + flow ** 3 / 400;
const curve = approximate(power, 0, 40, 0.05);

const model = new Model('pumps');
const demand = model.parameter('demand');
const flow = model.variable('flow', 2, Domain.greaterThan(0));
const draw = model.variable('draw', 2);
model.piecewise('pump', draw, flow, curve);
model.constraint(flow.sum().eq(demand));
model.objective('minimize', draw.sum());

console.log(`${curve.length - 1} pieces`);
for (const total of [16, 50]) {
  demand.setValue(total);
  const result = await model.solve();
  const running = result.value(flow).filter((each) => each > 1e-6).length;
  console.log(`a flow of ${total} takes ${Math.round(result.objective)} kW, with ${running} running`);
}
