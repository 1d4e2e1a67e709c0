import { DJC, Domain, Expr, Model } from 'hullbound';

const model = new Model('three discs');
const p = model.variable('p', 2);

function inDisc(centre, radius) {
  const rows = Expr.vstack(radius, p.minus(centre));
  return DJC.term(rows, Domain.inQCone());
}

model.disjunction(
  'site',
  inDisc([2, 8], 1).named('north'),
  inDisc([6, 3], 2).named('south'),
  inDisc([9, 9], 3).named('east'),
);

model.objective('minimize', p.dot([3, 4]));
