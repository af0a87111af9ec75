/** A repository behind a URL. Each run asks the server whether it has changed, and only the catalogue is kept. */
import { UsageError, quoted } from '../model/errors.js';
import { baseName } from '../model/paths.js';
import { withScratchFolder } from '../system/cleanup.js';
import { type CacheHooks, buildCatalogue, cachedCatalogue, stampOfCatalogue } from './cache.js';
import type { Catalogue } from './catalogue.js';
import { readContents } from './contents-file.js';
import { DownloadError, type Downloaded, download, shown } from './download.js';
import type { Repository } from './repository.js';
import { readRepomd, readRpmLists } from './rpm-md.js';

/** Undefined if the server says that nothing has changed. */
type Fetched = Omit<Repository, 'identity'> | undefined;

async function fetchContents(url: URL, folder: string, stamp = '{}'): Promise<Fetched> {
  const file = `${folder}/contents`;
  const downloaded = await download(url, file, {
    conditions: (JSON.parse(stamp) as Partial<Downloaded>).conditions,
  });
  return (
    downloaded && {
      stamp: JSON.stringify(downloaded),
      read: async (builder) => void (builder.hasAllFiles = await readContents(file, builder, shown(url))),
    }
  );
}

async function fetchRpmMd(url: URL, folder: string): Promise<Fetched> {
  const base = url.pathname.replace(/(?:\/repodata(?:\/repomd\.xml)?)?\/*$/, '');
  const locate = (location: string): URL => Object.assign(new URL(url), { pathname: `${base}/${location}` });
  const repomd = locate('repodata/repomd.xml');
  const { checksum } = (await download(repomd, `${folder}/repomd`))!;
  const files = await readRepomd(`${folder}/repomd`, shown(repomd));
  return {
    stamp: JSON.stringify({ checksum }),
    async read(builder) {
      const names = new Map<string, string>();
      const fetchList = async (type: string): Promise<string | undefined> => {
        const listed = files.get(type) ?? files.get(`${type}_zck`);
        if (!listed) return undefined;
        if (!listed.checksum || /^\/|^\w+:|(?:^|\/)\.\.\//.test(listed.location)) {
          throw new UsageError(
            `${shown(repomd)} lists ${quoted(listed.location)} without a checksum, or outside the repository`,
          );
        }
        const [source, file] = [locate(listed.location), `${folder}/${type}`];
        const downloaded = await download(source, file, { hash: listed.hash, progress: builder.progress });
        if (downloaded!.checksum !== listed.checksum) {
          throw new UsageError(`${shown(source)} does not match its checksum in repomd.xml`);
        }
        names.set(file, shown(source));
        return file;
      };
      const primary = await fetchList('primary');
      if (!primary) throw new UsageError(`${shown(repomd)} names no primary list`);
      await readRpmLists({ primary, filelists: await fetchList('filelists') }, builder, (file) =>
        names.get(file)!,
      );
    },
  };
}

async function fetchEither(url: URL, folder: string, stamp?: string): Promise<Fetched> {
  if (/^Contents|\.(?:gz|xz|bz2|zst|lz4|tsv|txt)$/.test(baseName(url.pathname))) {
    return fetchContents(url, folder, stamp);
  }
  try {
    return await fetchRpmMd(url, folder);
  } catch (error) {
    if (
      !(error instanceof DownloadError && error.status === 404) ||
      /(?:\/|repomd\.xml)$/.test(url.pathname)
    ) {
      throw error;
    }
    return fetchContents(url, folder, stamp).catch(() => Promise.reject(error));
  }
}

/** If the server cannot be reached, the last catalogue serves, and `warn` is told. */
export async function remoteCatalogue(
  url: URL,
  hooks: CacheHooks & { warn(message: string): void },
  rebuild: boolean,
): Promise<Catalogue> {
  const identity = shown(url);
  const cached = rebuild ? undefined : cachedCatalogue(identity);
  const stamp = cached && stampOfCatalogue(cached);
  try {
    return await withScratchFolder(async (folder) => {
      const fetched = await fetchEither(url, folder, stamp);
      return !fetched || fetched.stamp === stamp ? cached! : buildCatalogue({ identity, ...fetched }, hooks);
    });
  } catch (error) {
    if (!cached || !(error instanceof DownloadError) || error.status !== 0) throw error;
    hooks.warn(`${error.message}; using the copy from the cache`);
    return cached;
  }
}
