import { isAbsolute, resolve } from 'node:path';
import { decodeText, fromBytes } from '../model/text.js';
import { lstat } from '../system/files.js';
import { resolveFolders } from './classify.js';

export interface FileListOptions {
  /** The files. When there are none, they are read from `stdin`. */
  args?: readonly string[];
  /** Default: the process's standard input. */
  stdin?: AsyncIterable<Uint8Array | string> & { isTTY?: boolean };
  /** Names on `stdin` end with NUL instead of a newline. */
  nul?: boolean;
  /** Called when `stdin` is a terminal, before waiting on it. */
  onTerminal?: () => void;
  /** @internal Relative paths are not made absolute. */
  asWritten?: boolean;
}

function absolute(path: string): string {
  try {
    return isAbsolute(path) ? path : resolveFolders(path);
  } catch {
    return resolve(path); // Whoever opens it reports that it is missing.
  }
}

/** White space at the end of a line is part of the name only if there is such a file. */
function withoutPadding(line: string): string {
  return line === line.trimEnd() || lstat(line) ? line : line.trimEnd();
}

async function readNames({ stdin, nul, onTerminal }: FileListOptions): Promise<string[]> {
  const input: NonNullable<FileListOptions['stdin']> = stdin ?? process.stdin;
  if (input.isTTY) onTerminal?.();
  const chunks: Uint8Array[] = [];
  for await (const chunk of input) chunks.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
  const bytes = Buffer.concat(chunks);
  const names = nul ? fromBytes(bytes).split('\0') : decodeText(bytes).split('\n').map(withoutPadding);
  return names.filter((name) => name.trim() !== '');
}

/** Calls `action` for each file of the arguments or else of standard input, in order, and then `finish`. */
export async function argvFileAction(
  action: (path: string) => unknown,
  options: FileListOptions & { finish?: () => unknown } = {},
): Promise<void> {
  const names = options.args?.length ? options.args : await readNames(options);
  for (const path of options.asWritten ? names : names.map(absolute)) await action(path);
  await options.finish?.();
}
