import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as hullbound from '../../dist/index.js';
import { endless, endlessMilp, runScript, scratch, tiny } from './support.js';

const { DJC, Domain, Expr, Model, check, explain, solve, solveBatch } = hullbound;

function plant() {
  const model = new Model('plant');
  const x = model.variable('x', 3, Domain.inRange(0, 10));
  model.constraint(Expr.sum(x), Domain.greaterThan(4));
  model.disjunction(
    DJC.term(x.slice(0, 2), Domain.equalsTo(0)),
    DJC.AND(DJC.term(Expr.dot([1, 1, 0], x), Domain.greaterThan(5)), DJC.term(x.index(2), Domain.lessThan(1))),
  );
  model.objective('minimize', Expr.dot([2, 1, 3], x));
  return { model, x };
}

describe('solve', () => {
  test.each(['auto', 'cpu', 'exact', 'gpu'])('a Model and its JSON give the same answer on %s', async (device) => {
    const { model, x } = plant();
    expect((await model.solve({ device })).value(x)).toEqual([0, 5, 0]);
    expect((await solve(model, { device })).value(x)).toEqual([0, 5, 0]);
    const result = await solve(model.toJSON(), { device });
    expect(result).toMatchObject({ status: 'optimal', objective: 5, activeTerms: [1] });
    expect(result.stats.device).toBe(device === 'auto' ? 'cpu' : device);
  });

  test('a bad model rejects with its place', async () => {
    const bad = { ...tiny(), objective: { coefficients: { y: 1 } } };
    await expect(solve(bad)).rejects.toThrow(hullbound.ModelError);
    await expect(solve(bad)).rejects.toThrow(/objective.*"y"/);
  });

  test.each([
    ['the search', endless],
    ['one call of the exact engine', endlessMilp],
  ])('a timer can abort %s, which gives its best point and a bound', async (_, make) => {
    const model = make();
    // The time limit only ends a failing test.
    const result = await solve(model, { signal: AbortSignal.timeout(1500), timeLimit: 60 });
    expect(result.stop).toBe('aborted');
    if (result.values) expect(check(model, result).violations).toEqual([]);
    expect(result.bound ?? -Infinity).toBeLessThan(result.objective ?? Infinity);
  });

  test('no engine or thread keeps the process alive, even in a batch that is never finished', async () => {
    const script = `
      const model = ${JSON.stringify(tiny())};
      const objectives = [];
      for (const device of ['cpu', 'gpu']) {
        objectives.push((await hullbound.solve(model, { device })).objective);
        const batch = hullbound.solveBatch(Array(50).fill(model), { device, threads: 2 });
        objectives.push((await batch.next()).value.objective);
      }
      console.log(JSON.stringify(objectives));`;
    expect(await runScript(script)).toEqual([5, 5, 5, 5]);
  });
});

describe('options', () => {
  test.each([
    [{ timelimit: 1 }, 'unknown option "timelimit"; it is spelled timeLimit'],
    [{ constructor: 1 }, 'unknown option "constructor"; the options are device,'],
    [{ device: 'cuda' }, 'device must be one of auto, gpu, cpu, exact, found the string "cuda"'],
    [{ gap: -1 }, 'gap must be a finite number, 0 or more, found -1'],
    [{ timeLimit: '5' }, 'timeLimit must be a number of seconds'],
    [{ timeLimit: NaN }, 'found NaN'],
    [{ nodeLimit: 1.5 }, 'nodeLimit must be a whole number'],
    [{ threads: 0 }, 'threads must be a whole number from 1'],
    [{ start: { x: '1' } }, 'start must be an object of finite numbers by variable name, found the string "1" at .x'],
    [{ start: new Map() }, 'start must be an object'],
    [{ disable: 'cuts' }, 'disable must be a list out of firstOrder, propagation,'],
    [{ disable: ['cuts', 'magic'] }, 'found the string "magic" at [1]'],
    [{ signal: new AbortController() }, 'signal must be an AbortSignal'],
    [null, 'the options must be an object'],
  ])('%o is refused', async (options, message) => {
    await expect(solve(tiny(), options)).rejects.toThrow(message);
    expect(() => solveBatch([], options)).toThrow(hullbound.OptionError);
  });

  test('undefined is the default, and Infinity is no limit', async () => {
    const result = await solve(tiny(), { gap: undefined, timeLimit: Infinity, nodeLimit: Infinity });
    expect(result.objective).toBe(5);
  });
});

describe('explain', () => {
  test('names the conflict of an infeasible model, and gives null for a feasible one', async () => {
    const model = tiny();
    expect(await explain(model)).toBeNull();
    model.constraints.push({ name: 'cap', coefficients: { x: 1 }, upper: 4 });
    const { members, minimal } = await explain(model);
    expect([minimal, members.map(({ name }) => name).toSorted()]).toEqual([true, ['cap', 'demand', 'off or on']]);
  });

  test('does not call a model feasible when it was stopped', async () => {
    await expect(explain(endlessMilp(), { signal: AbortSignal.abort() })).rejects.toThrow(hullbound.SolutionError);
  });
});

describe('files', () => {
  test.each(['m.json', 'm.ptf', 'm.lp.gz', 'm.mps'])(
    'a model written to %s reads back with its optimum',
    async (name) => {
      const path = join(scratch(), name);
      await hullbound.writeModel(plant().model, path);
      expect((await solve(await hullbound.readModel(path))).objective).toBeCloseTo(5, 6);
      expect((await solve(await hullbound.parseModel(readFileSync(path)))).objective).toBeCloseTo(5, 6);
    },
  );

  test('writeTask has written the file when it returns', async () => {
    const { model } = plant();
    const path = join(scratch(), 'plant.ptf');
    model.writeTask(path);
    expect(readFileSync(path, 'utf8')).toBe(await hullbound.formatModel(model, 'ptf'));
  });

  test('check finds the disjunction that a point breaks', () => {
    expect(check(tiny(), { values: { x: 3 } }).violations).toMatchObject([{ kind: 'disjunction', name: 'off or on' }]);
  });
});
