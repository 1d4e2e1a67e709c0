import { describe, expect, test } from 'vitest';
import { Engines } from '../../src/batch/engines/engines.js';
import { GpuLink, ModelEngine } from '../../src/batch/engines/link.js';
import { planFor } from '../../src/batch/engines/plan.js';
import { simdEngine } from '../../src/batch/engines/simd.js';
import { nodeEngines } from '../../src/batch/node/platform.js';
import { Choosing } from '../../src/batch/run/choosing.js';
import { inOrder } from '../../src/batch/run/in-order.js';
import { crewHere } from '../../src/batch/run/in-thread.js';
import { runnerOf } from '../../src/batch/run/runner.js';
import { TimeShares } from '../../src/batch/run/time-shares.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { sampleLanes, sampleLp } from '../../src/gpu/sample.js';
import { EngineError } from '../../src/relax/engine.js';
import { collect, expectKnown, knownModel, times } from './support.js';

const simd = await simdEngine();

/** A machine whose GPU is the real SIMD engine with set speeds: a crossover, and milliseconds on `clock` for each lane. */
function machine({ crossover = 0, laneMs = 0, broken = false } = {}) {
  const state = { clock: 0, opened: 0, lanes: 0, warnings: [] };
  function solve(lp, lanes, interrupted) {
    state.clock += laneMs * lanes.length;
    state.lanes += lanes.length;
    return simd.solve(lp, lanes, interrupted);
  }
  async function open() {
    state.opened++;
    if (broken) throw new EngineError('no device');
    const engine = { device: 'gpu', adapter: 'set speeds', capacity: 16, solve, close() {} };
    return { engine, crossover: async () => crossover };
  }
  const findGpu = async () => ({ found: { name: 'set speeds', software: false, open }, notes: [] });
  const engines = new Engines({ ...nodeEngines.platform, findGpu, warn: (text) => state.warnings.push(text) });
  return { state, engines };
}

async function* jobs(count) {
  for (let seed = 0; seed < count; seed++) yield { kind: 'problem', problem: problemFromJson(knownModel(seed).model) };
}

describe('auto in a batch', () => {
  const COUNT = 160;

  /** `hostMs` is what a model costs the host under each kind of plan. */
  async function run(hostMs, gpu) {
    const { state, engines } = machine(gpu);
    const here = crewHere(engines);
    async function open(plan, settings) {
      const executor = await here.open(plan, settings);
      const submit = (job, index) => executor.submit(job, index).finally(() => (state.clock += hostMs[plan.waves]));
      return Object.create(executor, { submit: { value: submit } });
    }
    const settings = { options: {} };
    const plan = planFor({}, 1);
    const choosing = new Choosing({ ...here, open }, settings, plan, await open(plan, settings), () => state.clock);
    const results = (await collect(inOrder(jobs(COUNT), choosing, 64))).map((result, index) => ({ index, ...result }));
    expectKnown(results, COUNT);
    return { ...state, onGpu: results.filter(({ stats }) => stats.device === 'gpu').map(({ index }) => index) };
  }

  test('moves to a GPU that makes the whole job faster', async () => {
    const { onGpu, opened } = await run({ large: 250, all: 100 }, { laneMs: 0.01 });
    expect([opened, onGpu.length > 0, onGpu[0] >= 120]).toEqual([1, true, true]);
  });

  test.each([
    ['costs nothing, where the host is slower without its simplex', { large: 250, all: 400 }, 0],
    ['saves the host time, and loses more', { large: 250, all: 100 }, 5000],
    ['gains too little to tell', { large: 250, all: 240 }, 0],
  ])('tries and leaves a GPU that %s', async (_, hostMs, laneMs) => {
    const { onGpu, lanes } = await run(hostMs, { laneMs });
    expect([onGpu, lanes > 0]).toEqual([[], true]);
  });

  test('does not try a GPU that never beats the SIMD engine', async () => {
    expect(await run({ large: 250, all: 0 }, { crossover: Infinity })).toMatchObject({
      onGpu: [],
      lanes: 0,
      opened: 1,
    });
  });

  test('says once why a GPU could not be opened', async () => {
    const warnings = ['the adapter set speeds cannot be used: no device; solving on the CPU'];
    expect(await run({ large: 2000, all: 0 }, { broken: true })).toMatchObject({ onGpu: [], warnings, opened: 1 });
  });

  test('opens no GPU for a short batch of small models', async () => {
    const { state, engines } = machine();
    expect(await collect(runnerOf(crewHere(engines), 1)(jobs(10), { options: {} }))).toHaveLength(10);
    expect(state.opened).toBe(0);
  });
});

test("auto keeps the CPU's search, and once a model has done enough work gives the GPU its large waves", async () => {
  const lp = sampleLp();
  const { state, engines } = machine({ crossover: 200 * lp.rows.index.length });
  const plan = planFor({}, 1);
  const engine = new ModelEngine(new GpuLink(plan, () => engines.offer(plan)), simd);
  const wave = (lanes, iterations) => engine.solve(lp, sampleLanes(lp, lanes, iterations));
  await wave(256, 1600);
  await wave(8, 16);
  expect([state.opened, engine.credited.device]).toEqual([0, 'cpu']);
  await wave(128, 16);
  await wave(256, 16);
  expect([state.opened, state.lanes, engine.device, engine.credited.device]).toEqual([1, 256, 'cpu', 'gpu']);
});

test('models that wake together are each charged their own time', async () => {
  let now = 0;
  const original = performance.now;
  performance.now = () => now;
  try {
    const shares = new TimeShares();
    let answer;
    const wave = new Promise((resolve) => (answer = resolve));
    async function model(ms) {
      const share = await shares.begin();
      now += ms;
      await share.watch({ solve: () => wave }).solve();
      now += ms;
      const stats = { seconds: 99, phases: { setup: 0, firstOrder: 99, exact: 0 } };
      share.end(stats);
      return [stats.seconds, stats.phases.firstOrder];
    }
    const models = times(3, (k) => model(1000 * (k + 1)));
    await new Promise((resolve) => setTimeout(resolve, 5));
    now += 3000;
    answer([]);
    expect(await Promise.all(models)).toEqual([
      [3, 1],
      [5, 1],
      [7, 1],
    ]);
  } finally {
    performance.now = original;
  }
});
