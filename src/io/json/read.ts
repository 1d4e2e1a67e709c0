import { ModelError } from '../../djc/errors.js';
import { problemFromJson } from '../../djc/json/read.js';
import type { Problem } from '../../djc/problem.js';
import { FileError } from '../errors.js';
import { Source } from '../source.js';
import { UNNAMED } from '../text/decode.js';
import { LenientJson } from './lenient.js';
import { LONGEST_NATIVE, parseJson } from './parse.js';
import { StreamingJson } from './streaming.js';

/** A JSON model, such as one line of JSONL. Every fault is a `FileError`; `line` is where the text starts in its file. */
export function parseJsonModel(text: string, name: string = UNNAMED, line: number = 1): Problem {
  if (text.length > LONGEST_NATIVE) {
    try {
      return problemFromJson(new StreamingJson(new Source(text, name, line)).parse());
    } catch (error) {
      // The full reading below finds the first fault and its place.
      if (!(error instanceof ModelError || error instanceof FileError)) throw error;
    }
  }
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
