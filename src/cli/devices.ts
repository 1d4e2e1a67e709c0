import { type Devices, describeDevices } from '../batch/engines/devices.js';
import { nodeEngines } from '../batch/node/platform.js';
import { counted, field } from '../report/format.js';
import { EXIT, print } from './terminal.js';

function reason({ auto, gpu }: Devices): string {
  if (auto === 'gpu') return 'gpu for batches and large models, as timed just now; cpu for one small model';
  if (!gpu) return 'cpu';
  return gpu.software ? 'cpu, since it never picks a software adapter' : 'cpu, which was faster when timed just now';
}

export async function devicesCommand({ json }: { json?: boolean }): Promise<number> {
  const devices = await describeDevices(nodeEngines);
  const { gpu, cpu, exact, notes } = devices;
  const lines = [
    field('gpu', gpu ? `${gpu.adapter} (${gpu.software ? 'software' : 'hardware'})` : 'no WebGPU adapter'),
    field('cpu', `${cpu.adapter}, ${counted(cpu.threads, 'thread')}`),
    field('exact', exact.join(', ') + (exact.includes('highs') ? '' : ' (`npm install highs` adds HiGHS)')),
    field('auto', reason(devices)),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ];
  await print(json ? [JSON.stringify(devices)] : lines);
  return EXIT.done;
}
