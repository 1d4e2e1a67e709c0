// Preloaded into a worker with `node --require`, to act on models by name as a solving thread parses them.
//   `gate…` notes the process in the file `<name>.seen`, then blocks the thread until the file `<name>.open` exists.
//   `fatal…` kills the whole process.
const { appendFileSync, existsSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const { parse } = JSON;
if (!isMainThread) {
  JSON.parse = (...parameters) => {
    const json = parse(...parameters);
    // Of a model that is like the one before, only the name is parsed.
    const name = String(json?.name ?? (typeof json === 'string' && json));
    if (name.startsWith('fatal')) process.kill(process.pid, 'SIGKILL');
    if (name.startsWith('gate')) {
      appendFileSync(`${name}.seen`, `${process.pid}\n`);
      while (!existsSync(`${name}.open`)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
    return json;
  };
}
