import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { solve } from '../src/index.js';

/** These run on the built package, which they import by its own name. */
async function output(...args) {
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined };
  return (await promisify(execFile)(process.execPath, args, { env })).stdout;
}

function blocks(page, language) {
  const text = readFileSync(`docs/${page}.md`, 'utf8');
  return [...text.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);
}

// No answer here comes from the solver. The job shop's is from trying every order, the portfolio's from every set of
// holdings, and the network's from a fine grid. The rooms tile a square, which no floor of their area betters.
const ANSWERS = {
  'two-disjunctions.mjs': ['optimal: -35 at x = (0, 0, -12.5, 2.5)', 'active terms: 1, 3'],
  'job-shop.mjs': ['optimal: all jobs are done after 12 hours'],
  'batch.mjs': ['10 units: 90.00', '45 units: 240.00', '115 units: 500.00', '{"optimal":165,"infeasible":35}'],
  'scenarios.mjs': [': 1200 with 0 + 40 + 0', ': 2400 with 90 + 20 + 0', ': 2500 with 100 + 0 + 10', ': infeasible'],
  'portfolio.mjs': [/optimal: return 7.9[01]% at risk 12.0%/, 'mining     15%'],
  'floor-layout.mjs': ['optimal: perimeter 40.0 m'],
  // These three are from a fine grid of flows, from the corners of the feasible triangles, and from every assignment.
  'curve.mjs': ['16 takes 58 kW, with 1 running', '50 takes 198 kW, with 2 running'],
  'surface.mjs': ['optimal: a yield of 67% at 433 K and 3 bar'],
  'machines.mjs': ['hours: 10, at best 9', 'kWh: 340, at best 340'],
  'relu-bound.mjs': [/minimize: optimal, -4.31[23] at \(1, -1\)/, 'maximize: optimal, 5.000 at (1, 1)'],
};

test.each(readdirSync('examples'))('examples/%s prints its answer', async (file) => {
  const printed = await output(`examples/${file}`);
  for (const answer of ANSWERS[file]) expect(printed).toMatch(answer);
});

const programs = ['modelling', 'porting'].flatMap((page) =>
  blocks(page, 'js').flatMap((code, k) => (code.startsWith('import') ? [[k, page, code]] : [])),
);

test.each(programs)('block %i of docs/%s.md prints what its comment says', async (_, __, code) => {
  const [, expected] = /console\.log.*\/\/ (.*)/.exec(code);
  expect((await output('--input-type=module', '--eval', code)).trim()).toBe(expected);
});

test('the models in docs/json.md are solved', async () => {
  const results = await Promise.all(blocks('json', 'json').map((text) => solve(JSON.parse(text))));
  expect(results.map(({ objective }) => objective)).toEqual([2, 16, 9].map((value) => expect.closeTo(value, 2)));
});
