// Measures families side by side. Each lane is a process, so that checking one's answers holds up no clock of another.
import { type ChildProcess, fork } from 'node:child_process';
import { times } from './families/random.js';
import { inLanes } from './lanes.js';
import type { Settings } from './settings.js';

export interface FamilyJob {
  /** The URL of a module that exports `measureFamily(family, settings, name)`. */
  section: string;
  name: string;
  settings: Settings;
}

export type FamilyReply<Outcome> = { outcome: Outcome } | { message: string };

function ask<Outcome>(lane: ChildProcess, job: FamilyJob): Promise<Outcome> {
  return new Promise<Outcome>((resolve, reject) => {
    const fail = (message: string): void => reject(new Error(`${job.name}: ${message}`));
    lane.once('exit', (code, signal) => fail(`the process that measures it ended (${signal ?? code})`));
    lane.once('message', (reply: FamilyReply<Outcome>) =>
      'outcome' in reply ? resolve(reply.outcome) : fail(reply.message),
    );
    lane.send(job);
  }).finally(() => lane.removeAllListeners('exit'));
}

export async function eachFamily<Outcome>(
  section: string,
  settings: Settings,
  onDone: (outcome: Outcome, name: string) => void,
): Promise<Outcome[]> {
  const { families, jobs } = settings;
  const lanes = times(Math.min(jobs, families.length), () =>
    fork(new URL('./family-lane.js', import.meta.url), { serialization: 'advanced' }),
  );
  try {
    return await inLanes(lanes, families, (name, lane) => ask<Outcome>(lane, { section, name, settings }), onDone);
  } finally {
    for (const lane of lanes) lane.kill();
  }
}
