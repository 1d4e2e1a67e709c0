import type { Result } from '../djc/result.js';
import { checkChoice, extensionOf } from './formats.js';

export type SolutionFormat = 'json' | 'csv' | 'sol';

const SOLUTION_FORMATS: readonly SolutionFormat[] = ['json', 'csv', 'sol'];

/** The format that a solution file's extension shows. Throws an `OptionError` if it shows none. */
export function solutionFormatOf(name: string): SolutionFormat {
  return checkChoice('extension for a solution', extensionOf(name), SOLUTION_FORMATS);
}

/** A result as the text of a file: all of it in JSON, and its values in CSV and in the .sol of Gurobi and MIPLIB. */
export function formatSolution(result: Result, format: SolutionFormat): string {
  const values = Object.entries(result.values ?? {});
  switch (checkChoice('solution format', format, SOLUTION_FORMATS)) {
    case 'json':
      return `${JSON.stringify(result, undefined, 2)}\n`;
    case 'csv':
      return `variable,value\n${values.map(([name, value]) => `${csvText(name)},${value}\n`).join('')}`;
    case 'sol': {
      const objective = result.objective === null ? '' : `# Objective value = ${result.objective}\n`;
      const lines = values.map(([name, value]) => `${solName(name)} ${value}\n`);
      return `# Status = ${result.status}\n${objective}${lines.join('')}`;
    }
  }
}

/** Such as 007, 1E5, 3-4 and a long serial number, which a spreadsheet would change as it made a number or a date of them. */
const MISTAKEN: RegExp = /^(?:0\d+|\d+e[+-]?\d+|\d{1,2}[-/]\d{1,2}|\d{16,})$/i;

/** UTF-8 cannot hold half of a pair, and a control character would mark the file as not text. */
const UNWRITABLE: RegExp = /\p{Surrogate}|(?![\t\r\n])\p{Cc}/u;

/**
 * A cell that a spreadsheet shows as text: an apostrophe goes before what it would take for a formula, or change. Text that
 * a file cannot hold follows the apostrophe as a JSON string.
 */
export function csvText(text: string): string {
  const isActive = /^[\t\r\n']|^\s*[=+\-@＝＋－＠]/.test(text) || MISTAKEN.test(text);
  const inert = UNWRITABLE.test(text) ? `'${JSON.stringify(text)}` : isActive ? `'${text}` : text;
  return /[\s",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The format has no quoting, so a name that would break its line is written as a JSON string. */
function solName(name: string): string {
  return /^$|^[#"=]|[\s\p{Cc}\p{Surrogate}]/u.test(name) ? JSON.stringify(name) : name;
}
