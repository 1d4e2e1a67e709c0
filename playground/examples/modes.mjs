import { DJC, Domain, Model } from 'hullbound';

const model = new Model('three modes');
const heat = model.variable('heat', Domain.greaterThan(0));
const power = model.variable('power', Domain.greaterThan(0));
model.constraint('fuel', heat.plus(power).le(14));

const idle = DJC.AND(heat.between(1, 3), power.between(1, 2.5));
const turbine = DJC.AND(
  heat.ge(1.5),
  power.between(6, 9),
  heat.minus(power.times(0.5)).le(-0.5),
);
const boiler = DJC.AND(
  heat.le(10),
  power.ge(1),
  heat.minus(power).ge(5),
);
model.disjunction(
  'mode',
  idle.named('idle'),
  turbine.named('turbine'),
  boiler.named('boiler'),
);

model.objective('maximize', heat.times(4).plus(power.times(5)));
