#!/usr/bin/env node
// Only the command that was called is loaded, since start-up time counts in short runs.
import { Command, CommanderError, Option } from 'commander';
import { HullboundError, OptionError } from '../djc/errors.js';
import { asMemoryError } from '../djc/memory.js';
import { MODEL_FORMATS } from '../io/formats.js';
import {
  adapterFlag,
  choice,
  deviceFlag,
  inputFlags,
  quietFlag,
  reportFlag,
  solverFlags,
  threadsFlag,
  toleranceFlag,
} from './flags.js';
import { EXIT, exit, log } from './terminal.js';
import { VERSION } from './version.js';

const EPILOGUE: string = `
Examples:
  hullbound solve plant.mps --time-limit 60 --solution plant.sol
  hullbound solve plant.json --set demand=120 --report plant.html
  hullbound batch models.jsonl --out results.jsonl --resume
  hullbound batch plant.json --scenarios demand.csv --out-format csv --out costs.csv

Exit status: 0 if every model got a status, 1 if an input or the run failed,
2 for a wrong call, 130 after Ctrl-C.`;

const THREADS: string = 'how many threads solve (default: one for each core)';

let status: number = EXIT.done;

const program = new Command('hullbound')
  .description('Solves disjunctive optimisation models on WebGPU or WebAssembly SIMD.')
  .version(VERSION, '-v, --version', 'show the version')
  .helpOption('-h, --help', 'show this help')
  .helpCommand('help [command]', "show a command's options")
  .addHelpText('after', EPILOGUE)
  .configureOutput({ outputError: (text) => text.trimEnd().split('\n').forEach(log) })
  .showHelpAfterError('Run with --help for the options.')
  .exitOverride();

/** `load` gives a function of the command's arguments and flags, which returns the exit status. */
function command(
  usage: string,
  description: string,
  options: Option[],
  load: () => Promise<(...parameters: never[]) => Promise<number>>,
): void {
  const added = program.command(usage).description(description);
  for (const option of options) added.addOption(option);
  added.action(async (...parameters) => void (status = await (await load())(...(parameters as never[]))));
}

function output(...options: Option[]): Option[] {
  return [...options, quietFlag()].map((option) => option.helpGroup('Output:'));
}

command(
  'solve <file>',
  'Solve one model: JSON, PTF, LP, MPS or CBF, plain or gzip, or - for standard input.',
  [
    ...inputFlags(MODEL_FORMATS),
    ...solverFlags('has no effect here: one model is solved by one thread'),
    ...output(
      new Option('--json', 'print only the result, as JSON'),
      new Option('--solution <file>', 'write the solution as .json, .csv or .sol'),
      reportFlag(),
    ),
  ],
  async () => (await import('./solve.js')).solveCommand,
);

command(
  'batch <inputs...>',
  'Solve JSONL streams, model files and folders, giving one line of JSON or CSV for each model, in order.',
  [
    ...inputFlags(['jsonl', ...MODEL_FORMATS]),
    new Option('--scenarios <file>', "solve the one model for each row of a CSV of its parameters' values").helpGroup(
      'Input:',
    ),
    ...solverFlags(THREADS),
    new Option('--redis <url>', 'have the workers of this Redis server solve the batch').helpGroup('Solving:'),
    ...output(
      new Option('-o, --out <file>', 'write the results here, and not to standard output'),
      choice('--out-format <format>', 'how to write them (default: jsonl)', ['jsonl', 'csv']),
      new Option(
        '--variables <names>',
        "those to show in CSV and in a scenario report, such as x,y[0],flow* (default: the first model's)",
      ).argParser((list, before: string[] = []) => [...before, list]),
      new Option('--resume', 'go on from where an earlier run with this --out ended'),
      new Option('--overwrite', 'replace the file of --out if it has results').conflicts('resume'),
      reportFlag(),
    ),
  ],
  async () => (await import('./batch.js')).batchCommand,
);

command(
  'convert <in> <out>',
  'Write a model in the format of another extension. - is standard input or output.',
  [
    ...inputFlags(MODEL_FORMATS),
    ...output(
      choice(
        '--to <format>',
        "the output's format, where its name does not show it",
        MODEL_FORMATS.filter((format) => format !== 'cbf'),
      ),
      choice('--disjunctions <form>', 'keep them as logic (the default), or write a plain MILP', [
        'indicator',
        'big-m',
        'hull',
      ]),
    ),
  ],
  async () => (await import('./convert.js')).convertCommand,
);

command(
  'check <model> <result>',
  "Verify a result's point against a model.",
  [
    ...inputFlags(MODEL_FORMATS),
    toleranceFlag(),
    ...output(new Option('--json', 'print the objective and violations as JSON')),
  ],
  async () => (await import('./check.js')).checkCommand,
);

command(
  'devices',
  'Show what there is to solve on, and what --device auto picks.',
  [new Option('--json', 'print it as JSON')],
  async () => (await import('./devices.js')).devicesCommand,
);

command(
  'worker',
  'Solve the models that `batch --redis` sends, until Ctrl-C or SIGTERM.',
  [
    new Option('--redis <url>', 'the server, such as redis://host:6379').makeOptionMandatory(),
    deviceFlag(),
    adapterFlag(),
    threadsFlag(THREADS),
    quietFlag(),
  ],
  async () => (await import('./worker.js')).workerCommand,
);

function report(thrown: unknown): number {
  const error = asMemoryError(thrown) ?? thrown;
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.wrongCall;
  const expected = error instanceof HullboundError;
  const text = expected ? error.message : `a fault in hullbound itself: ${(error as Error)?.stack ?? error}`;
  `error: ${text}`.split('\n').forEach(log);
  return error instanceof OptionError ? EXIT.wrongCall : EXIT.failed;
}

exit(await program.parseAsync().then(() => status, report));
