// Preloaded with `node --require`, to cause faults of a real WebGPU device from outside the solver.
//   After `stall()`, or from the start with FAULT=stall, no read-back settles.
//   After `hang()`, the latest device is truly busy for ever. For software adapters only.
//   With FAULT=crash, a process ends at its first submission, as when a driver crashes.
//   With FAULT=unusable, the machine seems to have a GPU for which there is no driver.
//   Each process that submits to a device appends its id to the file FAULT_SUBMITTERS.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { isMainThread } = require('node:worker_threads');
const { loadDawn } = require('../../bench/soak-faults.cjs');

const { FAULT: fault, FAULT_SUBMITTERS: submitters } = process.env;

function hang(device) {
  const code = `@group(0) @binding(0) var<storage, read_write> word: u32;
    @compute @workgroup_size(1) fn main() { while word != 1 { word += 2; } }`;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const entries = [{ binding: 0, resource: { buffer: device.createBuffer({ size: 4, usage: 0x80 }) } }];
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish()]);
}

if (isMainThread) {
  const { GPUAdapter, GPUBuffer, GPUQueue } = loadDawn().globals;
  const { mapAsync } = GPUBuffer.prototype;
  globalThis.stall = () => (GPUBuffer.prototype.mapAsync = () => new Promise(() => {}));
  globalThis.mend = () => (GPUBuffer.prototype.mapAsync = mapAsync);
  if (fault === 'stall') globalThis.stall();

  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (descriptor) {
    const device = await requestDevice.call(this, descriptor);
    globalThis.hang = () => hang(device);
    return device;
  };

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
