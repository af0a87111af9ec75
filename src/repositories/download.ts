/** The only code that uses the network. */
import { createHash } from 'node:crypto';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, get as getHttp } from 'node:http';
import { get as getHttps } from 'node:https';
import { UsageError, causeOf } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';

const MAX_REDIRECTS = 10;
const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the reply was cut off',
  ENOTFOUND: 'the host is unknown',
};

/** Without a password or a token. */
export function shown(url: URL): string {
  return url.origin + url.pathname;
}

export class DownloadError extends UsageError {
  /** `status` is the server's answer, and 0 if it gave none. */
  constructor(
    url: URL,
    cause: string,
    readonly status: number,
  ) {
    super(`cannot download ${shown(url)}: ${cause}`);
  }
}

function request(url: URL, headers: Record<string, string>): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined;
    const options = {
      headers: { 'user-agent': 'reqprov', ...headers },
      agent: false,
      timeout: LIMITS.downloadSeconds * 1000,
    };
    const pending = (url.protocol === 'https:' ? getHttps : getHttp)(url, options, (reply) =>
      resolve((response = reply)),
    );
    pending.on('error', reject).on('timeout', () => {
      (response ?? pending).destroy(new Error(`the server was silent for ${LIMITS.downloadSeconds} s`));
    });
  });
}

async function follow(url: URL, headers: Record<string, string>): Promise<IncomingMessage> {
  for (let [current, hops] = [url, 0]; hops <= MAX_REDIRECTS; hops++) {
    const response = await request(current, headers);
    const { location } = response.headers;
    if (!location || ![301, 302, 303, 307, 308].includes(response.statusCode!)) return response;
    response.destroy();
    const next = new URL(location, current);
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

/** Saves a URL's content as a file. Undefined if the server says that it is unchanged. */
export async function download(
  url: URL,
  file: string,
  {
    hash = 'sha256',
    conditions = {},
    progress,
  }: { hash?: string; conditions?: Record<string, string>; progress?: (bytes: number) => void } = {},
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
    throw new DownloadError(url, CAUSES[code] ?? (causeOf(error) || code), response?.statusCode ?? 0);
  } finally {
    response?.destroy();
    closeSync(descriptor);
  }
}
