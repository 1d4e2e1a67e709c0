import { Domain, Expr, Model } from 'hullbound';
import { drawGantt, randomIntegers } from 'playground';

const JOBS = 8;
const MACHINES = 6;
const random = randomIntegers(1);

const model = new Model('job shop');
const makespan = model.variable('makespan', Domain.greaterThan(0));

// Each job visits every machine once, in an invented order.
const steps = [];
for (let job = 0; job < JOBS; job++) {
  const left = [...Array(MACHINES).keys()];
  let end = 0;
  while (left.length > 0) {
    const [machine] = left.splice(random(0, left.length - 1), 1);
    const name = `job${job + 1}_on_M${machine + 1}`;
    const begin = model.variable(name, Domain.greaterThan(0));
    const length = random(5, 30);
    model.constraint(begin.ge(end));
    end = begin.plus(length);
    steps.push({ job, machine, name, begin, length });
  }
  model.constraint(makespan.ge(end));
}

for (let machine = 0; machine < MACHINES; machine++) {
  const queue = steps.filter((step) => step.machine === machine);
  const begins = Expr.vstack(queue.map((step) => step.begin));
  const lengths = queue.map((step) => step.length);
  model.noOverlap(`M${machine + 1}`, begins, lengths);
}
model.objective('minimize', makespan);

export const draw = (values) =>
  drawGantt(
    steps.map((step) => ({ ...step, start: values[step.name] })),
  );
