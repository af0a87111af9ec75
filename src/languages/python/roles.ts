/** What the files in a site folder are to their distribution, and what its authors say that it requires. */
import type { Context, Role, Step } from '../../method.js';
import { METADATA_FILE, Metadata, REQUIRES_FILE } from './metadata.js';

const ROLES: [RegExp, Role][] = [
  [
    /(?:^|\.)(?:tests?|test_[^.]*|[^.]*_tests?|conftest|setup)(?:\.|$)|\.(?:testing|test_?utils)(?:\.|$)/i,
    'test',
  ],
  [/\.(?:examples?|demos?|docs?)\./i, 'example'],
  [/\.(?:plugins?|contrib|ext|extensions?|backends?|integrations?)\./i, 'plug-in'],
  [/\._?vendor(?:ed)?\./, 'part'],
];
/** A shorter name would be the beginning of too many others. */
const SHORTEST_STEM = 3;

/** The outermost package is the distribution's own, whatever it is called. */
export function roleOfModule(name: string): Role {
  const inner = name.replace(/^(?!tests?(?:\.|$))[^.]+/, 'own');
  return ROLES.find(([pattern]) => pattern.test(inner))?.[1] ?? 'module';
}

/** PyYAML has the module yaml, and python-dateutil has dateutil. */
const stemOf = (name: string): string => name.toLowerCase().replace(/^(?:python-?|py)|[^a-z\d]/g, '');

/** Finds the line of the metadata that requires the distribution of a module. */
export function requiringLines({ files }: Context): (module: string) => Step | undefined {
  const lines = files
    .filter(({ path }) => METADATA_FILE.test(path) || REQUIRES_FILE.test(path))
    .flatMap((file) =>
      new Metadata(file.textSync(), file.path).requirements.flatMap(({ dependency, line, applies }) =>
        applies
          ? { stem: stemOf(/python3dist\(([\w-]+)/.exec(dependency)![1]!), step: { file: file.path, line } }
          : [],
      ),
    );
  return (module) => {
    const own = stemOf(module);
    const isAlike = ({ stem }: { stem: string }): boolean =>
      stem === own ||
      (Math.min(stem.length, own.length) >= SHORTEST_STEM && (stem.startsWith(own) || own.startsWith(stem)));
    return lines.find(isAlike)?.step;
  };
}
