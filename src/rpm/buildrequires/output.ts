import { getOrCreate, groupBy } from '../../model/collections.js';
import type { Diagnostic, Report } from '../../model/report.js';
import { printable } from '../../model/text.js';
import { Universe } from '../../packages/relations/universe.js';
import { substvars } from '../../report/deb.js';
import type { Indexes } from '../../indexes/indexes.js';
import { readUserText } from '../../system/files.js';

/** Lines for a spec. `withSources` puts the lines that need each before it, as comments. */
export function* buildRequiresLines({ packages, findings }: Report, withSources: boolean): Generator<string> {
  const byDependency = groupBy(findings, ({ dependency }) => dependency);
  const texts = new Map<string, string[]>();
  for (const dependency of packages[0]!.requires) {
    const comments = (withSources ? (byDependency.get(dependency) ?? []) : []).flatMap(({ file, line }) => {
      if (file === null || line === undefined) return [];
      const text = getOrCreate(texts, file, () => readUserText(file, 'the file').split('\n'))[line - 1] ?? '';
      return `# ${printable(`${file}:${line}: ${text.trim().replace(/\s+/g, ' ').replace(/ ?\\$/, '')}`)}`;
    });
    yield* new Set(comments);
    yield `BuildRequires: ${dependency}`;
  }
}

/** The field for debian/control. */
export async function buildDependsLine(
  report: Report,
  indexes: Indexes,
): Promise<{ line: string; warnings: Diagnostic[] }> {
  const { lines, warnings } = await indexes.withPackages((sets) =>
    substvars(report.findings, {
      name: undefined,
      essential: indexes.essential(),
      universe: new Universe('deb', sets),
      withSuggests: false,
    }),
  );
  return { line: lines[0]!.replace('reqprov:Depends=', 'Build-Depends: ').trimEnd(), warnings };
}
