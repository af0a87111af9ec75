/** Recordings as one more method's input: each entry is a use, which the table of rules weighs. */
import { Recorder } from '../core/output.js';
import type { Workspace } from '../core/workspace.js';
import { capabilityOf } from '../formats/elf/capabilities.js';
import { type ElfInfo, readElf } from '../formats/elf/dynamic.js';
import { machineOf, standardFolders } from '../formats/elf/machines.js';
import type { Entry, Recording } from '../formats/recording.js';
import { MODULE_FOLDERS, withoutInterpreterTag } from '../languages/conventions.js';
import type { Details, InputFile, Output } from '../method.js';
import type { Messages } from '../model/diagnostics.js';
import type { Observation, UseObservation } from '../model/observation.js';
import { withUsrTwin } from '../model/paths.js';
import { RECORDING_METHOD } from '../model/use.js';
import { ruleNamed } from '../need/rules.js';

const RULES = { needs: 'proved', uses: 'recorded', 'copes-without': 'copes-without' } as const;
const SONAME = /^(.+\.so)(?:\.\d[\w.]*)?$/;
const ELSEWHERE = [
  ...MODULE_FOLDERS,
  [/^\/usr\/lib(?:64|\/\w+-linux-\w+)\/(.+)/, ['/usr/{lib,lib64,lib/*-linux-*}']],
] as const;

function elfOf(file: InputFile, architecture = ''): ElfInfo {
  try {
    if (file.kind === 'elf') return file.parse(readElf);
  } catch {
    // The ELF method reports the damage.
  }
  const name = machineOf(architecture) ? architecture : process.arch;
  return { machine: machineOf(name) ?? 0, is64: /64|s390x/.test(name), needed: [] as string[] } as ElfInfo;
}

function report(
  { thing }: Entry,
  file: InputFile,
  out: Output,
  details: Details,
  architecture?: string,
): void {
  const [pattern, folders] = ELSEWHERE.find(([one]) => one.test(thing)) ?? [];
  const stem = SONAME.exec(thing)?.[1];
  // Each distribution keeps its modules in folders of its own.
  if (pattern) {
    const name = pattern.exec(thing)![1]!;
    out.module([{ name, files: [withoutInterpreterTag(name)], folders: folders! }], details);
  } else if (thing.startsWith('/')) out.path(thing, { ...details, ifKnown: true });
  else if (stem === undefined) out.command(thing, details);
  else {
    const elf = elfOf(file, architecture);
    // A build for another release links that release's version.
    const soname = elf.needed.find((name) => SONAME.exec(name)?.[1] === stem) ?? thing;
    out.load(soname, { ...details, capability: capabilityOf(elf, soname), folders: standardFolders(elf) });
  }
}

/** The observations with those of the recordings. */
export function withRecorded(
  observations: Observation[],
  recordings: readonly Recording[],
  { files, options }: Workspace,
): Observation[] {
  const all = [...observations];
  for (const { path, lines } of recordings) {
    for (const entry of lines) {
      const file = withUsrTwin(entry.file)
        .map((one) => files.get(one))
        .find(Boolean);
      if (!file) continue;
      const recorded = RULES[entry.verb];
      const { need, reason } = ruleNamed(recorded);
      const emit = (seen: Observation): number =>
        all.push({
          ...seen,
          facts: { ...(seen as UseObservation).facts, recorded, stated: { need, needReason: reason } },
        } as Observation);
      const out = new Recorder(RECORDING_METHOD, emit, { cautious: true }).about(file.path);
      report(
        entry,
        file,
        out,
        {
          explanation: `${path}:${entry.number} says that it ${entry.verb.replace('-', ' ')} ${entry.thing}`,
        },
        options.architecture,
      );
    }
  }
  return all;
}

/** `has` says whether any of the packages has the file. */
export function warnOfStaleEntries(
  recordings: readonly Recording[],
  has: (path: string) => boolean,
  messages: Messages,
): void {
  for (const { path, lines } of recordings) {
    for (const { file, number } of lines) {
      if (!withUsrTwin(file).some(has)) {
        messages.warn(`${path}:${number}: the package no longer has ${file}; remove the entry`);
      }
    }
  }
}
