import { accessSync, constants as modes, existsSync, readdirSync } from 'node:fs';
import { constants } from 'node:os';

/** Linux's value of the flag that keeps a library loaded; Node does not list it. */
const RTLD_NODELETE: number = 0x1000;

/**
 * Loads a shared library for good, and says whether that worked. Linux only. Dawn, which asks for libraries by their
 * bare names, then gets this one without LD_LIBRARY_PATH.
 */
export function loadLibrary(path: string): boolean {
  try {
    process.dlopen({ exports: {} }, path, constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
    return true;
  } catch (error) {
    // Node has loaded it by the time it finds that it is no addon.
    return (error as Error).message.includes('did not self-register');
  }
}

/** NVIDIA's driver, WSL 2, and the Tegra, Mali and Adreno drivers, none of which needs /dev/dri. */
const DEVICE_FILES: readonly string[] = ['/dev/nvidiactl', '/dev/dxg', '/dev/nvmap', '/dev/mali0', '/dev/kgsl-3d0'];

function deviceFiles(): string[] {
  const files = DEVICE_FILES.filter((file) => existsSync(file));
  try {
    const nodes = readdirSync('/dev/dri').filter((name) => name.startsWith('renderD'));
    return [...files, ...nodes.map((name) => `/dev/dri/${name}`)];
  } catch {
    return files;
  }
}

/** False only where it is certain, from a look at /dev, that no GPU can be reached. */
export function mayHaveGpu(): boolean {
  return process.platform !== 'linux' || deviceFiles().length > 0;
}

/** A line for each GPU's device file that this user may not open. */
export function deniedDevices(): string[] {
  return deviceFiles().flatMap((file) => {
    try {
      accessSync(file, modes.R_OK | modes.W_OK);
      return [];
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'EACCES' ? [`${file}: permission denied; join its group`] : [];
    }
  });
}

/** Sets variables for the drivers that start during `action`, and leaves the environment as it was. */
export async function withEnvironment<T>(variables: Record<string, string>, action: () => Promise<T>): Promise<T> {
  const before = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, variables);
  try {
    return await action();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
