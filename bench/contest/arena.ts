import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Feature, type JsonModel, readModel } from 'hullbound';
import { withScratch } from '../command.js';
import { times } from '../families/random.js';
import { absoluteGapOf } from '../gaps.js';
import { inLanes } from '../lanes.js';
import { checkedValue } from '../points.js';
import type { Settings } from '../settings.js';
import { inForm } from './forms.js';
import { programOf } from './program.js';
import type { Contest, Run } from './runs.js';
import { type Entry, runEntries } from './schedule.js';
import { SolverProcess } from './solver-process.js';
import { type SolverName, solverNamed, SOLVERS } from './solvers.js';

/** A model to be raced: a file, or one that is made when its turn comes. */
export interface Task {
  name: string;
  source: string | (() => JsonModel);
  gap: number;
  optimum?: number;
  /** Runs that were made elsewhere. */
  runs?: Run[];
}

export type Rules = Pick<Settings, 'device' | 'jobs' | 'raw' | 'reuse' | 'python' | 'cutOff'> & {
  solvers: readonly SolverName[];
  timeLimit: number;
  /** The part that hullbound goes without. */
  disable?: Feature;
};

type Processes = Map<SolverName, SolverProcess>;

export function record(run: Run, { raw }: Pick<Rules, 'raw'>): Run {
  mkdirSync(dirname(raw), { recursive: true });
  appendFileSync(raw, `${JSON.stringify(run)}\n`);
  return run;
}

/** The earlier runs of the solvers that do not run now. */
function reusedRuns({ reuse, solvers }: Rules): Run[] {
  if (reuse === undefined) return [];
  if (!existsSync(reuse)) throw new Error(`${reuse}, whose runs are to be reused, does not exist`);
  const lines = readFileSync(reuse, 'utf8').split('\n').slice(0, -1);
  return lines
    .map((line): Run => JSON.parse(line))
    .filter(({ solver, disable }) => !solvers.includes(solver) && !disable);
}

async function race(task: Task, rules: Rules, processes: Processes, folder: string): Promise<Contest> {
  const { name, source, gap, optimum, runs = [] } = task;
  const model = typeof source === 'string' ? await readModel(source) : source();
  const modelPath = typeof source === 'string' ? source : join(folder, 'model.json');
  if (modelPath !== source) writeFileSync(modelPath, JSON.stringify(model));
  const { disable } = rules;
  const absoluteGap = absoluteGapOf(model);
  const contest: Contest = { model: name, sense: model.sense ?? 'minimize', absoluteGap, optimum, runs };
  const program = rules.solvers.some((solver) => solverNamed(solver).forms) ? programOf(model) : undefined;
  const paths = new Map<Entry['form'], string | undefined>([[undefined, modelPath]]);
  const entries = [...processes.keys()].flatMap((solver): Entry[] => {
    return (
      solverNamed(solver)
        .forms?.(program!)
        .map((form) => ({ solver, form })) ?? [{ solver }]
    );
  });
  for (const { form } of entries) {
    if (paths.has(form)) continue;
    const written = inForm(program!, form!);
    paths.set(form, written && join(folder, `${form}.json`));
    if (written) writeFileSync(paths.get(form)!, JSON.stringify(written));
  }
  const possible = entries.filter(({ form }) => paths.get(form));
  await runEntries(contest, possible, rules, async ({ solver, form }, limit) => {
    const { group, warm, device = rules.device } = solverNamed(solver);
    const running = processes.get(solver)!;
    const { x, ...answer } = await running.solve({
      path: paths.get(form)!,
      gap,
      absoluteGap,
      seconds: limit,
      device,
      disable,
    });
    if (!warm) running.stop();
    const checked = x ? checkedValue(model, x, group !== 'hullbound') : undefined;
    return record({ model: name, solver, group, form, disable, gap, limit, ...answer, checked }, rules);
  });
  return contest;
}

/** Races the solvers on each task, `jobs` tasks at a time. `onDone` gets the contests in the order of the tasks. */
export async function holdContests(
  tasks: readonly Task[],
  rules: Rules,
  { onStart, onDone }: { onStart?: (versions: string[]) => void; onDone?: (contest: Contest) => void } = {},
): Promise<Contest[]> {
  const earlier = reusedRuns(rules);
  const names = (Object.keys(SOLVERS) as SolverName[]).filter((name) => rules.solvers.includes(name));
  const lanes = times(Math.min(rules.jobs, tasks.length), (): Processes => {
    return new Map(names.map((name) => [name, new SolverProcess(solverNamed(name).command(rules.python))]));
  });
  async function work(task: Task, processes: Processes): Promise<Contest> {
    const runs = [...(task.runs ?? []), ...earlier.filter(({ model, gap }) => model === task.name && gap === task.gap)];
    try {
      return await withScratch((folder) => race({ ...task, runs }, rules, processes, folder));
    } catch (error) {
      throw new Error(`${task.name}: ${(error as Error).message}`, { cause: error });
    }
  }
  try {
    // Compiling a peer takes every core, so all are loaded before any clock runs.
    const [versions] = await Promise.all(
      lanes.map((lane) => Promise.all([...lane.values()].map((one) => one.start()))),
    );
    onStart?.([...new Set(versions)]);
    return await inLanes(lanes, tasks, work, onDone);
  } finally {
    for (const lane of lanes) lane.forEach((one) => one.stop());
  }
}
