import { faultOf, isDependency } from '../model/dependency.js';
import { messageOf, quoted } from '../model/errors.js';
import type { DependencyType } from '../model/report.js';
import type { FileOutput } from './output.js';

/** A file or folder that a generator is given. */
export interface Generated {
  readonly path: string;
  readonly diskPath: string;
  readonly kind: string;
}

const MAX_COMPLAINTS = 5;

/** The files whose names fit on a line. The others are reported: a newline would make two names of one. */
export function filesFitForLines<T extends Generated>(files: readonly T[], out: FileOutput): T[] {
  return files.filter((file) => {
    const fits = !file.diskPath.includes('\n');
    if (!fits) {
      out.recorder
        .about(file.path)
        .error('a name with a newline cannot be passed to a program; use --skip', { failed: true });
    }
    return fits;
  });
}

export interface GeneratorOutput {
  text: string;
  /** The files that a `;PATH` line may name. */
  files: readonly Generated[];
  type?: DependencyType;
  /** Splits a line into dependencies. Default: a line holds one. */
  split?: (line: string) => string[];
  /** Takes the lines that are JSON objects. It throws if one is no valid call. */
  call?: (out: FileOutput, line: string) => void;
}

/** Reads what a generator printed: dependencies, and `;PATH` before those of each file. */
export function readGeneratorOutput(
  out: FileOutput,
  { text, files, type, split, call }: GeneratorOutput,
): void {
  let byDiskPath: Map<string, Generated> | undefined;
  let current = out;
  let seen = new Set<string>();
  let complaints = 0;
  for (const [raw] of text.matchAll(/[^\r\n]+/g)) {
    if (seen.has(raw)) continue;
    if (raw.startsWith(';')) {
      byDiskPath ??= new Map(files.map((file) => [file.diskPath, file]));
      const file = byDiskPath.get(raw.slice(1));
      if (file) {
        [current, seen] = [out.recorder.about(file.path), new Set()];
        continue;
      }
    }
    seen.add(raw);
    const line = raw.trim().replace(/[ \t]+/g, ' ');
    const faults: string[] = [];
    try {
      if (call && line.startsWith('{')) call(current, raw);
      else {
        for (const dependency of split?.(line) ?? (line ? [line] : [])) {
          if (isDependency(dependency)) current.capability(dependency, { type });
          else faults.push(`${quoted(dependency)}, which ${faultOf(dependency) ?? 'is no valid dependency'}`);
        }
      }
    } catch (error) {
      faults.push(`${quoted(line)}: ${messageOf(error)}`);
    }
    for (const fault of faults) {
      const isEnough = ++complaints > MAX_COMPLAINTS;
      current.error(`printed ${isEnough ? 'further invalid lines; the rest is ignored' : fault}`, {
        failed: true,
      });
      if (isEnough) return;
    }
  }
}
