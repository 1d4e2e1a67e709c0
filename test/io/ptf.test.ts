import { expect, test } from 'vitest';
import { SAMPLES } from './samples.js';
import { read } from './support.js';

const ptf = (lines) => read('ptf', `Task|${lines}`);
const constraints = (lines) => ptf(`Constraints|${lines}|Variables| x| y`);

test('reads a model with a cone, a disjunction and an integer', async () => {
  expect((await read('ptf', SAMPLES.ptf)).json).toMatchObject({
    name: 'sample',
    variables: [{ name: 'größe', lower: 0 }, { name: 'y', upper: 20, integer: true }, { name: 'z' }],
    objective: { coefficients: { größe: 2.5, y: -1 }, constant: 4 },
    constraints: [{ name: 'c1', upper: 10 }],
    cones: [{ type: 'power', weights: [1, 2], rows: [{}, { constant: 1 }, { coefficients: { z: 1 }, constant: -1 }] }],
    disjunctions: [{ name: 'd', terms: [[{ upper: 3 }, { lower: 0, upper: 0 }], [{ lower: 7 }]] }],
  });
});

test('takes any case, tabs, escapes, and both spellings of Integers', async () => {
  const { bounds, integers } = await read(
    'ptf',
    "TASK|\tfree text: it's [ignored|variables|\t'a#\\x27\\xc3\\xa9\\n'[-Inf; 4 ] # note|\t@x1 [5]|INTEGER|\t@x1|Solutions|\tx [fixed] .",
  );
  expect([bounds, integers]).toEqual([{ "a#'é\n": [-Infinity, 4], '@x1': [5, 5] }, ['@x1']]);
});

test('linear domains and constants become sides', async () => {
  const { json } = await constraints(' [1;2] x + x|     - 1| [POSITIVE(2)] + x - 3 ; y| [ZERO(1)]|  r: + y + 2');
  expect(json.constraints).toEqual([
    { coefficients: { x: 2 }, lower: 2, upper: 3 },
    { coefficients: { x: 1 }, lower: 3 },
    { coefficients: { y: 1 }, lower: 0 },
    { name: 'r', coefficients: { y: 1 }, lower: -2, upper: -2 },
  ]);
});

test('an older cone declares its own members', async () => {
  const { json } = await ptf('Variables| k [PPOW(3,0.25)]|  a [0;1]|  b|  c| q [SOC(2)] d ; e [1]');
  expect(json.variables.map(({ name }) => name)).toEqual(['a', 'b', 'c', 'd', 'e']);
  expect(json.cones).toMatchObject([{ type: 'power', weights: [0.25, 0.75] }, { type: 'quadratic' }]);
});

test('an inner OR binds only if its term is chosen', async () => {
  const { allows } = await constraints(' [OR]|  [AND]|   [1] x|   [OR]|    [1] y|    [2] y|  [OR]|   [2] x');
  expect([1, 2, 3].map((x) => [1, 2, 3].filter((y) => allows({ x, y })))).toEqual([[1, 2], [1, 2, 3], []]);
});

test('an empty AND is true, and an empty OR is false', async () => {
  expect((await constraints(' [OR]|  [AND]')).allows({})).toBe(true);
  expect((await constraints(' [OR]')).allows({})).toBe(false);
});

test('an unknown section is skipped with a warning, unless it names a variable', async () => {
  expect((await ptf('Variables| x|Notes| none')).warnings).toEqual([
    expect.stringContaining('m:4: the unknown section'),
  ]);
  await expect(ptf('Variables| x|Integres| x')).rejects.toThrow('m:4: the section "Integres" is unknown');
});

test.each([
  [' [1] + z', 3, '"z" is not declared'],
  [' [1] + 2,5 x', 3, 'decimal comma'],
  [' [0,5] + x', 3, 'decimal comma'],
  [' [1] + x y', 3, 'a sign'],
  [' [1] + x +', 3, 'expected a variable'],
  [' [QUAD(3)]|  + x|  + y', 3, '3 rows, but has 2'],
  [' [OR]|  [RQUAD(1)]|   + x', 4, 'at least 2 rows'],
  [' [SVECPSD(1)]|  + x', 3, 'semidefinite'],
  [' [1] + <M;X>', 3, 'semidefinite'],
  [' [PPOW(2,1.5)] x ; y', 3, 'positive'],
  [Array.from({ length: 1100 }, (_, k) => `${' '.repeat(k)} [OR]`).join('|'), 1004, 'nesting'],
])('refuses fault %#', async (lines, line, cause) => {
  await expect(constraints(lines)).rejects.toMatchObject({ line, reason: expect.stringContaining(cause) });
});
