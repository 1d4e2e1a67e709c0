import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { OptionError } from '../djc/errors.js';
import { DEFAULT_TIMING, type Timing } from './timing.js';

/** What a Redis URL says. */
export interface Address {
  /** For messages: the URL without its credentials and parameters. */
  readonly label: string;
  readonly server: {
    readonly host: string;
    readonly port: number;
    readonly db: number;
    readonly username: string | undefined;
    readonly password: string | undefined;
    readonly tls: ConnectionOptions | undefined;
  };
  /** Clients and workers meet only within one. */
  readonly namespace: string;
  readonly timing: Timing;
}

const DEFAULT_PORT: number = 6379;
const TLS_FILES = ['ca', 'cert', 'key'] as const;
const PARAMETERS: readonly string[] = ['namespace', ...Object.keys(DEFAULT_TIMING), ...TLS_FILES];
const LEAST_SECONDS: number = 0.1;
/** Within the 2³¹ ms that a timer can hold. */
const MOST_SECONDS: number = 1e6;

/** No message quotes the URL: in one that is malformed, any part may be the password. */
function refuse(reason: string): never {
  throw new OptionError(`the Redis URL ${reason}`);
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    return refuse('has a stray % in its user or password; write it as %25');
  }
}

function seconds(parameters: URLSearchParams, name: keyof Timing): number {
  const value = Number(parameters.get(name) ?? DEFAULT_TIMING[name]);
  if (value >= LEAST_SECONDS && value <= MOST_SECONDS) return value;
  return refuse(`must give ${name} in seconds, from ${LEAST_SECONDS} to ${MOST_SECONDS}`);
}

function tlsOptions(host: string, parameters: URLSearchParams): ConnectionOptions {
  if (parameters.has('cert') !== parameters.has('key')) refuse('must give cert and key together');
  // Node sends the server's name only when told to, and hosted services route by it.
  const options: ConnectionOptions = isIP(host) ? {} : { servername: host };
  for (const name of TLS_FILES.filter((file) => parameters.has(file))) {
    try {
      options[name] = readFileSync(parameters.get(name)!);
    } catch (error) {
      refuse(`names a ${name} file that cannot be read (${(error as NodeJS.ErrnoException).code})`);
    }
  }
  return options;
}

/** Reads `redis[s]://[user][:password@]host[:port][/database][?parameters]`. A fault is an `OptionError`. */
export function parseAddress(text: string): Address {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An @ after the host shows that a password has ended the host early, and is about to be taken for one.
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || url.hash || (url.pathname + url.search).includes('@')) {
    refuse(
      'must be like redis://host:6379, or rediss:// for TLS; in a user and password before the host, %-encode / ? # @',
    );
  }
  const parameters = url.searchParams;
  if ([...parameters.keys()].some((name) => !PARAMETERS.includes(name))) {
    refuse(`has an unknown parameter; there are ${PARAMETERS.join(', ')}`);
  }
  if (!/^\/?\d{0,9}$/.test(url.pathname)) refuse('may have only the number of a database as its path');
  const namespace = parameters.get('namespace') ?? 'default';
  if (!/^[\w.-]{1,64}$/.test(namespace)) refuse('must give namespace as 1 to 64 letters, digits, _ . or -');
  const secure = url.protocol === 'rediss:';
  if (!secure && TLS_FILES.some((name) => parameters.has(name))) refuse('has TLS files, which need rediss://');

  const host = url.hostname.replace(/^\[|\]$/g, '');
  const port = Number(url.port || DEFAULT_PORT);
  const db = Number(url.pathname.slice(1));
  return {
    label: `${url.protocol}//${url.hostname}:${port}${db ? `/${db}` : ''}`,
    server: {
      host,
      port,
      db,
      username: decoded(url.username),
      password: decoded(url.password) ?? (process.env.HULLBOUND_REDIS_PASSWORD || undefined),
      tls: secure ? tlsOptions(host, parameters) : undefined,
    },
    namespace,
    timing: {
      lock: seconds(parameters, 'lock'),
      stall: seconds(parameters, 'stall'),
      wait: seconds(parameters, 'wait'),
    },
  };
}
