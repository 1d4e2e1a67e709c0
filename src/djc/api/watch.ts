import { describeValue, OptionError } from '../errors.js';
import { percent, real } from '../log/numbers.js';
import { describeSize, SolveLog } from '../log/solve-log.js';
import type { Problem } from '../problem.js';
import type { Progress, Result } from '../result.js';
import { type dinfitem, doubleInfo, type iinfitem, intInfo, names, type Names, type Standing } from './info.js';

/** MOSEK's names for the moments at which a callback is called. `new_int_mio` is a better solution. */
export type callbackcode = 'begin_optimizer' | 'begin_mio' | 'im_mio' | 'new_int_mio' | 'end_mio' | 'end_optimizer';
export const callbackcode: Names<callbackcode> = names(
  'begin_optimizer',
  'begin_mio',
  'im_mio',
  'new_int_mio',
  'end_mio',
  'end_optimizer',
);

/** Takes the log line by line, each with its line break: a stream such as `process.stdout`, or a function. */
export type LogHandler = { write(text: string): unknown } | ((text: string) => unknown);

/** Returning true, or a number that is not 0, stops the solve. */
export type CallbackHandler = (caller: callbackcode) => number | boolean | void;

/** As `CallbackHandler`, with the figures of the solve by name. None of them is a long integer. */
export type DataCallbackHandler = (
  caller: callbackcode,
  douinf: Record<dinfitem, number>,
  intinf: Record<iinfitem, number>,
  lintinf: Record<string, never>,
) => number | boolean | void;

export interface Handlers {
  log?: (text: string) => unknown;
  callback?: CallbackHandler;
  dataCallback?: DataCallbackHandler;
}

/** Null takes a handler away. */
export function readHandler<Handler>(
  call: string,
  handler: Handler | null,
  wanted: string = 'a function',
): Handler | undefined {
  if (handler === null || typeof handler === 'function') return handler ?? undefined;
  throw new OptionError(`${call} takes ${wanted} or null, found ${describeValue(handler)}`);
}

/** Where a solve stands that was not watched. */
export function standingOf({ objective, bound, gap, stats }: Result): Standing {
  return {
    seconds: stats.seconds,
    nodes: stats.nodes,
    openNodes: 0,
    objective,
    bound,
    gap,
    solutions: Number(objective !== null),
  };
}

/** Follows one solve, and tells a model's handlers of it. */
export class Watch {
  standing: Standing = { seconds: 0, nodes: 0, openNodes: 0, objective: null, bound: null, gap: null, solutions: 0 };
  private readonly problem: Problem;
  private readonly handlers: Handlers;
  private readonly stop: () => void;
  private readonly table: SolveLog | undefined;

  constructor(problem: Problem, handlers: Handlers, stop: () => void) {
    this.problem = problem;
    this.handlers = { ...handlers };
    this.stop = stop;
    this.table = handlers.log && new SolveLog((line) => this.write(line));
  }

  begin(): void {
    if (this.table) this.write(`hullbound: ${describeSize(this.problem)}`);
    this.call('begin_optimizer');
    this.call('begin_mio');
  }

  update(progress: Progress): void {
    const isBetter = progress.objective !== null && progress.objective !== this.standing.objective;
    this.standing = { ...progress, solutions: this.standing.solutions + Number(isBetter) };
    this.table?.update(progress);
    this.call(isBetter ? 'new_int_mio' : 'im_mio');
  }

  end(result: Result): void {
    const { status, stop, objective, bound, gap, warnings = [] } = result;
    const { openNodes, solutions } = this.standing;
    const last = standingOf(result);
    this.standing = {
      ...last,
      openNodes: stop === 'proved' ? 0 : openNodes,
      solutions: Math.max(solutions, last.solutions),
    };
    this.table?.finish();
    for (const warning of warnings) this.write(`Warning: ${warning}`);
    const figures =
      objective === null ? '' : `: objective ${real(objective)}, bound ${real(bound)}, gap ${percent(gap)}`;
    this.write(`Status ${status}${stop === 'proved' ? '' : ` (${stop})`}${figures}`);
    this.call('end_mio');
    this.call('end_optimizer');
  }

  private write(line: string): void {
    this.handlers.log?.(`${line}\n`);
  }

  private call(caller: callbackcode): void {
    const { standing, problem } = this;
    const { callback, dataCallback } = this.handlers;
    const answers = [
      callback?.(caller),
      dataCallback?.(
        caller,
        doubleInfo(standing, problem.priorities?.levels[standing.level ?? -1] ?? problem),
        intInfo(standing, problem),
        {},
      ),
    ];
    // An async function returns a promise, which is no request to stop.
    if (answers.some((answer) => answer === true || (typeof answer === 'number' && answer !== 0))) this.stop();
  }
}
