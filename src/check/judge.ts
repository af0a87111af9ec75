/** From what became of one file to its result for each release. */
import { isNeutral } from '../model/package.js';
import type { Setup } from '../pipeline/setup.js';
import { excludeMatcher } from '../policy/exclusions.js';
import { DIALECTS } from '../packages/relations/dialects.js';
import type { Universe } from '../packages/relations/universe.js';
import { LibraryPackages } from '../indexes/library-files.js';
import type { GivenPackages } from './given-packages.js';
import type { Inspection, Outcome } from './inspect.js';
import { aboutPackage, problemsOf } from './problems.js';
import type { Releases } from './releases.js';
import type { CheckedPackage } from './report.js';
import { Comparison } from './comparison.js';
import { type KnownPackages, knownPackages } from './known-packages.js';

const PASSED_OVER = {
  source: 'it is a source rpm, which is passed over',
  udeb: "it is a part of Debian's installer, which is passed over",
};

export class Judge {
  private readonly byRelease = new Map<string, KnownPackages>();
  /** Every package would repeat what was said of the options. */
  private readonly said: Set<string>;
  private readonly isExcluded: (text: string) => boolean;
  private rebuilds = false;

  constructor(
    private readonly setup: Setup,
    private readonly options: { unused?: boolean; downloadSymbols?: boolean },
    private readonly releases: Releases,
    private readonly given: GivenPackages,
  ) {
    this.said = new Set(setup.messages.all.map(({ message }) => message));
    this.isExcluded = excludeMatcher(setup.options.exclude ?? []);
  }

  /** From now on, the indexes' caches are passed over. */
  anew(): this {
    this.byRelease.clear();
    this.rebuilds = true;
    return this;
  }

  async resultsOf(file: string, outcome: Outcome): Promise<CheckedPackage[]> {
    const unread = {
      file,
      name: null,
      version: null,
      format: null,
      complete: false,
      problems: [],
      accepted: [],
      gaps: [],
      diagnostics: [],
    };
    if ('damage' in outcome) {
      return [
        {
          ...unread,
          gaps: [{ cause: outcome.damage, file }],
          problems: [aboutPackage('damaged', 'error', null, outcome.damage)],
        },
      ];
    }
    if ('foreign' in outcome) {
      const problems = [aboutPackage('unchecked', 'error', 'format', outcome.foreign)];
      return [{ ...unread, gaps: [{ cause: outcome.foreign, file }], problems }];
    }
    if ('failure' in outcome) {
      return [
        {
          ...unread,
          gaps: [{ cause: outcome.failure, file }],
          diagnostics: [{ level: 'error', method: null, file, message: outcome.failure, failed: true }],
        },
      ];
    }
    if ('passedOver' in outcome) {
      const { passedOver, format, record } = outcome;
      const problems = [aboutPackage('unchecked', 'note', passedOver, PASSED_OVER[passedOver])];
      const gaps = [{ cause: PASSED_OVER[passedOver], file }];
      return [
        { ...unread, name: record.name, version: record.version, format, complete: true, problems, gaps },
      ];
    }
    const results: CheckedPackage[] = [];
    for (const inspection of outcome.inspections) {
      const { format, record } = inspection;
      const comparison = new Comparison(inspection, await this.knownPackages(inspection), this.isExcluded);
      const diagnostics = inspection.diagnostics.filter(({ message }) => !this.said.has(message));
      const { problems, excluded } = problemsOf(comparison, this.options.unused ?? false);
      const ofIndexes = problems.filter(({ kind, uses }) => kind === 'unchecked' && uses.length === 0);
      const pointedTo = new Set(problems.flatMap(({ uses }) => uses.map((use) => use.file)));
      results.push({
        file,
        name: record.name,
        version: record.version,
        format,
        ...(this.releases.all.length > 1 && { release: this.releases.all[inspection.release]!.name ?? null }),
        complete: !diagnostics.some(({ failed }) => failed),
        problems,
        accepted: [],
        gaps: [
          ...ofIndexes.map(({ reason }) => ({ cause: reason, file: null })),
          ...inspection.gaps.map(({ cause, file }) => ({ cause, file })),
        ],
        ...(excluded.length > 0 && { excluded }),
        ...((format === 'rpm' || inspection.isDebianized) && {
          relationsIn: DIALECTS[format].sourceFile(record.name),
        }),
        digests: Object.fromEntries(
          Object.entries(inspection.digests).filter(([path]) => pointedTo.has(path)),
        ),
        diagnostics,
      });
    }
    return results;
  }

  private async knownPackages({ release, format, record, unknown }: Inspection): Promise<KnownPackages> {
    const { setup, given, options } = this;
    const architecture = isNeutral(record.architecture) ? undefined : record.architecture;
    const key = `${release} ${format} ${architecture}`;
    if (this.byRelease.has(key)) return this.byRelease.get(key)!;
    const { name, indexes } = this.releases.all[release]!;
    const librariesOf = (universe: Universe): LibraryPackages =>
      new LibraryPackages(indexes.dpkg, universe, options.downloadSymbols ?? false);
    const packages = knownPackages(
      format,
      architecture,
      await indexes.packages(architecture, this.rebuilds, format),
      given,
      librariesOf,
    );
    const linked = format === 'deb' ? given.linked : [];
    for (const failure of await packages.libraries.download(linked, setup.host.root)) {
      setup.messages.warn(failure);
    }
    if (!unknown && packages.universe.repositories.length > 0 && !packages.universe.hasBase) {
      const who = name === undefined ? `the ${format} repositories have` : `the release ${name} has`;
      setup.messages.warn(
        `${who} no base system, so the distribution's repository is missing: add ${DIALECTS[format].indexAdvice}`,
      );
    }
    this.byRelease.set(key, packages);
    return packages;
  }
}
