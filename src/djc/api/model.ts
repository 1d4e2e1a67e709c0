import { compileStore } from './compile.js';
import { nest, type Value } from './grid.js';
import { Helpers } from './helpers.js';
import { doubleInfo, intInfo, lookUp, type Standing } from './info.js';
import { setParam } from './settings.js';
import { inCall } from './shape.js';
import { acceptedSolution, AccSolutionStatus, type ProblemStatus, Solution, type SolutionStatus } from './solution.js';
import { type Operand, toTensor } from './tensor.js';
import {
  type CallbackHandler,
  type DataCallbackHandler,
  type Handlers,
  type LogHandler,
  readHandler,
  standingOf,
  Watch,
} from './watch.js';
import { getBackend, type WriteTaskOptions } from './backend.js';
import { describeValue, OptionError, SolutionError } from '../errors.js';
import { problemFromJson } from '../json/read.js';
import type { JsonModel } from '../json/types.js';
import { isObject, setEntry } from '../json/values.js';
import { problemToJson } from '../json/write.js';
import type { SolveOptions } from '../options.js';
import { instantiate } from '../parameters.js';
import type { Problem } from '../problem.js';
import type { ByStatus, Result } from '../result.js';

declare module './owner.js' {
  interface Owner {
    model: Model;
  }
}

/** A result that can be read through the model's own objects. As JSON it is the plain result. */
export interface ModelResult extends Result {
  /** A number for a scalar, an array for a vector, and an array of rows for a matrix. Throws if there is no point. */
  value<V extends Value = Value>(expression: Operand): V;
}

/** An optimisation model, built with the names of MOSEK Fusion. */
export class Model extends Helpers {
  private readonly settings: SolveOptions = {};
  private readonly handlers: Handlers = {};
  /** Of the last solve, whatever became of its solution. */
  private ended: { readonly result: Result; readonly problem: Problem; readonly standing?: Standing } | undefined;
  private readonly running: Set<AbortController> = new Set();

  /** A model that can be added to. Entries named `x[0]`, `x[1]`, … are found together by `getVariable('x')`. */
  static fromJSON(json: unknown): Model {
    return Model.fromProblem(problemFromJson(json));
  }

  /** @internal */
  static fromProblem(problem: Problem): Model {
    const model = new Model(problem.name);
    model.load(problem);
    return model;
  }

  toJSON(): JsonModel {
    return problemToJson(this.compile());
  }

  /** A separate model of the same problem. Its variables are found with `getVariable`. */
  clone(): Model {
    return Model.fromProblem(this.compile());
  }

  async solve(options: SolveOptions = {}): Promise<ByStatus<ModelResult>> {
    const problem = this.compile();
    const controller = new AbortController();
    const { signal, onProgress } = options;
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw new OptionError(`signal must be an AbortSignal, found ${describeValue(signal)}`);
    }
    const abort = (): void => controller.abort();
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.running.add(controller);
    // A caller who forgets to await must not read the solution before this one.
    this.store.solution = this.ended = undefined;
    try {
      const all = { ...this.settings, ...options, signal: controller.signal };
      const levels = this.startingPoint();
      // A start of the wrong type is left for the solver to refuse.
      if (levels && isObject(options.start ?? {})) all.start = { ...levels, ...options.start };
      const watch = new Watch(problem, this.handlers, abort);
      // So is an `onProgress` that is no function.
      if (onProgress === undefined || typeof onProgress === 'function') {
        all.onProgress = (progress) => {
          watch.update(progress);
          onProgress?.(progress);
        };
      }
      watch.begin();
      const result = this.interpret(await getBackend().solve(problem, all), problem);
      watch.end(result);
      this.ended = { result, problem, standing: watch.standing };
      return result;
    } finally {
      signal?.removeEventListener('abort', abort);
      this.running.delete(controller);
    }
  }

  /** Stops the calls of `model.solve` that are running, as their signal would. */
  breakSolver(): void {
    for (const controller of this.running) controller.abort();
  }

  /** Writes the model, at its present parameter values, in the format that the extension names. */
  writeTask(path: string, options: WriteTaskOptions = {}): void {
    return getBackend().write(this.compile(), path, options);
  }

  /**
   * Sets a default for `solve`: `mioMaxTime`, `optimizerMaxTime`, `mioMaxNumBranches`, `mioTolRelGap`, `mioTolAbsGap` or
   * `mioTolFeas`.
   */
  setSolverParam(name: string, value: number | string): void {
    setParam(this.settings, name, value);
  }

  /** Sends the log of `model.solve` to a stream, such as `process.stdout`, or to a function. Null stops that. */
  setLogHandler(handler: LogHandler | null): void {
    const isStream = typeof handler === 'object' && typeof handler?.write === 'function';
    const write = isStream ? (text: string): unknown => handler.write(text) : (handler as Handlers['log'] & {});
    this.handlers.log = readHandler('setLogHandler', write, 'a stream, a function');
  }

  /** Has `model.solve` call a function at its start and end, for each better solution, and in between. */
  setCallbackHandler(handler: CallbackHandler | null): void {
    this.handlers.callback = readHandler('setCallbackHandler', handler);
  }

  /** As `setCallbackHandler`, with the figures of the solve. */
  setDataCallbackHandler(handler: DataCallbackHandler | null): void {
    this.handlers.dataCallback = readHandler('setDataCallbackHandler', handler);
  }

  /** A figure of the last solve, such as `mioObjBound`, `mioObjRelGap` or `optimizerTime`. */
  getSolverDoubleInfo(name: string): number {
    return lookUp(this.figures(doubleInfo), name);
  }

  /** A count of the last solve, such as `mioNumSolvedNodes` or `mioNumIntSolutions`. */
  getSolverIntInfo(name: string): number {
    return lookUp(this.figures(intInfo), name);
  }

  /** Lets `level` and `primalObjValue` read a solution that is not proved optimal. `result.value` always does. */
  acceptedSolutionStatus(status: AccSolutionStatus): void {
    if (!Object.hasOwn(AccSolutionStatus, status)) {
      throw new OptionError(
        `expected one of ${Object.keys(AccSolutionStatus).join(', ')}, found ${describeValue(status)}`,
      );
    }
    this.store.accepted = status;
  }

  primalObjValue(): number {
    return acceptedSolution(this.store).result.objective!;
  }

  /** The proved bound on the objective. */
  dualObjValue(): number {
    return (
      acceptedSolution(this.store).result.bound ??
      (this.store.objectives.at(-1)!.sense === 'minimize' ? -Infinity : Infinity)
    );
  }

  getProblemStatus(): ProblemStatus {
    return this.store.solution?.problemStatus() ?? 'Unknown';
  }

  getPrimalSolutionStatus(): SolutionStatus {
    return this.store.solution?.primalStatus() ?? 'Undefined';
  }

  getDualSolutionStatus(): SolutionStatus {
    return this.store.solution?.dualStatus() ?? 'Undefined';
  }

  /** Frees the compiled problem and the last solution. There is no need to call it. */
  dispose(): void {
    this.store.compiled = this.store.solution = this.ended = undefined;
  }

  /** @internal The problem as it stands. If only parameters have changed since the last call, it is only patched. */
  compile(): Problem {
    const { store } = this;
    const problem = (store.compiled ??= compileStore(store));
    const changed = [...store.parameters.values()].filter(
      ({ index, value }) => value !== problem.parameters?.values[index],
    );
    if (changed.length === 0) return problem;
    return (store.compiled = instantiate(problem, Object.fromEntries(changed.map(({ name, value }) => [name, value]))));
  }

  /** @internal What `setLevel` gave, if anything. */
  startingPoint(): Record<string, number> | undefined {
    let levels: Record<string, number> | undefined;
    for (const { name, start } of this.store.variables.values()) {
      if (start !== undefined) setEntry((levels ??= {}), name, start);
    }
    return levels;
  }

  /** @internal Makes `result`, of the problem `solved`, the model's last solution, and gives it `value`. */
  interpret(result: Result, solved: Problem = this.compile()): ByStatus<ModelResult> {
    const solution = (this.store.solution = new Solution(result, solved));
    this.ended = { result, problem: solved };
    const value = (expression: Operand): Value =>
      inCall('result.value', () => {
        const tensor = toTensor(expression);
        this.store.requireOwn([tensor]);
        return nest({ shape: tensor.shape, entries: solution.evaluate(tensor.entries) });
      });
    // Not enumerable, so that the result still passes structuredClone.
    return Object.defineProperty({ ...result }, 'value', { value }) as ByStatus<ModelResult>;
  }

  private figures<Figures>(read: (standing: Standing, problem: Problem) => Figures): Figures {
    if (!this.ended) throw new SolutionError('the model has not been solved yet: await model.solve() first');
    const { result, problem, standing = standingOf(result) } = this.ended;
    return read(standing, problem);
  }
}
