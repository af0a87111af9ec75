import { getOrCreate } from '../model/collections.js';
import { LIMITS } from '../model/limits.js';
import { decodeText } from '../model/text.js';
import { readRange, readUserText } from '../system/files.js';
import type { Scanned } from './scan.js';

export type SourceLines = (file: string, line: number) => string | undefined;

/** Looks up the lines that a report points to, in the package's files, its scriptlets or its spec. */
export function sourceLinesOf(
  { files, scriptlets = [] }: Pick<Scanned, 'files' | 'scriptlets'>,
  spec?: string,
): SourceLines {
  const textOf = (path: string): string => {
    const source = scriptlets.find(({ label }) => label === path)?.source;
    if (source) {
      return 'text' in source ? source.text : decodeText(readRange(source.diskPath, 0, LIMITS.scriptSize));
    }
    const file = files.files.get(path);
    if (!file) return path === spec ? readUserText(path, 'the spec') : '';
    return file.kind === 'script' || file.kind === 'text'
      ? decodeText(file.readSync(0, LIMITS.scriptSize))
      : '';
  };
  const sources = new Map<string, string[]>();
  return (path, line) => getOrCreate(sources, path, () => textOf(path).split('\n'))[line - 1];
}
