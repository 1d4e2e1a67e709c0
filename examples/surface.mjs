// A reactor's yield was measured on a grid of temperatures and pressures. Find the setting that earns the most.
import { Model } from 'hullbound';

const measured = {
  x: [300, 350, 400, 450], // kelvin
  y: [1, 2, 4], // bar
  z: [
    [20, 26, 30],
    [38, 35, 52],
    [41, 60, 58],
    [33, 47, 70],
  ],
};

const model = new Model('reactor');
const [output, temperature, pressure] = ['yield', 'temperature', 'pressure'].map((name) => model.variable(name));
model.surface('measured', output, temperature, pressure, measured);
model.constraint('vessel', temperature.plus(pressure.times(50)).le(600));
model.objective('maximize', output.minus(temperature.times(0.05)).minus(pressure.times(2)));

const result = await model.solve();
const [percent, kelvin, bar] = result.value([output, temperature, pressure]).map(Math.round);
console.log(`${result.status}: a yield of ${percent}% at ${kelvin} K and ${bar} bar`);
