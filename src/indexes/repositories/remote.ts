/** A repository behind a URL. Each run asks the server whether it has changed, and only the catalogue is kept. */
import { UsageError, quoted } from '../../model/errors.js';
import { withArchitecture } from '../../model/package.js';
import { baseName } from '../../model/paths.js';
import { withScratchFolder } from '../../system/cleanup.js';
import { readRange, readRegularText } from '../../system/files.js';
import { type CacheHooks, buildCatalogue, cachedCatalogue, stampOfCatalogue } from './cache.js';
import type { Catalogue } from './catalogue.js';
import { readContents } from './contents-file.js';
import {
  DownloadError,
  type Downloaded,
  below,
  download,
  identityOf,
  isAbsent,
  pointedTo,
  shown,
} from './download.js';
import type { Repository } from './repository.js';
import { type Metalink, readMetalink, readRepomd, readRpmLists } from './rpm-md.js';

export type RemoteHooks = CacheHooks & { warn(message: string): void };

/** One look at a server. */
export interface Visit {
  /** For what is downloaded. */
  folder: string;
  /** That of the cached catalogue. */
  stamp: string | undefined;
  /** Reads the lists, unless the cache has them. Without an argument, the server has said that nothing has changed. */
  catalogue(found?: Omit<Repository, 'identity'>): Promise<Catalogue>;
}

const MAX_MIRRORS = 8;

/** If the server is away or busy, the last catalogue serves, and `warn` is told. */
export async function visiting(
  identity: string,
  hooks: RemoteHooks,
  rebuild: boolean,
  fetch: (visit: Visit) => Promise<Catalogue>,
): Promise<Catalogue> {
  const cached = rebuild ? undefined : cachedCatalogue(identity);
  const stamp = cached && stampOfCatalogue(cached);
  const catalogue: Visit['catalogue'] = async (found) =>
    !found || found.stamp === stamp ? cached! : buildCatalogue({ identity, ...found }, hooks);
  try {
    return await withScratchFolder((folder) => fetch({ folder, stamp, catalogue }));
  } catch (error) {
    if (!cached || !(error instanceof DownloadError) || !error.isPassing) throw error;
    hooks.warn(`${error.message}; using the copy from the cache`);
    return cached;
  }
}

/** `checksums` are those that a metalink accepts for repomd.xml. */
async function fetchRpmMd(
  url: URL,
  { folder, catalogue }: Visit,
  checksums: readonly string[] = [],
): Promise<Catalogue> {
  const base = Object.assign(new URL(url), {
    pathname: url.pathname.replace(/(?:\/repodata(?:\/repomd\.xml)?)?\/*$/, ''),
  });
  const repomd = below(base, 'repodata/repomd.xml');
  const { checksum } = (await download(repomd, `${folder}/repomd`))!;
  if (checksums.length > 0 && !checksums.includes(checksum)) {
    throw new UsageError(`${shown(repomd)} does not match its checksum in the metalink`);
  }
  const files = await readRepomd(`${folder}/repomd`, shown(repomd));
  return catalogue({
    stamp: JSON.stringify({ checksum }),
    async read(builder) {
      const names = new Map<string, string>();
      const fetchList = async (type: string): Promise<string | undefined> => {
        const listed = files.get(type) ?? files.get(`${type}_zck`);
        if (!listed) return undefined;
        const home = listed.base ? pointedTo(listed.base, below(base, '')) : base;
        if (
          !listed.checksum ||
          /^\/|^\w+:|(?:^|\/)\.\.\//.test(listed.location) ||
          !/^https?:$/.test(home.protocol)
        ) {
          throw new UsageError(
            `${shown(repomd)} lists ${quoted(listed.location)} without a checksum, or outside the repository`,
          );
        }
        const [source, file] = [below(home, listed.location), `${folder}/${type}`];
        const downloaded = await download(source, file, { hash: listed.hash, progress: builder.progress });
        if (downloaded!.checksum !== listed.checksum) {
          throw new UsageError(`${shown(source)} does not match its checksum in repomd.xml`);
        }
        names.set(file, shown(source));
        return file;
      };
      const primary = await fetchList('primary');
      if (!primary) throw new UsageError(`${shown(repomd)} names no primary list`);
      await readRpmLists(
        { primary, filelists: await fetchList('filelists'), modules: await fetchList('modules') },
        builder,
        (file) => names.get(file)!,
      );
    },
  });
}

/** The first mirror that serves. If none does, a passing fault counts before others, so that the cache may serve. */
async function fetchFromMirrors({ urls, checksums }: Metalink, list: URL, visit: Visit): Promise<Catalogue> {
  const faults: UsageError[] = [];
  for (const url of urls
    .filter((one) => /^https?:\/\//i.test(one) && URL.canParse(one))
    .slice(0, MAX_MIRRORS)) {
    try {
      return await fetchRpmMd(pointedTo(url, list), visit, checksums);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      faults.push(error);
    }
  }
  throw (
    faults.find((fault) => fault instanceof DownloadError && fault.isPassing) ??
    faults[0] ??
    new UsageError(`${shown(list)} names no mirror that speaks HTTP`)
  );
}

/** A metalink, a mirror list or a Contents file. */
async function fetchFile(
  url: URL,
  visit: Visit,
  progress: (bytes: number) => void,
  architecture: string | undefined,
): Promise<Catalogue> {
  const file = `${visit.folder}/list`;
  const { conditions } = JSON.parse(visit.stamp ?? '{}') as Partial<Downloaded>;
  const downloaded = await download(url, file, { conditions, progress });
  if (!downloaded) return visit.catalogue();
  const head = readRange(file, 0, 4096).toString();
  if (/^\s*<[^]*metalink\b/.test(head)) {
    return fetchFromMirrors(await readMetalink(file, shown(url)), url, visit);
  }
  if (
    /^\w+:\/\/\S+$/.test(
      head
        .replace(/^\s*#.*/gm, '')
        .trim()
        .split(/\r?\n/, 1)[0]!,
    )
  ) {
    const urls = readRegularText(file)
      .split('\n')
      .map((line) => withArchitecture(line.trim(), architecture));
    return fetchFromMirrors({ urls, checksums: [] }, url, visit);
  }
  return visit.catalogue({
    stamp: JSON.stringify(downloaded),
    read: async (builder) => void (builder.hasAllFiles = await readContents(file, builder, shown(url))),
  });
}

export function remoteCatalogue(
  name: string,
  architecture: string | undefined,
  hooks: RemoteHooks,
  rebuild: boolean,
): Promise<Catalogue> {
  const url = new URL(withArchitecture(name, architecture));
  let total = 0;
  const progress = (bytes: number): void => hooks.indexProgress?.((total += bytes));
  return visiting(`${identityOf(url)} ${architecture}`, hooks, rebuild, async (visit) => {
    if (
      /^Contents|metalink|mirror.*list|\.(?:gz|xz|bz2|zst|lz4|tsv|txt|list|meta4)$/.test(
        baseName(url.pathname),
      )
    ) {
      return fetchFile(url, visit, progress, architecture);
    }
    try {
      return await fetchRpmMd(url, visit);
    } catch (error) {
      if (!isAbsent(error) || /(?:\/|repomd\.xml)$/.test(url.pathname)) throw error;
      return fetchFile(url, visit, progress, architecture).catch(() => Promise.reject(error));
    }
  });
}
