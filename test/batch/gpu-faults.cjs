// Preloaded with `node --require`, to cause faults of a real WebGPU device from outside the solver.
//   After `stall()`, or from the start with FAULT=stall, no read-back settles.
//   With FAULT=crash, a process ends at its first submission, as when a driver crashes.
//   With FAULT=unusable, the machine seems to have a GPU for which there is no driver.
//   Each process that submits to a device appends its id to the file FAULT_SUBMITTERS.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { isMainThread } = require('node:worker_threads');
const { loadDawn } = require('../../bench/soak-faults.cjs');

const { FAULT: fault, FAULT_SUBMITTERS: submitters } = process.env;

if (isMainThread) {
  const { GPUBuffer, GPUQueue } = loadDawn().globals;
  const { mapAsync } = GPUBuffer.prototype;
  globalThis.stall = () => (GPUBuffer.prototype.mapAsync = () => new Promise(() => {}));
  globalThis.mend = () => (GPUBuffer.prototype.mapAsync = mapAsync);
  if (fault === 'stall') globalThis.stall();

  const { submit } = GPUQueue.prototype;
  GPUQueue.prototype.submit = function (commands) {
    if (fault === 'crash') process.kill(process.pid, 'SIGKILL');
    if (submitters) fs.appendFileSync(submitters, `${process.pid}\n`);
    submit.call(this, commands);
  };
}

if (fault === 'unusable') {
  const { existsSync } = fs;
  fs.existsSync = (path) => path === '/dev/nvidiactl' || existsSync(path);
  syncBuiltinESMExports();
}
