// HiGHS from npm, with its default settings.
import { readFileSync } from 'node:fs';
import { highsData, loadHighs } from './highs.js';
import type { Program } from './program.js';
import { type Answer, serve, stopwatch } from './protocol.js';

const highs = await loadHighs();
const { callbackType, modelStatus } = highs.constants;
const FEASIBLE_POINT: number = 2;
const STATUSES: Record<number, Answer['status']> = {
  [modelStatus.optimal]: 'optimal',
  [modelStatus.infeasible]: 'infeasible',
  [modelStatus.unbounded]: 'unbounded',
  [modelStatus.timeLimit]: 'stopped',
};
const { version } = JSON.parse(readFileSync('node_modules/highs/package.json', 'utf8'));

await serve(`highs ${version}`, async ({ path, gap, absoluteGap, seconds: limit }) => {
  const program: Program = JSON.parse(readFileSync(path, 'utf8'));
  const model = highs.createModel();
  model.options.set({ output_flag: false, mip_rel_gap: gap, mip_abs_gap: absoluteGap, time_limit: limit });
  model.passModel(highsData(highs, program));
  return async () => {
    const elapsed = stopwatch();
    let firstPoint: number | undefined;
    const run = model.run({ [callbackType.mipImprovingSolution]: () => void (firstPoint ??= elapsed()) });
    const answer: Answer = { status: STATUSES[run.modelStatus] ?? 'failed', seconds: elapsed() };
    if (model.info.get('primal_solution_status') === FEASIBLE_POINT) {
      answer.objective = model.getObjectiveValue();
      answer.x = [...model.getSolution().colValue];
      answer.firstPoint = firstPoint ?? answer.seconds;
    }
    if (program.integer.includes(true)) answer.bound = Number(model.info.get('mip_dual_bound'));
    else if (answer.status === 'optimal') answer.bound = answer.objective;
    model.dispose();
    return answer;
  };
});
