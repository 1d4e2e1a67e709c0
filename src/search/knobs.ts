const cache: Record<string, number> = {};
export const K = (name: string, usual: number): number =>
  (cache[name] ??= Number(globalThis.process?.env[name] ?? usual));
export const TRACE: boolean = !!globalThis.process?.env.TRACE;
