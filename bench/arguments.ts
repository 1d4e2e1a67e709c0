import { resolve } from 'node:path';
import { type Command, CommanderError, InvalidArgumentError, Option } from 'commander';

export function positive(text: string): number {
  const value = Number(text);
  if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError('Expected a positive number.');
  return value;
}

export function positiveInteger(text: string): number {
  if (!Number.isInteger(positive(text))) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

export function pattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch {
    throw new InvalidArgumentError('Expected a regular expression.');
  }
}

export function modelsOption(): Option {
  return new Option('--models <regex>', 'only the single models that match').argParser(pattern).default(/^/, 'all');
}

/** A path as typed: npm moves to the project's root, and notes where it was called. */
export function typedPath(text: string): string {
  return resolve(process.env.INIT_CWD ?? '.', text);
}

export function deviceOption(): Option {
  return new Option('--device <name>', 'what bounds the nodes')
    .choices(['auto', 'gpu', 'cpu', 'exact'])
    .default('auto');
}

/** Runs a script with the command's own exit statuses: 1 if the run failed, and 2 for a wrong call. */
export async function runScript(script: Command): Promise<void> {
  try {
    await script.exitOverride().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    console.error(`error: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
}
