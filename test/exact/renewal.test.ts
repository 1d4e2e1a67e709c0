import { readFileSync } from 'node:fs';
import loadHighs from 'highs';
import { expect, test, vi } from 'vitest';
import { RowsBuilder } from '../../src/djc/rows.js';
import { GlpkInstance, TIME_LIMIT, compileGlpk } from '../../src/exact/glpk/instance.js';
import { createHighsBackend } from '../../src/exact/highs.js';

const HOUR = 3_600_000;

test("GLPK's clock does not run out in a call of a month, and an old instance is spent", async () => {
  const module = await compileGlpk(readFileSync('node_modules/glpk.js/dist/glpk.wasm'));
  let now = 0;
  const original = performance.now;
  performance.now = () => now;
  try {
    const glpk = new GlpkInstance(module);
    expect(glpk.spent).toBe(false);
    const readings = new Set<number>();
    const month = () => {
      for (; now < 720 * HOUR; now += 400) readings.add(glpk.readClock());
    };
    glpk.guard(month, undefined, () => {});
    expect(readings.size).toBeGreaterThan(5000);
    expect([...readings].at(-1)).toBeLessThan(TIME_LIMIT / 10);
    expect(glpk.spent).toBe(true);
  } finally {
    performance.now = original;
  }
});

/** min x + y with 2x + 3y ≥ 7, whose whole optimum is 3. */
function program(coefficient = 2) {
  const rows = new RowsBuilder();
  rows.add(0, 2);
  rows.add(1, 3);
  rows.finishRow(7, Infinity);
  const built = rows.build();
  built.value[0] = coefficient;
  return { cost: Float64Array.of(1, 1), lower: new Float64Array(2), upper: Float64Array.of(9, 9), rows: built };
}

const MILP = { gap: 0, offset: 0, halt: () => false, deadline: Infinity };
const SIMPLEX = { method: 'dual', tolerance: 1e-9, cutoff: Infinity, iterations: 100, halt: () => false } as const;

test('HiGHS is loaded anew after a trap, and not after a refusal', async () => {
  const instances = [];
  let trap = false;
  const backend = await createHighsBackend(async () => {
    const highs = await loadHighs();
    const createModel = vi.fn(() => {
      if (trap) throw new WebAssembly.RuntimeError('memory access out of bounds');
      return highs.createModel();
    });
    instances.push(createModel);
    return Object.create(highs, { createModel: { value: createModel } });
  });
  const solve = (lp = program()) => backend.solveMilp(lp, Uint8Array.of(1, 1), MILP);
  expect(solve(program(NaN)).status).toBe('failed');
  await backend.renewed();
  expect(instances).toHaveLength(1);

  const loaded = backend.load(program());
  trap = true;
  expect(solve().status).toBe('failed');
  trap = false;
  instances[0].mockClear();
  expect([loaded.run(SIMPLEX), backend.load(program()).run(SIMPLEX)]).toEqual(['failed', 'failed']);
  await backend.renewed();
  expect(solve()).toMatchObject({ status: 'optimal', bound: expect.closeTo(3) });
  expect(instances.map(({ mock }) => mock.calls.length)).toEqual([0, 1]);
});
