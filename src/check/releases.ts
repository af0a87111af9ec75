/** The releases that packages are checked for, each with its indexes. Without `--release` there is one, without a name. */
import { getOrCreate, groupBy } from '../model/collections.js';
import { type Distribution, distributionNamed } from '../model/distribution.js';
import { UsageError } from '../model/errors.js';
import { type PackageFormat, isNeutral } from '../model/package.js';
import { withoutSecrets } from '../model/text.js';
import { type Setup, openIndexes } from '../pipeline/setup.js';
import { targetOf } from '../pipeline/target.js';
import { type IndexLink, Indexes } from '../indexes/indexes.js';
import type { Answer, Query } from '../indexes/package-index.js';

export interface Release {
  name: string | undefined;
  names: readonly string[] | undefined;
  indexes: Indexes;
  link: IndexLink;
}

/** How one release looks at one package. */
export interface Plan extends Pick<IndexLink, 'entries' | 'essential'> {
  release: number;
  target: Distribution | undefined;
  /** What of the package no index knows. */
  unknown: 'format' | 'architecture' | undefined;
}

/** What the analysis of a package asks, in this process or in another. */
export interface ReleaseLink {
  plans(format: PackageFormat, architecture: string | undefined): Promise<Plan[]>;
  ask(release: number, position: number, query: Query): Promise<Answer | undefined>;
  versionOf(release: number, name: string, architecture: string | undefined): Promise<string | undefined>;
}

export class Releases implements ReleaseLink {
  private readonly known = new Map<string, Promise<Plan[]>>();

  /** Each of `named` is `NAME=INDEX`. What `--index` names serves every release. */
  static async open(setup: Setup, named: readonly string[], isForMany: boolean): Promise<Releases> {
    const { options, host } = setup;
    const indexes = await openIndexes(setup);
    const pairs = named.map((text) => {
      const [, name, index] = /^([\w.+~-]+)=(.+)$/s.exec(text) ?? [];
      if (!name) {
        throw new UsageError(
          `--release takes NAME=INDEX, such as bookworm=apt, not '${withoutSecrets(text)}'`,
        );
      }
      return { name, index: index! };
    });
    const all: Release[] = [];
    for (const [name, own] of groupBy(pairs, (pair) => pair.name)) {
      const names = [
        ...own.map(({ index }) => index),
        ...(options.indexes ?? []).filter((index) => index !== 'auto'),
      ];
      const opened = await openIndexes({ ...setup, options: { ...options, indexes: names } });
      all.push({ name, names, indexes: opened, link: opened.link(isForMany) });
    }
    // The one without a name also takes the packages that no other is for.
    const others = all.length > 0 ? Indexes.none(host) : indexes;
    all.push({ name: undefined, names: options.indexes, indexes: others, link: others.link(isForMany) });
    return new Releases(all, setup);
  }

  private constructor(
    readonly all: readonly Release[],
    private readonly setup: Setup,
  ) {}

  plans(format: PackageFormat, architecture: string | undefined): Promise<Plan[]> {
    return getOrCreate(this.known, `${format} ${architecture}`, async () => {
      const plans: Plan[] = [];
      for (const [release, { name, names, indexes, link }] of this.all.entries()) {
        const summaries = await indexes.summaries(format, architecture);
        const own = summaries.filter(
          (summary) => summary?.format === format && summary.architectures?.length !== 0,
        );
        const isKnown = own.length > 0 || summaries.includes(undefined);
        if (name === undefined ? plans.length > 0 : !isKnown) continue;
        const listed = own
          .flatMap((summary) => summary!.architectures ?? [])
          .filter((one) => !isNeutral(one));
        const isOther = architecture !== undefined && listed.length > 0 && !listed.includes(architecture);
        const { options } = this.setup;
        const id = own.map((summary) => summary!.distribution).find(Boolean);
        const said = id === undefined ? undefined : distributionNamed(id);
        const given = targetOf({ ...options, indexes: names, packageFormat: format }, () => {});
        plans.push({
          release,
          entries: link.entries,
          essential: link.essential,
          target: name === undefined ? (given ?? said) : (said ?? given),
          unknown: isKnown ? (isOther ? 'architecture' : undefined) : 'format',
        });
      }
      return plans;
    });
  }

  ask(release: number, position: number, query: Query): Promise<Answer | undefined> {
    return this.all[release]!.link.ask(position, query);
  }

  versionOf(release: number, name: string, architecture: string | undefined): Promise<string | undefined> {
    return this.all[release]!.link.versionOf(name, architecture);
  }
}
