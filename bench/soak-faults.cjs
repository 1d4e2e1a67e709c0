// Preloaded with `node --require`, into the main thread and every worker, to cause faults from outside the solver.
//   A model with `crash-always` in its name ends every worker thread that parses it.
//   One with `crash-once` ends only the first; FAULT_FOLDER is where that is remembered.
//   FAULT_LOSE_DEVICE=N destroys the first WebGPU device at its Nth submission, or when `loseDevice()` is called.
// The peak memory is written to FAULT_FOLDER at exit.
const { existsSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { isMainThread } = require('node:worker_threads');

const { FAULT_FOLDER: folder, FAULT_LOSE_DEVICE: fatalSubmission } = process.env;

function crashOnMarkedModels() {
  const { parse } = JSON;
  JSON.parse = (...parameters) => {
    const json = parse(...parameters);
    // Of a model that is like the one before, only the name is parsed.
    const name = String(json?.name ?? (typeof json === 'string' && json));
    if (name.includes('crash-always')) process.exit(70);
    if (name.includes('crash-once') && !existsSync(join(folder, name))) {
      writeFileSync(join(folder, name), '');
      process.exit(70);
    }
    return json;
  };
}

function loseFirstDevice({ GPUAdapter }) {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...parameters) {
    GPUAdapter.prototype.requestDevice = requestDevice;
    const device = await requestDevice.apply(this, parameters);
    globalThis.loseDevice = () => device.destroy();
    const queue = Object.getPrototypeOf(device.queue);
    const { submit } = queue;
    let submissions = 0;
    queue.submit = function (commands) {
      submit.call(this, commands);
      if (++submissions === Number(fatalSubmission)) device.destroy();
    };
    return device;
  };
}

/** The addon itself, since the package around it cannot be loaded by `require`. */
function loadDawn() {
  const system = `${process.platform}-${process.platform === 'darwin' ? 'universal' : process.arch}`;
  return require(join(require.resolve('webgpu'), '..', 'dist', system, 'dawn.node'));
}

if (!isMainThread) crashOnMarkedModels();
else {
  if (fatalSubmission) loseFirstDevice(loadDawn().globals);
  if (folder) process.on('exit', () => writeFileSync(join(folder, 'peak-kB'), String(process.resourceUsage().maxRSS)));
}

module.exports = { loadDawn };
