import { groupBy } from '../model/collections.js';
import { COMMAND_FOLDERS } from '../model/paths.js';
import { type Answer, type Owners, type PackageIndex } from './package-index.js';
import { rootOf, stemOf } from './sought-files.js';

/** Reads a database whole, once, for a run that will ask it again and again. It answers for paths and providers. */
export function loadedIndex(index: PackageIndex): PackageIndex {
  const load = async (): Promise<[Answer, Map<string, string[]>]> => {
    const all = await index.query({
      paths: new Set(),
      folders: new Set(COMMAND_FOLDERS),
      isEverything: true,
    });
    return [all, groupBy(all.owners.keys(), stemOf)];
  };
  let loading: ReturnType<typeof load> | undefined;
  return {
    ...index,
    async query({ paths, providers = [] }) {
      const [all, byName] = await (loading ??= load());
      const owners: Owners = new Map();
      const provided = [...new Set(providers.map(({ file }) => file))].flatMap(
        (file) => byName.get(stemOf(file))?.filter((path) => rootOf(path, file) !== undefined) ?? [],
      );
      for (const path of [...paths, ...provided]) {
        if (all.owners.has(path)) owners.set(path, all.owners.get(path)!);
      }
      return { ...all, owners };
    },
  };
}
