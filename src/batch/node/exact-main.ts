// The program of the thread that takes long calls of the exact MILP solver off the caller's thread.
import { parentPort, workerData } from 'node:worker_threads';
import type { ExactEngineName } from '../../djc/options.js';
import { openExactSolver } from '../../exact/node.js';
import type { MixedCall, MixedReply } from './exact-thread.js';
import { signalOf } from './stop-flag.js';

const port = parentPort!;
const send = (reply: MixedReply): void => port.postMessage(reply, []);
const exact = await openExactSolver(workerData as ExactEngineName);

port.on('message', async ({ call, program, integer, request, timeOrigin, stop }: MixedCall) => {
  const deadline = request.deadline + timeOrigin - performance.timeOrigin;
  const result = await exact.solveMixed(program, integer, { ...request, deadline, signal: signalOf(stop) });
  send({ call, result });
});
