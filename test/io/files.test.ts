import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatSolution, parseModel } from '../../src/io/index.js';
import { readProblem, readSolution, writeProblem, writeSolution } from '../../src/io/node/index.js';
import { writeProblemSync } from '../../src/io/node/write-sync.js';
import { parseSolution } from '../../src/io/solutions/read.js';
import { SAMPLES } from './samples.js';
import { AWKWARD_NAMES, scratchFolder } from './support.js';

const UNTIDY_NAMES = [
  'a\rb',
  'a\r\nb',
  '\r',
  'a\uD800',
  'a\uDC00',
  'a\uFFFD',
  '"\0',
  '\uFEFFx',
  `'"x"`,
  '\u2028',
  '\x1A',
];

const pathOf = scratchFolder();
const problem = await parseModel(SAMPLES.ptf);

test.each([writeProblem, writeProblemSync])('%o writes by extension, with gzip', async (write) => {
  await write(problem, pathOf('m.PTF.gz'));
  expect(`${gunzipSync(readFileSync(pathOf('m.PTF.gz')))}`).toMatch(/^Task sample\n/);
  expect(await readProblem(pathOf('m.PTF.gz'))).toEqual(problem);
});

test('a refusal leaves the old file as it was, and nothing beside it', async () => {
  writeFileSync(pathOf('old.lp'), 'old');
  const before = readdirSync(pathOf());
  await expect(writeProblem(problem, pathOf('old.lp'))).rejects.toThrow('cannot hold');
  expect([readFileSync(pathOf('old.lp'), 'utf8'), readdirSync(pathOf())]).toEqual(['old', before]);
});

test('writing follows a link', async () => {
  writeFileSync(pathOf('target'), '');
  symlinkSync(pathOf('target'), pathOf('link.json'));
  await writeProblem(problem, pathOf('link.json'));
  expect((await readProblem(pathOf('target'))).name).toBe('sample');
});

test('a fault of the system names the file and the cause', async () => {
  await expect(readProblem(pathOf('none.lp'))).rejects.toThrow('none.lp: cannot be read: no such file');
  await expect(readProblem(pathOf())).rejects.toThrow('this is a folder');
  await expect(writeProblem(problem, pathOf('none/m.ptf'))).rejects.toThrow('m.ptf: cannot be written');
  await expect(writeProblem(problem, pathOf('m.txt'))).rejects.toThrow('shows no format');
});

test.each(['json', 'csv', 'sol'])('a solution in %s reads back under its own names', async (extension) => {
  const names = [...AWKWARD_NAMES, '=1+1', ' a', 'a,"b"', '=obj=', 'variable', ...UNTIDY_NAMES];
  const values = Object.fromEntries(names.map((name, k) => [name, -k / 7 - 1]));
  await writeSolution({ status: 'optimal', objective: 2.5, values }, pathOf(`s.${extension}`));
  const back = await readSolution(pathOf(`s.${extension}`));
  expect(Object.entries(back.values)).toEqual(Object.entries(values));
  expect(back.objective).toBe(extension === 'csv' ? undefined : 2.5);
});

test.each(['csv', 'sol'])('any text is a name in %s', (extension) =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ unit: fc.constantFrom(...'a1 \t\r\n\0"\',;#=\\{é\u0085\u00A0\uFEFF\uDC00\uD800') })),
      async (names) => {
        const values = Object.fromEntries(names.map((name, k) => [name, k]));
        const text = formatSolution({ status: 'optimal', objective: 0, values }, extension);
        expect((await parseSolution(`${Buffer.from(text)}`, `s.${extension}`)).values).toEqual(values);
      },
    ),
    { seed: 3, numRuns: 500 },
  ),
);

test.each(['variable;value|x;-9,5|y;2', 'sep=;|variable;value|x;-9,5|y;2', 'Value,Variable|-9.5,x|2,y'])(
  'a solution that a spreadsheet saved as %j is read',
  async (lines) => {
    expect((await parseSolution(lines.replaceAll('|', '\r\n'), 's.csv')).values).toEqual({ x: -9.5, y: 2 });
  },
);

test('no name in a CSV solution is a formula', () => {
  const values = { '=A1': -1, '+a': 0, '@x0': 0, ' -a': 0, 'a;=b': 0 };
  expect(formatSolution({ values }, 'csv')).toBe(`variable,value\n'=A1,-1\n'+a,0\n'@x0,0\n"' -a",0\n"a;=b",0\n`);
});
