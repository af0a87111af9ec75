/** What an rpm's main header says: its files, relations and scriptlets. The numbers are those of rpm's tags. */
import { groupBy } from '../../model/collections.js';
import { baseName } from '../../model/paths.js';
import type { PackageScriptlet, PackageRecord } from '../../model/package.js';
import type { Policy } from '../../model/report.js';
import type { RpmHeader } from './rpm-header.js';
import { checkLimits, memberPath } from './tree-writer.js';

export interface RpmFile {
  path: string;
  mode: number;
  size: number;
  target: string;
  /** The same for hard links to each other. */
  inode: string;
  isGhost: boolean;
  isDocument: boolean;
}

const TAGS = { name: 1000, version: 1001, release: 1002, epoch: 1003, architecture: 1022, isSource: 1106 };
const FILE_TAGS = {
  oldNames: 1027,
  sizes: 1028,
  modes: 1030,
  targets: 1036,
  flags: 1037,
  devices: 1095,
  inodes: 1096,
  folderIndexes: 1116,
  names: 1117,
  folders: 1118,
  longSizes: 5008,
};
const FILE_FLAGS = { doc: 1 << 1, ghost: 1 << 6, license: 1 << 7, readme: 1 << 8 };

/** The tags of each relation's names, flags and versions. */
const RELATION_TAGS = {
  requires: [1049, 1048, 1050],
  provides: [1047, 1112, 1113],
  recommends: [5046, 5048, 5047],
  suggests: [5049, 5051, 5050],
  conflicts: [1054, 1053, 1055],
  obsoletes: [1090, 1114, 1115],
} as const;
const OPERATOR_FLAGS = [
  ['<', 2],
  ['>', 4],
  ['=', 8],
] as const;
/** PreReq, Requires(pretrans) and Requires(pre). */
const BEFORE_UNPACKING = (1 << 6) | (1 << 7) | (1 << 9);

/** Requires(posttrans), Requires(pretrans), Requires(pre) and Requires(post). */
const FOR_INSTALLING = (1 << 5) | (1 << 7) | (1 << 9) | (1 << 10);
/** PreReq, Requires(preun) and Requires(postun). */
const FOR_REMOVING = (1 << 6) | (1 << 11) | (1 << 12);

/** The tags of each scriptlet's text and interpreter. Those of triggers are lists. */
const SCRIPTLET_TAGS = {
  pretrans: [1151, 1153],
  pre: [1023, 1085],
  post: [1024, 1086],
  posttrans: [1152, 1154],
  preuntrans: [5103, 5105],
  preun: [1025, 1087],
  postun: [1026, 1088],
  postuntrans: [5104, 5106],
  verify: [1079, 1091],
  trigger: [1065, 1092],
  filetrigger: [5066, 5067],
  transfiletrigger: [5076, 5077],
} as const;

const POLICY_TAGS = { names: 5030, types: 5031, typeIndexes: 5032, flags: 5033 };

export function policiesOf(header: RpmHeader): Policy[] {
  const [indexes, flags] = [header.numbers(POLICY_TAGS.typeIndexes), header.numbers(POLICY_TAGS.flags)];
  const types = groupBy(header.strings(POLICY_TAGS.types).entries(), ([at]) => indexes[at]);
  return header.strings(POLICY_TAGS.names).map((name, i) => ({
    name,
    types: types.get(i)?.map(([, type]) => type) ?? [],
    base: !!((flags[i] ?? 0) & 1),
  }));
}

export function isSourcePackage(header: RpmHeader): boolean {
  return header.has(TAGS.isSource);
}

export function filesOf(header: RpmHeader): RpmFile[] {
  const [folders, indexes] = [header.strings(FILE_TAGS.folders), header.numbers(FILE_TAGS.folderIndexes)];
  const paths = header.has(FILE_TAGS.oldNames)
    ? header.strings(FILE_TAGS.oldNames)
    : header.strings(FILE_TAGS.names).map((name, i) => {
        const folder = folders[indexes[i] ?? -1];
        if (folder === undefined) throw header.damaged('a file has no folder');
        return folder + name;
      });
  checkLimits(paths.length, 0);
  const sizes = header.numbers(header.has(FILE_TAGS.longSizes) ? FILE_TAGS.longSizes : FILE_TAGS.sizes);
  const [modes, targets] = [header.numbers(FILE_TAGS.modes), header.strings(FILE_TAGS.targets)];
  if (sizes.length !== paths.length || modes.length !== paths.length) {
    throw header.damaged('its lists of files differ in length');
  }
  const [devices, inodes] = [header.numbers(FILE_TAGS.devices), header.numbers(FILE_TAGS.inodes)];
  const flags = header.numbers(FILE_TAGS.flags);
  const is = (i: number, mask: number): boolean => ((flags[i] ?? 0) & mask) !== 0;
  return paths.map((path, i) => ({
    path: memberPath(path),
    mode: modes[i]!,
    size: sizes[i]!,
    target: targets[i] ?? '',
    inode: inodes[i] ? `${devices[i]}:${inodes[i]}` : `${i}`,
    isGhost: is(i, FILE_FLAGS.ghost),
    isDocument: is(i, FILE_FLAGS.doc | FILE_FLAGS.license | FILE_FLAGS.readme),
  }));
}

export function recordOf(header: RpmHeader): PackageRecord {
  const relations = (kind: keyof typeof RELATION_TAGS, wanted?: (flags: number) => boolean): string[] => {
    const [namesTag, flagsTag, versionsTag] = RELATION_TAGS[kind];
    const [flags, versions] = [header.numbers(flagsTag), header.strings(versionsTag)];
    const texts = header.strings(namesTag).flatMap((name, i) => {
      if (wanted?.(flags[i] ?? 0) === false) return [];
      const operator = OPERATOR_FLAGS.map(([sign, flag]) => ((flags[i] ?? 0) & flag ? sign : '')).join('');
      return operator && versions[i] ? `${name} ${operator} ${versions[i]}` : name;
    });
    return [...new Set(texts)];
  };
  const [name, epoch] = [header.string(TAGS.name), header.numbers(TAGS.epoch)[0]];
  if (!name) throw header.damaged('it names no package');
  const lasting = relations('requires', (flags) => !(flags & FOR_INSTALLING) || !!(flags & FOR_REMOVING));
  return {
    name,
    version: `${epoch ? `${epoch}:` : ''}${header.string(TAGS.version)}-${header.string(TAGS.release)}`,
    architecture: header.string(TAGS.architecture) ?? '',
    requires: relations('requires', (flags) => !(flags & BEFORE_UNPACKING)),
    preRequires: relations('requires', (flags) => !!(flags & BEFORE_UNPACKING)),
    installOnly: relations('requires').filter((text) => !lasting.includes(text)),
    recommends: relations('recommends'),
    suggests: relations('suggests'),
    provides: relations('provides'),
    conflicts: relations('conflicts'),
    obsoletes: relations('obsoletes'),
  };
}

export function scriptletsOf(header: RpmHeader): PackageScriptlet[] {
  return Object.entries(SCRIPTLET_TAGS).flatMap(([name, [textTag, programTag]]) => {
    const [texts, programs] = [header.strings(textTag), header.strings(programTag)];
    // `%post -p /sbin/ldconfig` has no text.
    return (texts.length === 0 && programs.length > 0 ? [''] : texts).map((text, i) => ({
      name,
      label: `%${name}${texts.length > 1 ? `[${i}]` : ''}`,
      source: { text, interpreter: baseName(programs[i] ?? '/bin/sh'), program: programs[i] },
    }));
  });
}
