import { expect, test } from 'vitest';
import { SAMPLES } from './samples.js';
import { read } from './support.js';

const cbf = (lines) => read('cbf', `VER|4|OBJSENSE|MAX|${lines}`);

test('reads cones on variables and on rows', async () => {
  expect((await read('cbf', SAMPLES.cbf)).json).toMatchObject({
    variables: [{ name: 'x0' }, {}, {}, { lower: 0, integer: true }],
    objective: { coefficients: { x0: 2.5 } },
    constraints: [{ coefficients: { x1: 1 }, lower: 2, upper: 2 }],
    cones: [
      { type: 'exponential', rows: [{ coefficients: { x0: 1 } }, { constant: 1 }, { coefficients: { x3: -1 } }] },
      { type: 'power', weights: [1, 3] },
    ],
  });
});

test.each([
  ['Q', [5, 3, 4], [4.9, 3, 4]],
  ['QR', [2, 1, 2], [2, 1, 2.1]],
  ['EXP', [2.72, 1, 1], [1, 1, 2.72]],
  ['EXP*', [0.37, 0, -1], [0.36, 0, -1]],
  ['@0:POW', [16, 1, -2], [16, 1, -2.1]],
  ['@0:POW*', [1, 1, 2], [1, 1, 2.1]],
  ['@0:POWH', [16, 1, -3], [16, 1, 2.1]],
  ['GMEANABS', [4, 1, -2], [4, 1, -3]],
  ['GMEANABS*', [4, 1, 4], [4, 1, 4.1]],
  ['GMEAN', [4, 1, -3], [4, 1, 2.1]],
  ['GMEAN*', [4, 1, -4], [4, 1, 1]],
  ['ONENORM', [2, 1, -1], [1.9, 1, -1]],
  ['INFNORM', [1, 1, -1], [0.9, 1, -1]],
])('%s holds %j and not %j', async (cone, inside, outside) => {
  const { allows } = await cbf(`POWCONES|1 2|2|1|3|POW*CONES|1 2|2|1|1|VAR|3 1|${cone} 3`);
  expect([inside, outside].map(([x0, x1, x2]) => allows({ x0, x1, x2 }))).toEqual([true, false]);
});

test('reads many cones whose variables are in no row', async () => {
  expect((await cbf(`VAR|60000 20000${'|Q 3'.repeat(20_000)}`)).problem.cones).toHaveLength(20_000);
});

test.each([
  ['PSDVAR|1|2', 6, 'semidefinite'],
  ['VAR|3 1|SVECPSD 3', 7, 'semidefinite'],
  ['VAR|3 1|F 2', 7, 'add up to 2'],
  ['VAR|2 1|EXP 2', 7, 'exactly 3'],
  ['VAR|2 1|@0:POW 2', 7, 'not declared'],
  ['VAR|2000000000 1|F 2000000000', 6, 'limit'],
  ['VAR|10000000 1|F 10000000', 6, '10,000,000 variables are declared, but the file has only 7 lines'],
  [`${'# padding|'.repeat(50_000)}VAR|100000 1|ONENORM 100000`, 50_006, 'unused variables'],
  ['VAR|1 1|F 1|CON|9000000 1|ONENORM 9000000|BCOORD|1|0 1', 9, 'unused rows'],
  ['VAR|1 1|F 1|CON|1 1|L+ 1|ACOORD|50000000|0 0 1', 12, 'truncated'],
  ['VAR|1 1|F 1|OBJACOORD|1|1 1.0', 10, 'no variable 1'],
  ['VAR|1 1|F 1|OBJACOORD|1|0 1,5', 10, 'decimal comma'],
  ['VAR|1 1|F 1|OBJACOORD|2|0|0 1', 10, 'too few'],
  ['VAR|1 1|F 1|OBJACOORD|2|0 1', 10, 'truncated'],
  ['VAR|1 1|F 1|CHANGE', 8, 'CHANGE'],
])('refuses file %#', async (lines, line, cause) => {
  await expect(cbf(lines)).rejects.toMatchObject({ line, reason: expect.stringContaining(cause) });
});
