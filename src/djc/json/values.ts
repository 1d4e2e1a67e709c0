import { describeValue, ModelError, quote, step, within } from '../errors.js';
import { EntryList, StreamedArray } from './streamed.js';

export type JsonObject = Readonly<Record<string, unknown>>;

export function expected(what: string, found: unknown, place?: string): ModelError {
  return new ModelError(`expected ${what}, found ${describeValue(found)}`, place);
}

/** Not an array, nor a Map, whose entries would go unseen. */
export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !(Symbol.iterator in value);
}

/** An object with no key but those `allowed`. */
export function readObject(value: unknown, allowed: readonly string[]): JsonObject {
  if (!isObject(value)) throw expected('an object', value);
  for (const key in value) {
    if (!allowed.includes(key)) {
      throw new ModelError(`unknown key ${quote(key)}; the keys here are ${allowed.join(', ')}`, step(key));
    }
  }
  return value;
}

/** Reads each member of the array at `place`. */
export function readArray<T>(value: unknown, place: string, read: (member: unknown) => T): T[] {
  if (!Array.isArray(value) && !(value instanceof StreamedArray)) throw expected('an array', value, place);
  const members: T[] = [];
  try {
    for (const member of value) members.push(read(member));
  } catch (error) {
    throw within(error, place + step(members.length));
  }
  return members;
}

/** Reads the value at `place`. */
export function readAt<T>(value: unknown, place: string, read: (value: unknown) => T): T {
  try {
    return read(value);
  } catch (error) {
    throw within(error, place);
  }
}

/** Reads each entry of the object at `place`, which may be absent. */
export function readEntries(value: unknown, place: string, read: (key: string, value: unknown) => void): void {
  if (value === undefined) return;
  if (value instanceof EntryList) return value.keys.forEach((key, k) => read(key, value.values[k]));
  if (!isObject(value)) throw expected('an object of numbers by name', value, place);
  let key = '';
  try {
    for (key of Object.keys(value)) read(key, value[key]);
  } catch (error) {
    throw within(error, place + step(key));
  }
}

export function readNumber(value: unknown, place?: string): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw expected('a finite number', value, place);
}

export function readString(value: unknown, place: string): string {
  if (typeof value === 'string') return value;
  throw expected('a string', value, place);
}

export function readOptionalName(object: JsonObject): string | undefined {
  return object.name == null ? undefined : readString(object.name, '.name');
}

/** Makes `key` an own property, even if it is `__proto__`. */
export function setEntry<T>(record: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}
