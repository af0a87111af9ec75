/** What the plug-in says in the build's log, as no generator can change it. */
import { uniqueBy } from '../../model/collections.js';
import { alternativesOf } from '../../model/dependency.js';
import { isEarly } from '../../model/package.js';
import { usrTwin } from '../../model/paths.js';
import { DEPENDENCY_TYPES, type Evidence } from '../../model/report.js';
import { isQualified, tagOf } from '../../model/tags.js';
import type { Use } from '../../model/use.js';
import { type DecidedPackage, strictType } from '../../policy/policy.js';
import { mergeDecisions } from '../../report/merge.js';
import { describePath } from '../../report/trace.js';
import { type Subpackage, isOffToRpm } from '../subpackages/subpackages.js';

const at = ({ file, line }: Evidence): string =>
  file === null ? '' : ` (${describePath([{ file, line }])})`;

/** What the package would gain and lose, if reqprov ran in place of the generators that gave `stock`. */
export function differences(
  subpackage: Subpackage,
  decided: DecidedPackage,
  stock: readonly Use[],
): string[] {
  const { name, contents, spec } = subpackage;
  const decisions = decided.decisions.filter(
    ({ use: { file } }) => file === null || contents.files.has(file),
  );
  const own = mergeDecisions(name, decisions);
  const theirs = stock.filter(
    (use) =>
      contents.files.get(use.file!)?.inert === false &&
      !isOffToRpm(spec.rules[use.type === 'provides' ? 'prov' : 'req']?.text ?? '') &&
      !subpackage.excludes(use, use.type!),
  );
  const lines = DEPENDENCY_TYPES.flatMap((type) => {
    const before = uniqueBy(
      theirs.filter((use) => use.type === type),
      ({ dependency }) => dependency,
    );
    const added = (own[type] ?? [])
      .filter((dependency) => !before.some((use) => use.dependency === dependency))
      .map(
        (dependency) => decisions.find((one) => one.type === type && one.use.dependency === dependency)!.use,
      )
      .map((use) => `add ${tagOf(type)}: ${use.dependency}${at(use)}`);
    const dropped = before
      .filter(({ dependency }) => !own[type]?.includes(dependency))
      .flatMap((use) => {
        const isSame = ({ dependency, file }: Partial<Use>): boolean =>
          dependency === use.dependency && file === use.file;
        const skip = decided.skipped.find(isSame);
        // rpm leaves out what the package meets itself too.
        if (skip?.reason === 'self') return [];
        return `drop ${tagOf(type)}: ${use.dependency}${at(skip ?? decisions.find((one) => isSame(one.use))?.use ?? use)}`;
      });
    return [...added, ...dropped];
  });
  return (lines.length > 0 ? lines : ['change nothing']).map((line) => `${name}: would ${line}`);
}

/** The `Requires(pre)` lines and their kin that the spec lacks. A plain Requires does for a scriptlet that runs after the unpacking. */
export function lackingForScriptlets({ name, spec }: Subpackage, { decisions }: DecidedPackage): string[] {
  const lacking = decisions.filter(({ use }) => {
    const { scriptlet = '', dependency, path = '', owners = [] } = use;
    if (!isQualified(strictType(use), use.scriptlet)) return false;
    const declared = [scriptlet, ...(isEarly(scriptlet) ? [] : [''])].flatMap(
      (when) => spec.requires.get(when) ?? [],
    );
    const spellings = [...alternativesOf(dependency), path, usrTwin(path), ...owners];
    return !declared.some(
      (text) => spellings.includes(text) || spellings.includes(text.replace(/^\(+|(?:\([\w-]+\))?\)*$/g, '')),
    );
  });
  return uniqueBy(lacking, ({ use }) => `${use.scriptlet} ${use.dependency}`).map(
    ({ use }) => `${name}: the spec lacks ${tagOf('requires', use.scriptlet)}: ${use.dependency}${at(use)}`,
  );
}
