import { shaders } from '../generated/shaders.js';
import { INFINITE, ITERATION } from '../relax/engine.js';
import type { AdapterFacts } from './adapter.js';
import { FLAG, LAYOUT, PHASES, SPREAD, VEC4_BYTES } from './layout.js';
import type { Phase } from './layout.js';

/** A workgroup of the tile kernel. */
export interface TileShape {
  readonly threads: number;
  /** Whether it goes without barriers; see lockstep.wgsl. */
  readonly lockstep: boolean;
}

type ShaderName = keyof typeof shaders;

const COMMON_FILES: readonly ShaderName[] = ['layout', 'step', 'check', 'decide'];

/** Workgroup memory comes in these sizes. Less of it lets more tiles share a compute unit; each size is a compile. */
const WORKGROUP_BYTES: readonly number[] = [8 << 10, 16 << 10, 32 << 10, 48 << 10];

/** A GPU wants a thread for each item of the grid; on a CPU, starting a thread costs more than an item. */
const SOFTWARE_ITEMS: number = 16;

/** llvmpipe silently ends all loops of an invocation after 65,535 passes in total. This leaves a margin. */
const LLVMPIPE_PASSES: number = 56_000;

function declare(values: Record<string, number>, type: string): string[] {
  return Object.entries(values).map(([name, value]) => {
    return `const ${name.replace(/(?<=[a-z])(?=[A-Z])/g, '_').toUpperCase()}: ${type} = ${value};`;
  });
}

/** What comes before a kernel's own files. */
function prelude(file: ShaderName): string[] {
  if (file === 'spread') return declare({ ...SPREAD, GRID_THREADS: LAYOUT.GRID_THREADS }, 'u32');
  const { checkInterval, ...factors } = ITERATION;
  const integers = { ...LAYOUT, checkInterval, ...Object.fromEntries(PHASES.map((phase, k) => [phase, k])) };
  const constants = [...declare(integers, 'u32'), ...declare({ ...factors, INFINITE }, 'f32')];
  return [...constants, ...COMMON_FILES.map((name) => shaders[name])];
}

/** A uniform for each dispatch and a buffer to read, followed by these `kinds`. */
function bindingsOf(device: GPUDevice, kinds: readonly Partial<GPUBindGroupLayoutEntry>[]): GPUBindGroupLayout {
  const all: Partial<GPUBindGroupLayoutEntry>[] = [
    { buffer: { type: 'uniform', hasDynamicOffset: true } },
    { buffer: { type: 'read-only-storage' } },
    ...kinds,
  ];
  const entries = all.map((kind, binding) => ({ ...kind, binding, visibility: FLAG.computeStage }));
  return device.createBindGroupLayout({ entries });
}

/** The compute pipelines of one device, each compiled when it is first needed. */
export class Kernels {
  readonly bindings: GPUBindGroupLayout;
  readonly spreadBindings: GPUBindGroupLayout;
  /** The most slots that a tile can hold in workgroup memory. */
  readonly residentSlots: number;
  /** The items of a phase that one workgroup of the grid kernel takes. */
  readonly gridItems: number;
  /** The most passes through loops that one thread of a dispatch may make. */
  readonly mostPasses: number;
  private readonly slotSizes: readonly number[];
  private readonly modules: Map<string, GPUShaderModule> = new Map();
  private readonly pipelines: Map<string, GPUComputePipeline> = new Map();

  constructor(
    private readonly device: GPUDevice,
    { name, software }: AdapterFacts,
  ) {
    // A browser may hide llvmpipe's name, so any software adapter but SwiftShader is taken for it.
    this.mostPasses = software && !/swiftshader/i.test(name) ? LLVMPIPE_PASSES : Infinity;
    this.bindings = bindingsOf(device, [
      { storageTexture: { format: 'rgba32uint', access: 'read-only' } },
      { buffer: { type: 'storage' } },
      { buffer: { type: 'storage' } },
    ]);
    this.spreadBindings = bindingsOf(device, [{ buffer: { type: 'storage' } }]);
    const sizes = WORKGROUP_BYTES.filter((bytes) => bytes <= device.limits.maxComputeWorkgroupStorageSize);
    // One vec4 goes to the shared flag. A CPU gains nothing from the smaller sizes.
    this.slotSizes = sizes.slice(software ? -1 : 0).map((bytes) => bytes / VEC4_BYTES - 1);
    this.gridItems = LAYOUT.GRID_THREADS * (software ? SOFTWARE_ITEMS : 1);
    this.residentSlots = Math.max(...this.slotSizes);
  }

  /** How many have been compiled. */
  get count(): number {
    return this.pipelines.size;
  }

  tile({ threads, lockstep }: TileShape, slots: number, cones: boolean): GPUComputePipeline {
    const size = this.slotSizes.find((size) => size >= slots) ?? this.residentSlots;
    const overrides = { THREADS: threads, SLOTS: size, CONES: Number(cones) };
    return this.pipeline(['tile', lockstep ? 'lockstep' : 'barriers'], overrides);
  }

  grid(phase: Phase): GPUComputePipeline {
    return this.pipeline(['grid'], { PHASE: PHASES.indexOf(phase) });
  }

  spread(): GPUComputePipeline {
    return this.pipeline(['spread'], {}, this.spreadBindings);
  }

  private pipeline(
    files: readonly ShaderName[],
    overrides: Record<string, number>,
    bindings: GPUBindGroupLayout = this.bindings,
  ): GPUComputePipeline {
    const label = [...files, ...Object.values(overrides)].join(' ');
    let pipeline = this.pipelines.get(label);
    if (!pipeline) {
      const compute = { module: this.module(files), entryPoint: 'main', constants: overrides };
      const layout = this.device.createPipelineLayout({ bindGroupLayouts: [bindings] });
      pipeline = this.device.createComputePipeline({ label, layout, compute });
      this.pipelines.set(label, pipeline);
    }
    return pipeline;
  }

  private module(files: readonly ShaderName[]): GPUShaderModule {
    const label = files.join(' ');
    let module = this.modules.get(label);
    if (!module) {
      const code = [...prelude(files[0]), ...files.map((name) => shaders[name])].join('\n');
      module = this.device.createShaderModule({ label, code });
      this.modules.set(label, module);
    }
    return module;
  }
}
