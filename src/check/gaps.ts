/** What of a package's files was not checked, and how much that matters. */
import type { Workspace } from '../core/workspace.js';
import { uniqueBy } from '../model/collections.js';
import { usrTwin } from '../model/paths.js';
import type { Diagnostic } from '../model/report.js';
import { COMPILED_GAP, type Gap } from '../model/use.js';
import type { WeighedPackage } from '../need/weigh.js';
import type { Setup } from '../pipeline/setup.js';
import type { PackageGap, PackageProblem } from './report.js';

export interface WeighedGap extends PackageGap {
  /** Undefined for what no reading can see. */
  problem?: Pick<PackageProblem, 'level' | 'rule' | 'need' | 'uses' | 'path'>;
}

/** These run nothing else by a script: the line is there to stop it from being run. */
const INERT = /^(?:false|true|cat)$/;

/** The scripts of which only the #! line was read. `readers` counts the methods that took each file. */
export function unreadScripts({ files }: Workspace, readers: ReadonlyMap<string, number>): Gap[] {
  return [...files.values()]
    .filter(
      ({ path, kind, executable, interpreter }) =>
        kind === 'script' && executable && readers.get(path) === 1 && interpreter && !INERT.test(interpreter),
    )
    .map((file) => {
      // Byte code may have a #! line too, as OCaml's does.
      const isByNature = file.readSync(0, 512).includes(0);
      const cause = isByNature ? COMPILED_GAP : `no method reads scripts for ${file.interpreter}`;
      return { method: '', file: file.path, cause, isByNature };
    });
}

/** A glob such as `*` turns the whole check off. */
export function allSkipped({ allows }: Setup): Gap[] {
  const isOff = ['/usr/bin/any', '/opt/any'].every((path) => !allows('req', path));
  return isOff
    ? [{ method: '', file: null, cause: '--skip or RPM_FINDREQ_SKIPLIST leaves every file out' }]
    : [];
}

/** A file that a method failed on is a gap too. */
export function weighGaps(
  gaps: readonly Gap[],
  diagnostics: readonly Diagnostic[],
  { weightOfGap }: WeighedPackage,
  { recordings }: Setup,
): WeighedGap[] {
  const failures = diagnostics
    .filter(({ failed }) => failed)
    .map(({ method, file, line, message }): Gap => ({ method: method ?? '', file, line, cause: message }));
  return uniqueBy([...gaps, ...failures], ({ file, cause }) => `${file} ${cause}`).flatMap((gap) => {
    const { cause, file, line = null } = gap;
    const weight = weightOfGap(gap);
    if (!weight || gap.isByNature) {
      const isCovered = recordings.some(({ lines }) =>
        lines.some((entry) => [entry.file, usrTwin(entry.file)].includes(file!)),
      );
      const cover = isCovered ? 'a recording covers what its tests ran' : 'no recording covers it';
      return weight ? { cause: `${cause}; ${cover}`, file } : [];
    }
    const { level, name: rule, need } = weight.rule;
    const path = weight.steps().map((step) => ({ file: step.file, line: step.line ?? null }));
    return { cause, file, problem: { level, rule, need, path, uses: [{ file, line, command: null }] } };
  });
}
