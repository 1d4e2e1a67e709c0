// The process that the Python package keeps. It takes a line of JSON for each `Request` on standard input, answers with
// a line for each `Reply`, and ends when its input does, so that it never outlives its client.
import { createInterface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { answer } from './calls.js';
import type { Item, Reply, Request } from './messages.js';

let items: PassThrough | undefined;
let stop: AbortController | undefined;

function reply(message: Reply): void {
  process.stdout.write(`${JSON.stringify(message)}\n`);
}

/** Input is always taken, so that an abort is heard. The client bounds how far it runs ahead. */
function take(request: Request): void {
  if ('call' in request) {
    items = new PassThrough({ objectMode: true });
    stop = new AbortController();
    void answer(request, items as AsyncIterable<Item>, stop.signal, reply).then(reply);
  } else if ('abort' in request) stop?.abort();
  else if ('end' in request) items?.end();
  else if (items?.writable) items.write(request);
}

process.stdout.on('error', () => process.exit(1));
createInterface({ input: process.stdin })
  .on('line', (line) => take(JSON.parse(line) as Request))
  .on('close', () => process.exit(0));
