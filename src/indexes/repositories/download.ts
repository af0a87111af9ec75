/** The only code that uses the network. */
import { createHash } from 'node:crypto';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { type Agent, type IncomingMessage, get as getHttp } from 'node:http';
import { get as getHttps } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { type SecureContext, createSecureContext } from 'node:tls';
import { UsageError, causeOf } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { proxyFor, trustedCertificates } from './network-settings.js';

const MAX_REDIRECTS = 10;
const ATTEMPTS = 4;
const FIRST_PAUSE_MILLISECONDS = 200;
const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the reply was cut off',
  ENOTFOUND: 'the host is unknown',
};

/** Without a password or a token. */
export function shown(url: URL): string {
  return url.origin + url.pathname;
}

/** What names a URL's cache. A query may choose the content, and may be a secret. */
export function identityOf(url: URL): string {
  return (
    `${url.protocol}//${url.host}${url.pathname}` +
    (url.search && `?${createHash('sha256').update(url.search).digest('hex')}`)
  );
}

/** A file below a URL, with its login and query. */
export function below(url: URL, path: string): URL {
  return Object.assign(new URL(url), { pathname: `${url.pathname.replace(/\/+$/, '')}/${path}` });
}

/** Where a server points to. A login goes along to the same origin only. */
export function pointedTo(location: string, from: URL): URL {
  const next = new URL(location, from);
  const { username, password } = from;
  return next.origin === from.origin && !next.username ? Object.assign(next, { username, password }) : next;
}

export class DownloadError extends UsageError {
  /** `status` is the server's answer, and 0 if it gave no whole one. `wait` is in milliseconds, if it may help. */
  constructor(
    url: URL,
    cause: string,
    readonly status: number,
    readonly wait?: number,
  ) {
    super(`cannot download ${shown(url)}: ${cause}`);
  }

  /** The server is away or busy, and has not said that there is no such file. */
  get isPassing(): boolean {
    return this.status === 0 || this.wait !== undefined;
  }
}

export const isAbsent = (error: unknown): boolean =>
  error instanceof DownloadError && [403, 404, 410].includes(error.status);

async function agentFor(url: URL): Promise<Agent | false> {
  const proxy = proxyFor(url);
  if (!proxy) return false;
  if (!URL.canParse(proxy)) throw new Error('its proxy is no valid URL');
  return url.protocol === 'https:'
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy)
    : new (await import('http-proxy-agent')).HttpProxyAgent(proxy);
}

let secureContext: SecureContext | undefined;

async function request(url: URL, headers: Record<string, string>): Promise<IncomingMessage> {
  const agent = await agentFor(url);
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined;
    const options = {
      headers: { 'user-agent': 'reqprov', ...headers },
      agent,
      ...(url.protocol === 'https:' && {
        secureContext: (secureContext ??= createSecureContext({ ca: trustedCertificates() })),
      }),
      timeout: LIMITS.downloadSeconds * 1000,
    };
    const giveUp = (): void => {
      const error = new Error(`the server was silent for ${LIMITS.downloadSeconds} s`);
      (response ?? pending).destroy(error);
      reject(error);
    };
    // A proxy may be silent before there is any socket.
    const timer = setTimeout(giveUp, options.timeout).unref();
    const pending = (url.protocol === 'https:' ? getHttps : getHttp)(url, options, (reply) => {
      clearTimeout(timer);
      resolve((response = reply));
    });
    pending.on('error', reject).on('timeout', giveUp);
  });
}

async function follow(url: URL, headers: Record<string, string>): Promise<IncomingMessage> {
  for (let [current, hops] = [url, 0]; hops <= MAX_REDIRECTS; hops++) {
    const response = await request(current, headers);
    const { location } = response.headers;
    if (!location || ![301, 302, 303, 307, 308].includes(response.statusCode!)) return response;
    response.destroy();
    const next = pointedTo(location, current);
    if (next.protocol !== 'https:' && next.protocol !== current.protocol) {
      throw new Error(`it redirects to ${shown(next)}`);
    }
    current = next;
  }
  throw new Error('it redirects too often');
}

export interface Downloaded {
  checksum: string;
  /** The headers with which to ask whether it has changed since. */
  conditions: Record<string, string>;
}

interface DownloadOptions {
  hash?: string;
  conditions?: Record<string, string>;
  progress?: (bytes: number) => void;
}

/** Retry-After is a number of seconds or a date. */
function waitOf({ statusCode = 0, headers }: IncomingMessage): number | undefined {
  if (statusCode !== 429 && statusCode < 500) return undefined;
  const said = headers['retry-after'] ?? '0';
  return (/^\d+$/.test(said) ? Number(said) * 1000 : Date.parse(said) - Date.now()) || 0;
}

async function attempt(
  url: URL,
  file: string,
  { hash = 'sha256', conditions = {}, progress }: DownloadOptions,
): Promise<Downloaded | undefined> {
  let response: IncomingMessage | undefined;
  const descriptor = openSync(file, 'w');
  try {
    const digest = createHash(hash);
    response = await follow(url, conditions);
    const { statusCode, statusMessage, headers } = response;
    if (statusCode === 304 && Object.keys(conditions).length > 0) return undefined;
    if (statusCode !== 200) throw new Error(`the server answered ${statusCode} ${statusMessage}`);
    let size = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > LIMITS.downloadSize) {
        throw new Error('it is larger than the limit of 4 GiB');
      }
      digest.update(chunk);
      writeFileSync(descriptor, chunk);
      progress?.(chunk.length);
    }
    const [etag, modified] = [headers.etag, headers['last-modified']];
    return {
      checksum: digest.digest('hex'),
      conditions: etag ? { 'if-none-match': etag } : modified ? { 'if-modified-since': modified } : {},
    };
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    const wait = code === 'ECONNRESET' ? 0 : response && waitOf(response);
    const status = response?.statusCode === 200 && !response.complete ? 0 : (response?.statusCode ?? 0);
    throw new DownloadError(url, CAUSES[code] ?? (causeOf(error) || code), status, wait);
  } finally {
    response?.destroy();
    closeSync(descriptor);
  }
}

/** Saves a URL's content as a file. Undefined if the server says that it is unchanged. */
export async function download(
  url: URL,
  file: string,
  options: DownloadOptions = {},
): Promise<Downloaded | undefined> {
  for (let count = 1; ; count++) {
    try {
      return await attempt(url, file, options);
    } catch (error) {
      const wait = error instanceof DownloadError ? error.wait : undefined;
      if (wait === undefined || count === ATTEMPTS || wait > LIMITS.retrySeconds * 1000) throw error;
      await sleep(Math.max(wait, FIRST_PAUSE_MILLISECONDS * count));
    }
  }
}
