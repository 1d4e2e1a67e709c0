// One plain LP on the first-order path alone, in CPU time: npm run large-lp -- flow --scale 10
import { Argument, Command } from 'commander';
import { createSimdEngine } from '../src/cpu/engine.js';
import { FEASIBILITY_TOLERANCE } from '../src/djc/tolerance.js';
import { LargeLp } from '../src/relax/large/large-lp.js';
import type { LinearProgram } from '../src/relax/large/linear-program.js';
import { positive, runScript } from './arguments.js';
import { linearFamilies } from './families/linear.js';
import { figure, tableHead, tableRow } from './markdown.js';

interface Flags {
  readonly scale: number;
  readonly gap: number;
  readonly seconds: number;
}

/** Of the whole process, so V8's compiler and collector count too. */
function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

async function solve(lp: LinearProgram, { gap, seconds }: Flags): Promise<string[]> {
  const engine = await createSimdEngine();
  const start = cpuSeconds();
  const run = new LargeLp(lp, engine, { gap, absoluteGap: 0, tolerance: FEASIBILITY_TOLERANCE });
  while (run.state === 'running' && cpuSeconds() - start < seconds) await run.step();
  const taken = cpuSeconds() - start;
  const megabytes = process.resourceUsage().maxRSS / 1024;
  const time = run.state === 'solved' ? figure(taken) : `unsolved at ${figure(taken)}`;
  return [time, ...[run.iterations, (1e6 * taken) / run.iterations, megabytes].map(figure)];
}

async function measure(family: keyof typeof linearFamilies, flags: Flags): Promise<void> {
  const lp = linearFamilies[family](1, flags.scale);
  const size = [lp.cost.length, lp.rows.index.length].map(figure);
  const own = await solve(lp, flags);
  console.log(tableHead(['LP', 'Columns', 'Nonzeros', 'Seconds', 'Iterations', 'µs each', 'Peak MB']));
  console.log(tableRow([family, ...size, ...own]));
}

await runScript(
  new Command('large-lp')
    .addArgument(new Argument('<family>').choices(Object.keys(linearFamilies)))
    .option('--scale <factor>', 'multiplies the number of columns', positive, 1)
    .option('--gap <share>', 'the relative gap', positive, 1e-4)
    .option('--seconds <limit>', 'of CPU time', positive, 60)
    .action(measure),
);
