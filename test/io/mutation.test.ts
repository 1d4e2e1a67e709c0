import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { problemFromJson } from '../../src/djc/json/read.js';
import { problemToJson } from '../../src/djc/json/write.js';
import { FileError, parseModel } from '../../src/io/index.js';
import { SAMPLES } from './samples.js';

const JUNK = [
  '',
  '\n',
  '\n\n',
  ' ',
  '-',
  '+',
  ':',
  ';',
  ',',
  '[',
  ']',
  '(',
  ')',
  "'",
  '"',
  '\\',
  '#',
  '*',
  '=',
  '0',
  '-1',
];
const NUMBERS = [
  '1e999',
  '1e308',
  '-1e308',
  '1e-320',
  'inf',
  '-inf',
  'NaN',
  '0.5',
  '4000000000',
  '\x1b[2J',
  '__proto__',
];

describe.each(Object.entries(SAMPLES))('%s', (format, sample) => {
  test('a mutated file is read as a valid model, or refused with its line', async () => {
    const words = sample.match(/\s+|[\w.]+|./g);
    const lines = sample.match(/.*\n/g);
    const edits = (parts, others) =>
      fc
        .array(fc.tuple(fc.nat(parts.length - 1), fc.constantFrom(...others), fc.boolean()), {
          minLength: 1,
          maxLength: 3,
        })
        .map((changes) =>
          changes.reduce((text, [at, other, keep]) => text.with(at, keep ? other + text[at] : other), parts),
        );
    const mutants = fc.oneof(edits(words, [...JUNK, ...NUMBERS]), edits(words, words), edits(lines, ['', ...lines]));
    const outcomes = { read: 0, refused: 0 };
    for (const parts of fc.sample(mutants, { seed: 3, numRuns: 2000 })) {
      const text = parts.join('');
      const outcome = await parseModel(text, { format }).catch((error) => error);
      if (outcome instanceof Error) {
        expect(outcome, `${outcome.stack}\n${text}`).toBeInstanceOf(FileError);
        expect(outcome.message).toMatch(/^input:(\d+: \P{Cc}+| coefficients combine.*)$/u);
        outcomes.refused++;
      } else {
        expect(() => problemFromJson(problemToJson(outcome)), text).not.toThrow();
        expect(
          [...outcome.lower, ...outcome.upper, ...outcome.constraints.lower, ...outcome.constraints.upper],
          text,
        ).not.toContain(NaN);
        outcomes.read++;
      }
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(100);
  });
});

test.each(['json', 'lp', 'mps'])('%s cut off anywhere is refused', async (format) => {
  const sample = SAMPLES[format].trimEnd();
  for (let length = 0; length < sample.length; length++) {
    await expect(parseModel(sample.slice(0, length), { format }), `${length}`).rejects.toThrow(FileError);
  }
});
