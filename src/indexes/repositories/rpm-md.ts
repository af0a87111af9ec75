/** The XML of an rpm-md repository, as createrepo_c writes it. */
import { SaxesParser } from 'saxes';
import { decompressFile } from '../../formats/compression/decompress.js';
import { DISTRIBUTION_IDS } from '../../model/distribution.js';
import { type PackageRecord, emptyRecord } from '../../model/package.js';
import type { CatalogueBuilder } from './catalogue-builder.js';
import { readModuleStreams } from './module-streams.js';
import { readingList } from './repository.js';

type Attributes = Record<string, string | undefined>;

interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  close?(name: string, text: string): void;
  progress?(bytes: number): Promise<void>;
}

/** Names come without their namespace. `root` is the element that the file must be. */
async function readXml(path: string, root: string, visitor: XmlVisitor): Promise<void> {
  const parser = new SaxesParser();
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let [text, hasBegun] = ['', false];
  parser.on('opentag', ({ name, attributes }) => {
    if (!hasBegun && local(name) !== root) throw new Error(`it holds <${name}>, not <${root}>`);
    [text, hasBegun] = ['', true];
    visitor.open?.(local(name), attributes);
  });
  parser.on('text', (more) => (text += more));
  parser.on('closetag', ({ name }) => visitor.close?.(local(name), text));
  const decoder = new TextDecoder();
  for await (const chunk of decompressFile(path)) {
    parser.write(decoder.decode(chunk, { stream: true }));
    await visitor.progress?.(chunk.length);
  }
  parser.close();
}

export interface MetadataFile {
  location: string;
  /** xml:base, the URL to which the location is relative in place of the repository's. */
  base?: string;
  hash?: string;
  checksum?: string;
}

/** repomd.xml's files, by their type, such as `primary` or `filelists_zck`. */
export async function readRepomd(path: string, name = path): Promise<Map<string, MetadataFile>> {
  const files = new Map<string, MetadataFile>();
  let current: MetadataFile = { location: '' };
  await readingList(name, () =>
    readXml(path, 'repomd', {
      open(element, { type = '', href = '', 'xml:base': base }) {
        if (element === 'data') files.set(type, (current = { location: '' }));
        else if (element === 'location') Object.assign(current, { location: href, base });
        else if (element === 'checksum') current.hash = type === 'sha' ? 'sha1' : type;
      },
      close(element, text) {
        if (element === 'checksum') current.checksum = text.trim().toLowerCase();
      },
    }),
  );
  return files;
}

export interface Metalink {
  /** Of repomd.xml on each mirror, the preferred one first. */
  urls: string[];
  /** The SHA-256 of each state of it that is accepted. */
  checksums: string[];
}

export async function readMetalink(path: string, name: string): Promise<Metalink> {
  const [mirrors, checksums]: [[number, string][], string[]] = [[], []];
  let last: Attributes = {};
  await readingList(name, () =>
    readXml(path, 'metalink', {
      open: (_, attributes) => void (last = attributes),
      close(element, text) {
        if (element === 'url') {
          mirrors.push([Number(last.priority ?? 0) - Number(last.preference ?? 0), text.trim()]);
        } else if (element === 'hash' && /^sha-?256$/.test(last.type ?? '')) {
          checksums.push(text.trim().toLowerCase());
        }
      },
    }),
  );
  return { urls: mirrors.sort(([a], [b]) => a - b).map(([, url]) => url), checksums };
}

const OPERATORS: Attributes = { LT: '<', LE: '<=', EQ: '=', GE: '>=', GT: '>' };
const RELATIONS = ['requires', 'recommends', 'suggests', 'provides', 'conflicts', 'obsoletes'] as const;

const isSource = (architecture = ''): boolean => /^(?:no)?src$/.test(architecture);

function versionOf({ epoch, ver = '', rel }: Attributes): string {
  return `${epoch && epoch !== '0' ? `${epoch}:` : ''}${ver}${rel ? `-${rel}` : ''}`;
}

/** Each distribution has a package such as fedora-release. */
function distributionOf({ name }: PackageRecord): string | undefined {
  const id = /^(\w+)-(?:stream-)?release$/.exec(name)?.[1]?.toLowerCase().replace('redhat', 'rhel');
  return DISTRIBUTION_IDS.find((known) => known === id);
}

function addFile(builder: CatalogueBuilder, path: string, owner: string): void {
  if (/^\/[^\t\n]+$/.test(path)) builder.addFile(path, owner);
}

function primaryVisitor(
  builder: CatalogueBuilder,
  withFiles: boolean,
  hiderOf?: (record: PackageRecord) => string | undefined,
): XmlVisitor {
  let [record, files] = [emptyRecord(), [] as string[]];
  let relations: string[] | undefined;
  return {
    open(element, attributes) {
      if (element === 'entry') {
        const { name = '', flags = '' } = attributes;
        relations?.push(OPERATORS[flags] ? `${name} ${OPERATORS[flags]} ${versionOf(attributes)}` : name);
      } else if (element === 'version') record.version = versionOf(attributes);
      else {
        const kind = RELATIONS.find((name) => name === element);
        relations = kind && (record[kind] ??= []);
      }
    },
    close(element, text) {
      if (element === 'name') record.name = text.trim();
      else if (element === 'arch') record.architecture = text.trim();
      else if (element === 'file' && withFiles) files.push(text);
      else if (element === 'package') {
        if (!isSource(record.architecture)) {
          builder.addPackage({ ...record, hiddenIn: hiderOf?.(record) });
          builder.distribution ??= distributionOf(record);
          // `Provides: /path` is as good as the file.
          for (const path of [...files, ...record.provides.map((provide) => provide.split(' ')[0]!)]) {
            addFile(builder, path, `${record.name} ${record.version}`);
          }
        }
        [record, files] = [emptyRecord(), []];
      }
    },
    progress: builder.progress,
  };
}

function filelistsVisitor(builder: CatalogueBuilder): XmlVisitor {
  let owner: string | undefined;
  return {
    open(element, attributes) {
      if (element === 'package') owner = isSource(attributes.arch) ? undefined : attributes.name;
      else if (element === 'version' && owner) owner += ` ${versionOf(attributes)}`;
    },
    close(element, text) {
      if (element === 'file' && owner) addFile(builder, text, owner);
    },
    progress: builder.progress,
  };
}

/** Paths on disk. */
export interface RpmLists {
  primary: string;
  filelists?: string;
  modules?: string;
}

/** `nameOf` gives what stands for a list in errors. */
export async function readRpmLists(
  { primary, filelists, modules }: RpmLists,
  builder: CatalogueBuilder,
  nameOf = (path: string): string => path,
): Promise<void> {
  builder.format = 'rpm';
  const hiderOf = modules ? await readingList(nameOf(modules), () => readModuleStreams(modules)) : undefined;
  await readingList(nameOf(primary), () =>
    readXml(primary, 'metadata', primaryVisitor(builder, !filelists, hiderOf)),
  );
  if (filelists) {
    await readingList(nameOf(filelists), () => readXml(filelists, 'filelists', filelistsVisitor(builder)));
  } else builder.hasAllFiles = false;
}
