import { type AdapterFacts, describeAdapter, fitsChoice, unknownChoice } from '../adapter.js';
import { firstLine } from '../errors.js';
import type { Route } from './routes.js';

/** One of the adapters that the routes lead to. */
export interface ListedAdapter extends AdapterFacts {
  /** The API or driver through which it was found. */
  readonly route: string;
  /** Dawn takes the first adapter of a route whose name fits, so one behind another of its name cannot be had. */
  readonly selectable: boolean;
  /** An adapter gives one device only, so each use asks anew. */
  request(): Promise<GPUAdapter>;
}

export interface Listing {
  readonly adapters: readonly ListedAdapter[];
  /** Why each route that gave nothing did so. */
  readonly notes: readonly string[];
}

/** Every adapter of the routes, in their order. */
export async function listRoutes(routes: readonly Route[]): Promise<Listing> {
  const adapters: ListedAdapter[] = [];
  const notes: string[] = [];
  for (const route of routes) {
    try {
      const names = await route.names();
      for (const [at, name] of names.entries()) {
        const request = (): Promise<GPUAdapter> => route.request(name);
        const first = names.findIndex((other) => other.includes(name));
        const facts = describeAdapter(await request());
        const listed = { ...facts, route: route.name, selectable: first === at, request };
        adapters.push(names[first] === name ? listed : { ...listed, name });
      }
    } catch (error) {
      notes.push(`${route.name}: ${firstLine(error)}`);
    }
  }
  return { adapters, notes };
}

/** The adapter with this number, or the first with this in its name; or else the reason why there is none to use. */
export function chooseAdapter(adapters: readonly ListedAdapter[], choice: string | number): ListedAdapter | string {
  const chosen = adapters.find((adapter, number) => fitsChoice(adapter, number, choice));
  if (!chosen) return unknownChoice(adapters, choice);
  if (chosen.selectable) return chosen;
  return (
    `the adapter ${choice} has the name of an earlier one, and Dawn chooses by name; show the process that GPU alone, ` +
    'as with docker run --gpus device=N, or DRI_PRIME=pci-ADDRESS! under Mesa'
  );
}
