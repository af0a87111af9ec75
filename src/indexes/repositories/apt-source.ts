/** Where an apt repository lies, as `--index` or a line of sources.list(5) names it. */
import { fileURLToPath, pathToFileURL } from 'node:url';
import { UsageError } from '../../model/errors.js';
import { withoutSecrets } from '../../model/text.js';
import { realPath, stat } from '../../system/files.js';

export interface AptSource {
  /** The folder of its Release file. */
  url: URL;
  /** Undefined for all that it has. */
  components?: string[];
  /** Those that the line limits it to. */
  architectures?: string[];
}

const FLAT_FILES = ['InRelease', 'Release', 'Packages', 'Packages.gz', 'Packages.xz'];

function urlOf(text: string, name: string): URL {
  if (!/^\w+:/.test(text)) return pathToFileURL(text);
  const url = URL.canParse(text) ? new URL(text.replace(/^copy:/, 'file:')) : undefined;
  if (url && /^(?:https?|file):$/.test(url.protocol)) return url;
  throw new UsageError(`the index ${withoutSecrets(name)} has no valid http, https or file URL`);
}

/** Undefined if the name is that of no apt repository. */
export function aptSourceOf(name: string): AptSource | undefined {
  if (/^deb\s/.test(name)) {
    const [, options = '', rest] = /^deb\s+(?:\[(.*?)\]\s*)?([^#]*)/.exec(name)!;
    const [base = '', suite = '', ...components] = rest!.trim().split(/\s+/);
    if (suite.endsWith('/') === components.length > 0 || !suite) {
      throw new UsageError(
        `the index '${withoutSecrets(name)}' must be 'deb URL SUITE COMPONENT...', or 'deb URL FOLDER/'`,
      );
    }
    const url = urlOf(base, name);
    url.pathname = `${url.pathname.replace(/\/+$/, '')}/${suite.endsWith('/') ? suite : `dists/${suite}`}`;
    return {
      url,
      components: components.length > 0 ? components : undefined,
      architectures: /\barch=(\S+)/.exec(options)?.[1]!.split(','),
    };
  }
  if (/^https?:\/\//i.test(name)) {
    const url = urlOf(name, name);
    return /\/dists\/(?!.*(?:Contents-|\/repodata))[^/]+(?:\/updates)?\/*$/.test(url.pathname)
      ? { url }
      : undefined;
  }
  const folder = name.startsWith('file://') ? fileURLToPath(name) : name;
  return FLAT_FILES.some((file) => stat(`${folder}/${file}`))
    ? { url: pathToFileURL(realPath(folder)) }
    : undefined;
}
