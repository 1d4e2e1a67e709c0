// The program of a feeder: it runs solving threads for its parent, and serves their waves with a device of its own.
import { messageOf } from '../job.js';
import type { FromFeeder, ToFeeder } from './messages.js';
import { nodeEngines } from './platform.js';
import { Thread } from './thread.js';

const threads: Map<number, Thread> = new Map();
const send = (message: FromFeeder): void => void process.send!(message, () => {});

function receive(message: ToFeeder): void {
  const { id } = message;
  switch (message.type) {
    case 'prepare':
      return void nodeEngines.prepare(message.plan).then(
        (found) => send({ type: 'prepared', id, found }),
        (error: Error) => send({ type: 'refused', id, name: error.name, reason: messageOf(error) }),
      );
    case 'begin':
      threads.set(id, Thread.take());
      return threads.get(id)!.begin(message.setup, nodeEngines, {
        onMessage: (news) => send({ type: 'news', id, news }),
        onCrash(reason) {
          threads.delete(id);
          send({ type: 'crash', id, reason });
        },
      });
    case 'jobs':
      return threads.get(id)?.give(message.jobs);
    case 'stop':
      return threads.get(id)?.stop();
    case 'release':
    case 'terminate':
      threads.get(id)?.[message.type]();
      threads.delete(id);
  }
}

nodeEngines.onWarning = (warning) => send({ type: 'warning', warning });
// A terminal or a supervisor signals every process of the group, and it is for the parent to say what follows.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
process.on('message', receive).on('disconnect', () => process.exit());
