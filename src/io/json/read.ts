import { ModelError } from '../../djc/errors.js';
import { problemFromJson } from '../../djc/json/read.js';
import type { Problem } from '../../djc/problem.js';
import { Source } from '../source.js';
import { UNNAMED } from '../text/decode.js';
import { LenientJson } from './lenient.js';
import { parseJson } from './parse.js';

/** A JSON model, such as one line of JSONL. Every fault is a `FileError`; `line` is where the text starts in its file. */
export function parseJsonModel(text: string, name: string = UNNAMED, line: number = 1): Problem {
  const json = parseJson(text, name, line);
  try {
    return problemFromJson(json);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    const source = new Source(text, name, line);
    const locator = new LenientJson(source);
    if (text.includes('\n')) locator.parse(error.place);
    return source.fail(locator.found, error.message);
  }
}
