import { InvalidArgumentError, Option } from 'commander';
import { type BatchOptions, DEVICES, EXACT_ENGINES, RULES } from '../batch/options.js';
import { FEATURES } from '../djc/options.js';
import type { ModelFormat } from '../io/formats.js';
import { type ParameterFlags, setFlag } from './parameters.js';

export interface InputFlags<Format = ModelFormat> extends ParameterFlags {
  format?: Format;
  encoding?: string;
  quiet?: boolean;
}

/** The library's options, with `start` as the name of a file. */
export interface SolverFlags extends Omit<BatchOptions, 'start' | 'signal' | 'onProgress'> {
  start?: string;
}

/** A flag whose value is held to the rule of the library option that it sets. */
function ruled(flags: string, description: string, parse: (text: string, before: never) => unknown): Option {
  const option = new Option(flags, description);
  const [wanted, test] = RULES[option.attributeName() as keyof BatchOptions];
  return option.argParser((text, before) => {
    const value = parse(text, before as never);
    if (!test(value)) throw new InvalidArgumentError(`It must be ${wanted}.`);
    return value;
  });
}

const number = (text: string): number => (text.trim() === '' ? NaN : Number(text));
const word = (text: string): string => text.toLowerCase();
const feature = (text: string): string => FEATURES.find((name) => word(name) === word(text)) ?? text;
const features = (text: string, before: string[] = []): string[] => [...before, ...text.split(',').map(feature)];

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, `${description}: ${choices.join(', ')}`).argParser((text) => {
    if (!choices.includes(word(text))) throw new InvalidArgumentError(`It must be one of ${choices.join(', ')}.`);
    return word(text);
  });
}

export function inputFlags(formats: readonly string[]): Option[] {
  return [
    choice('--format <format>', "the input's format, where its name does not show it", formats),
    new Option('--encoding <name>', 'of text with no byte-order mark, such as cp1251 or shift_jis (default: UTF-8)'),
    setFlag(),
  ].map((option) => option.helpGroup('Input:'));
}

export const deviceFlag = (): Option =>
  ruled('--device <device>', `what bounds the nodes: ${DEVICES.join(', ')} (default: auto)`, word);

export const adapterFlag = (): Option =>
  ruled('--adapter <name|number>', 'the WebGPU adapter, as `devices` lists it', (text) =>
    /^\d+$/.test(text) ? Number(text) : text,
  );

export const toleranceFlag = (): Option =>
  ruled('--feasibility-tolerance <amount>', 'by how much a point may miss a row or bound (default: 1e-6)', number);

export const threadsFlag = (description: string): Option => ruled('--threads <n>', description, number);

export const quietFlag = (): Option => new Option('-q, --quiet', 'no log or progress; warnings and errors remain');

export const reportFlag = (): Option =>
  new Option('--report <file>', 'write a self-contained .html page about the run').argParser((path) => {
    if (!/\.html?$/i.test(path)) throw new InvalidArgumentError('It must end in .html.');
    return path;
  });

export function solverFlags(threads: string): Option[] {
  const solving = [
    deviceFlag(),
    adapterFlag(),
    ruled('--exact <engine>', `the simplex and MILP engine: ${EXACT_ENGINES.join(', ')} (default: glpk)`, word),
    ruled('--gap <gap>', 'the relative gap that counts as optimal (default: 1e-4)', number),
    ruled(
      '--absolute-gap <gap>',
      'the absolute gap that counts as optimal (default: 1e-6, less for small costs)',
      number,
    ),
    toleranceFlag(),
    ruled('--time-limit <seconds>', 'for each model', number),
    ruled('--node-limit <n>', 'for each model', number),
    ruled('--node-memory <MB>', 'open nodes at which the search turns depth-first (default: 256)', number),
    threadsFlag(threads),
    new Option('--start <file>', 'a starting solution, which may be partial'),
    ruled('--disable <parts>', `switch off, to measure them: ${FEATURES.join(', ')}`, features),
  ];
  const analysis = [
    new Option('--explain', 'name a minimal conflict of an infeasible model'),
    new Option('--duals', 'duals and reduced costs, with the terms and integers fixed'),
    ruled('--solutions <k>', 'the k best solutions that differ in their terms', number),
  ];
  return [
    ...solving.map((option) => option.helpGroup('Solving:')),
    ...analysis.map((option) => option.helpGroup('Analysis:')),
  ];
}
