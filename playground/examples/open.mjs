import { DJC, Model } from 'hullbound';

const model = new Model('no bounds');
const x = model.variable('x');
const y = model.variable('y');
model.disjunction(
  'corner',
  DJC.AND(x.ge(1), y.ge(6)),
  DJC.AND(x.ge(7), y.ge(1)),
);
model.disjunction(
  'line',
  DJC.AND(x.eq(4), y.ge(2)),
  DJC.AND(y.eq(3), x.ge(5)),
);
model.objective('minimize', x.times(2).plus(y.times(3)));
