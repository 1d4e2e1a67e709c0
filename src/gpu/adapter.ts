import { quote } from '../djc/errors.js';

export interface AdapterFacts {
  /** For logs and results. */
  readonly name: string;
  /** Whether it runs on the CPU, where the SIMD engine is several times faster. */
  readonly software: boolean;
}

type Identity = Pick<GPUAdapterInfo, 'vendor' | 'architecture' | 'device' | 'description' | 'isFallbackAdapter'>;

/** Not all of these say that they are a fallback: llvmpipe does not. */
const SOFTWARE: RegExp = /llvmpipe|lavapipe|softpipe|swiftshader|software|basic.render|\bwarp\b/i;

export function describeAdapter({ info }: { readonly info: Identity }): AdapterFacts {
  const { vendor, architecture, device, description } = info;
  // Dawn gives the device as a slug; a browser may give only the vendor and the architecture.
  const model = device.replace(/-+$/, '') || `${vendor} ${architecture}`.trim();
  return {
    name: model && description ? `${model} (${description})` : model || description || 'unnamed WebGPU adapter',
    software: info.isFallbackAdapter || SOFTWARE.test(`${vendor} ${architecture} ${device} ${description}`),
  };
}

/** The fastest adapter of `gpu`. The kernels need nothing beyond the compatibility level, which admits OpenGL ES. */
export async function requestAdapter(gpu: GPU): Promise<GPUAdapter | undefined> {
  const powerPreference = 'high-performance';
  const core = await gpu.requestAdapter({ powerPreference });
  return core ?? (await gpu.requestAdapter({ powerPreference, featureLevel: 'compatibility' })) ?? undefined;
}

/** Dawn writes a device's name in lower case with dashes. */
const letters = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Whether the option `adapter` names the adapter that has this number in its list. */
export function fitsChoice({ name }: AdapterFacts, number: number, choice: string | number): boolean {
  if (typeof choice === 'number') return choice === number;
  return letters(choice) !== '' && letters(name).includes(letters(choice));
}

/** What to say of a choice that fits none of the list. */
export function unknownChoice(adapters: readonly AdapterFacts[], choice: string | number): string {
  const lines = adapters.map(({ name }, number) => `\n  ${number}: ${name}`).join('');
  const shown = typeof choice === 'number' ? choice : quote(choice);
  return `there is no WebGPU adapter ${shown}${lines && `; there are:${lines}`}`;
}
