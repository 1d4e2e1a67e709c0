import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';
import type { Device, Devices } from 'hullbound';
import { hullbound } from './command.js';

const DEVICES_SECONDS: number = 60;

function installed(name: string): string {
  return `${name} ${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`;
}

/** The machine, the versions and the adapter that the command finds. */
export async function describeHardware(device: Device): Promise<{ text: string; label: string }> {
  const { exitCode, stdout, stderr } = await hullbound(['devices', '--json'], DEVICES_SECONDS);
  if (exitCode !== 0) throw new Error(`hullbound devices failed: ${stderr.trim()}`);
  const { gpu, auto }: Devices = JSON.parse(stdout);
  if (device === 'gpu' && !gpu) throw new Error('there is no WebGPU adapter; hullbound devices says how to get one');
  const picked = device === 'auto' ? auto : device;
  const label = picked === 'gpu' && gpu?.software ? 'gpu on a software adapter, not a GPU' : picked;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const facts = [
    `${cpus()[0]?.model.trim() ?? 'Unknown CPU'}, ${availableParallelism()} cores, ${memory}, ${type()} ${arch()}`,
    `Node ${process.versions.node}, ${installed('glpk.js')}, ${installed('highs')}`,
    `WebGPU adapter: ${gpu ? `${gpu.adapter}, ${gpu.software ? '**software, on the CPU**' : 'hardware'}` : 'none'}`,
    `Device: ${label}`,
  ];
  return { text: facts.map((fact) => `- ${fact}`).join('\n'), label };
}
