// CP-SAT from npm, on one worker. The argument is the folder of the package or-tools-wasm.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Program } from './program.js';
import { type Answer, serve, stopwatch } from './protocol.js';

interface Response {
  status: string;
  objectiveValue: number;
  bestObjectiveBound: number;
  solution?: unknown[];
  wallTime: number;
}

/** The part of the package that is used. It is no dependency of the project, so its declarations are not at hand. */
interface CpSatApi {
  loadModule(): Promise<unknown>;
  createModel(model: object): Promise<Uint8Array>;
  solve(
    model: Uint8Array,
    parameters: object,
    callbacks: { onSolution(found: Response): void },
  ): Promise<{ response: Response }>;
}

const folder = process.argv[2];
const { version, exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const { CpSat }: { CpSat: CpSatApi } = await import(pathToFileURL(join(folder, exports['./cp-sat'].node)).href);
await CpSat.loadModule();

const STATUSES: Record<string, Answer['status']> = {
  OPTIMAL: 'optimal',
  INFEASIBLE: 'infeasible',
  FEASIBLE: 'stopped',
  UNKNOWN: 'stopped',
};

const within53Bits = (side: number): number => Math.sign(side) * Math.min(Math.abs(side), Number.MAX_SAFE_INTEGER);

function modelOf({ sense, offset, cost, lower, upper, rows }: Program): object {
  const vars = [...cost.keys()].filter((j) => cost[j] !== 0);
  return {
    variables: lower.map((least, j) => ({ domain: [least, upper[j]] })),
    constraints: rows.map(({ index, value, when, ...sides }) => ({
      enforcementLiteral: when ? [when[1] ? when[0] : -when[0] - 1] : [],
      linear: { vars: index, coeffs: value, domain: [sides.lower, sides.upper].map(within53Bits) },
    })),
    floatingPointObjective: { vars, coeffs: vars.map((j) => cost[j]), offset, maximize: sense === 'maximize' },
  };
}

async function run(model: Uint8Array, parameters: object): Promise<Answer> {
  const elapsed = stopwatch();
  let firstPoint: number | undefined;
  const onSolution = (found: Response): void => void (firstPoint ??= found.wallTime);
  const { response } = await CpSat.solve(model, { numWorkers: 1, ...parameters }, { onSolution });
  const answer: Answer = { status: STATUSES[response.status] ?? 'failed', seconds: elapsed() };
  if (!response.solution?.length) return answer;
  const { objectiveValue: objective, bestObjectiveBound: bound } = response;
  return { ...answer, objective, bound, x: response.solution.map(Number), firstPoint };
}

// The first call parses the package's message schemas.
await run(await CpSat.createModel({ variables: [{ domain: [0, 1] }] }), {});

await serve(`or-tools-wasm ${version}`, async ({ path, gap, absoluteGap, seconds }) => {
  const model = await CpSat.createModel(modelOf(JSON.parse(readFileSync(path, 'utf8'))));
  return () => run(model, { relativeGapLimit: gap, absoluteGapLimit: absoluteGap, maxTimeInSeconds: seconds });
});
