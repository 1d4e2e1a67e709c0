import { withoutObjective } from '../../analysis/parts.js';
import { type Backend, setBackend } from '../../djc/api/backend.js';
import { ModelError, OptionError, SolutionError, describeValue } from '../../djc/errors.js';
import { Model, type ModelResult } from '../../djc/api/model.js';
import type { SolveOptions } from '../../djc/options.js';
import { type ParameterValues, instantiate } from '../../djc/parameters.js';
import type { Problem } from '../../djc/problem.js';
import type { ByStatus, Conflict, Result } from '../../djc/result.js';
import { type Devices, describeDevices } from '../engines/devices.js';
import type { Engines } from '../engines/engines.js';
import { FollowingController } from '../run/following-controller.js';
import { solveHere } from '../run/in-thread.js';
import { type BatchProgress, type BatchResult, type Job, type Runner, messageOf } from '../job.js';
import { type ModelInput, compile } from './models.js';
import { type BatchOptions, checkOptions, jobOptionsOf } from '../options.js';

/** The result for a `Model` also has `value(x)`. */
export type ResultOf<Input extends ModelInput> = Input extends Model ? ByStatus<ModelResult> : ByStatus;

export type Source<Item> = Iterable<Item> | AsyncIterable<Item>;

export interface Library {
  /** Solves one model on the calling thread. A bad model or option rejects with a `HullboundError`. */
  solve<Input extends ModelInput>(model: Input, options?: SolveOptions): Promise<ResultOf<Input>>;
  /**
   * Solves a stream of models, giving one result for each, in order, as they come. A bad model gives a result with the
   * status `error`, and the rest go on. The source is read a bounded distance ahead, and is closed if the loop is left.
   * After an abort, the models under way give their best point and bound, and the stream ends.
   */
  solveBatch<Input extends ModelInput>(
    models: Source<Input>,
    options?: BatchOptions,
  ): AsyncGenerator<BatchResult<ResultOf<Input>>, void, undefined>;
  /** Like `solveBatch`, for one model that is compiled once and solved at each set of values of its parameters. */
  solveScenarios<Input extends ModelInput>(
    model: Input,
    scenarios: Source<ParameterValues>,
    options?: BatchOptions,
  ): AsyncGenerator<BatchResult<ResultOf<Input>>, void, undefined>;
  /**
   * A minimal set of the model's parts that cannot hold together, or null if the model is feasible. If a limit is reached
   * before either is known, it rejects with a `SolutionError`.
   */
  explain(model: ModelInput, options?: SolveOptions): Promise<Conflict | null>;
  /** What there is to solve on, and what `auto` picks. */
  devices(): Promise<Devices>;
}

/** A job, and for a `Model` the way to give its result `value(x)`. */
type Entry = readonly [job: Job, interpret?: (result: Result) => Result];

/** The starting point that a model carries, under any that the options give. */
function startOf(model: ModelInput, { start }: Pick<SolveOptions, 'start'>): SolveOptions['start'] {
  const own = model instanceof Model ? model.startingPoint() : undefined;
  return own ? { ...own, ...start } : start;
}

function checkSource(source: unknown, place: string): void {
  if (typeof source === 'object' && source && (Symbol.iterator in source || Symbol.asyncIterator in source)) return;
  throw new ModelError(`expected an array, an iterable or an async iterable, found ${describeValue(source)}`, place);
}

/** Each job is made as its item arrives, so a source may change one object and yield it again. */
async function* run<Item, Solved extends Result>(
  openRunner: (options: BatchOptions) => Promise<Runner>,
  items: Source<Item>,
  entryOf: (item: Item) => Entry,
  options: BatchOptions,
  base?: Problem,
): AsyncGenerator<BatchResult<Solved>, void, undefined> {
  const interpreters: Entry[1][] = [];
  async function* jobs(): AsyncGenerator<Job> {
    for await (const item of items) {
      let entry: Entry;
      try {
        entry = entryOf(item);
      } catch (error) {
        entry = [{ kind: 'error', message: messageOf(error) }];
      }
      interpreters.push(entry[1]);
      yield entry[0];
    }
  }

  // An error in the caller's own function ends the batch with that error, whichever thread was solving.
  const stop = new FollowingController(options.signal);
  let fault: { error: unknown } | undefined;
  function onProgress(progress: BatchProgress): void {
    try {
      options.onProgress?.(progress);
    } catch (error) {
      fault ??= { error };
      stop.abort();
    }
  }

  const settings = { options: jobOptionsOf(options), base, signal: stop.signal };
  let index = 0;
  try {
    const runner = await openRunner(options);
    for await (const outcome of runner(jobs(), { ...settings, onProgress: options.onProgress && onProgress })) {
      if (fault) break;
      const result = { index: index++, ...outcome };
      const interpret = interpreters.shift();
      yield (interpret && result.status !== 'error' ? interpret(result) : result) as BatchResult<Solved>;
    }
  } finally {
    stop.close();
  }
  if (fault) throw fault.error;
}

/**
 * Makes the public functions of an entry point, and sets what `model.solve` and `model.writeTask` call. `openRunner` says
 * where a batch with these options is solved.
 */
export function createLibrary(
  engines: Engines,
  write: Backend['write'],
  openRunner: (options: BatchOptions) => Promise<Runner>,
): Library {
  async function solveProblem(problem: Problem, options: SolveOptions): Promise<Result> {
    checkOptions(options);
    if ((options as BatchOptions).redis !== undefined) throw new OptionError('the option redis is for batches only');
    return solveHere(engines, problem, options);
  }
  setBackend({ solve: solveProblem, write });

  return {
    async solve<Input extends ModelInput>(model: Input, options: SolveOptions = {}) {
      checkOptions(options);
      const problem = compile(model);
      const result = await solveProblem(problem, { ...options, start: startOf(model, options) });
      return (model instanceof Model ? model.interpret(result, problem) : result) as ResultOf<Input>;
    },

    solveBatch(models, options = {}) {
      checkOptions(options);
      checkSource(models, 'solveBatch');
      function entryOf(model: ModelInput): Entry {
        const problem = compile(model);
        if (!(model instanceof Model)) return [{ kind: 'problem', problem }];
        const start = model.startingPoint() && startOf(model, options);
        return [{ kind: 'problem', problem, start }, (result) => model.interpret(result, problem)];
      }
      return run(openRunner, models, entryOf, options);
    },

    solveScenarios(model, scenarios, options = {}) {
      checkOptions(options);
      checkSource(scenarios, 'solveScenarios');
      const base = compile(model);
      function entryOf(given: ParameterValues): Entry {
        const problem = instantiate(base, given);
        const job: Job = { kind: 'scenario', values: structuredClone(given) };
        return model instanceof Model ? [job, (result) => model.interpret(result, problem)] : [job];
      }
      return run(openRunner, scenarios, entryOf, { ...options, start: startOf(model, options) }, base);
    },

    async explain(model, options = {}) {
      checkOptions(options);
      const problem = compile(model);
      // With no objective, the first point that is found settles the question.
      const feasibility = withoutObjective(problem);
      const { conflict, values, stop } = await solveProblem(feasibility, { ...options, explain: true });
      if (conflict || values) return conflict ?? null;
      throw new SolutionError(`the solve stopped (${stop}) with neither a point nor a conflict`);
    },

    devices: () => describeDevices(engines),
  };
}
