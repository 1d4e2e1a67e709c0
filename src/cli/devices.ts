import { type Devices, describeDevices } from '../batch/engines/devices.js';
import type { AdapterEntry } from '../batch/engines/platform.js';
import { counted, field } from '../report/format.js';
import { commandEngines } from './engines.js';
import { EXIT, print } from './terminal.js';

function reason({ auto, gpu }: Devices): string {
  if (auto === 'gpu') return 'cpu at first; gpu for large waves, and for a long batch if a trial shows it faster';
  if (!gpu) return 'cpu';
  return gpu.software ? 'cpu, since it never picks a software adapter' : 'cpu, which was faster when timed';
}

function describe({ number, name, software, route, selectable }: AdapterEntry): string {
  const facts = [software ? 'software' : 'hardware', route, ...(selectable ? [] : ['hidden by one of its name'])];
  return `${number}: ${name} (${facts.join(', ')})`;
}

export async function devicesCommand({ json }: { json?: boolean }): Promise<number> {
  const devices = await describeDevices(commandEngines(false));
  const { gpu, adapters, cpu, exact, notes } = devices;
  const lines = [
    field('gpu', gpu ? `${gpu.adapter} (${gpu.software ? 'software' : 'hardware'})` : 'no WebGPU adapter'),
    ...adapters.map((adapter) => field('adapter', describe(adapter))),
    field('cpu', `${cpu.adapter}, ${counted(cpu.threads, 'thread')}`),
    field('exact', exact.join(', ') + (exact.includes('highs') ? '' : ' (`npm install highs` adds HiGHS)')),
    field('auto', reason(devices)),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ];
  await print(json ? [JSON.stringify(devices)] : lines);
  return EXIT.done;
}
