/** `# reqprov: ignore|optional|require NAME...`, for every language. */
import { groupBy } from '../model/collections.js';
import { alternativesOf } from '../model/dependency.js';
import { quoted } from '../model/errors.js';
import { type Observation, type UseObservation, isUse } from '../model/observation.js';
import { COMMAND_FOLDERS, baseName, folderOf } from '../model/paths.js';
import type { Place } from '../model/report.js';
import { asSkipped } from '../model/skipped.js';
import type { Facts, Use, Uses } from '../model/use.js';
import { publicName } from '../packages/relations/deb.js';
import { restated, weakened } from './with-facts.js';

export interface Directive extends Place, Pick<UseObservation, 'scriptlet' | 'package'> {
  verb: 'ignore' | 'optional' | 'require';
  name: string;
}

/** A reason may follow the names, after `--` or `#`. */
const DIRECTIVE =
  /(?:^\s*(?:\*|;|--)|#|\/\/|\/\*+)[ \t]*reqprov[ \t]*:[ \t]*([^\s#]*)(.*?)(?=#|\s--|\*\/|$)/gi;

/** `/bin/ps` is also `ps`, `pkgconfig(zlib) >= 1` also `zlib`, and `libc.so.6()(64bit)` also `libc.so.6`. */
function spellingsOf(given: string): string[] {
  const name = given.split(' ', 1)[0]!;
  const plain =
    COMMAND_FOLDERS.includes(folderOf(name)) || /^\/usr\/local\/s?bin\//.test(name) ? baseName(name) : name;
  return [
    name,
    plain,
    ...(/^(.*?)\((.*?)\)/
      .exec(name)
      ?.slice(1)
      .filter((part, i) => (i === 1) !== name.includes('.so') && part) ?? []),
  ];
}

function said<T extends UseObservation | Use>(seen: T, { verb, line }: Directive): T {
  const explanation = `the comment 'reqprov: ${verb}' at line ${line} says so`;
  const facts: Facts =
    verb === 'optional'
      ? { stated: { need: 'optional', needReason: explanation } }
      : { ways: undefined, within: undefined };
  return { ...restated(seen, facts), explanation };
}

export class Directives {
  private readonly all: Directive[] = [];
  private readonly byFile: Map<string | null, Directive[]>;
  private readonly matched = new Set<Directive>();
  private readonly faults: Observation[] = [];

  constructor(observations: readonly Observation[]) {
    for (const comment of observations) {
      if (comment.kind !== 'comment') continue;
      const { text, ...place } = comment;
      const warn = (message: string): unknown =>
        this.faults.push({ ...place, kind: 'diagnostic', level: 'warning', message });
      for (const [, word = '', rest = ''] of text.matchAll(DIRECTIVE)) {
        const [verb, names] = [word.toLowerCase(), rest.split(/[\s,|]+/).filter(Boolean)];
        if (verb !== 'ignore' && verb !== 'optional' && verb !== 'require') {
          warn(`unknown directive ${quoted(word)}; use ignore, optional or require`);
        } else if (names.length === 0) warn(`the directive '${verb}' names nothing`);
        else for (const name of names) this.all.push({ ...place, verb, name });
      }
    }
    this.byFile = groupBy(this.all, ({ file }) => file);
  }

  get idle(): Directive[] {
    return this.all.filter((directive) => !this.matched.has(directive));
  }

  /** A comment may name the package, so its file's uses need their owners. */
  concern(seen: Pick<UseObservation, 'file' | 'facts'>): boolean {
    return this.all.length > 0 && this.of(seen).length > 0;
  }

  /** By the names that the files use. What a comment asks for, and no line uses, is taken for a command. */
  before(observations: readonly Observation[]): readonly Observation[] {
    if (this.all.length + this.faults.length === 0) return observations;
    const kept = observations.flatMap((seen) => this.apply(seen));
    const asked = this.idle.flatMap(({ verb, name, ...place }): Observation[] =>
      verb === 'ignore'
        ? []
        : [
            said(
              { ...place, kind: 'command' as const, name, facts: { isFromComment: true } },
              { verb, name, ...place },
            ),
          ],
    );
    return kept.concat(asked, this.faults);
  }

  /** By the names of the packages that were found. */
  after(results: Uses): Uses {
    if (this.all.length === 0) return results;
    const skipped = [...results.skipped];
    const uses = results.uses.flatMap((use) => {
      const names = [...alternativesOf(use.dependency), ...(use.owners ?? [])].flatMap((name) => [
        name,
        publicName(name),
      ]);
      const isOpen = use.type !== 'provides' && !use.facts?.isFromComment;
      const directive = isOpen ? this.find(use, names) : undefined;
      if (directive?.verb !== 'ignore') return directive ? said(use, directive) : use;
      skipped.push(asSkipped(said(use, directive), 'excluded'));
      return [];
    });
    // `require NAME` was taken for a command. That guess goes if NAME has matched a package.
    const isSpent = ({ file, line, command }: Pick<Use, 'file' | 'line' | 'command'>): boolean =>
      this.byFile
        .get(file)
        ?.some((one) => one.line === line && one.name === command && this.matched.has(one)) ?? false;
    const left = uses.filter((use) => !use.facts?.isFromComment || !isSpent(use));
    for (const use of left) if (use.facts?.isFromComment && use.via) this.find(use, [use.command!]);
    return {
      ...results,
      uses: left,
      skipped,
      unresolved: results.unresolved.filter(
        ({ kind, use }) =>
          kind !== 'command' ||
          !isSpent(use) ||
          left.some((one) => one.facts?.isFromComment && one.command === use.command),
      ),
    };
  }

  private apply(seen: Observation): Observation[] {
    if (!(isUse(seen) || seen.kind === 'load') || seen.type === 'provides' || !this.concern(seen)) {
      return [seen];
    }
    if (seen.kind === 'one-of') {
      const verbs = seen.names.map((name) => this.find(seen, [name])?.verb);
      // An ignored member drops out. With `optional` or `require` on one member, the others become weak.
      const isSettled = verbs.includes('optional') || verbs.includes('require');
      const names = seen.names.filter((_, i) => !isSettled && verbs[i] === undefined);
      const weak = weakened(seen, 'one-of-several');
      const others = seen.names
        .filter((name) => !names.includes(name))
        .flatMap((name) => this.apply({ ...weak, kind: 'command', name }));
      return names.length > 0 ? [{ ...seen, names }, ...others] : others;
    }
    const names = seen.kind === 'module' ? seen.modules.map(({ name }) => name) : [seen.name];
    const directive = this.find(seen, names);
    if (!directive) return [seen];
    const told = said(seen, directive);
    if (directive.verb === 'ignore') {
      return [{ ...told, kind: 'skip', reason: 'excluded', command: names[0] } as Observation];
    }
    return [told.kind === 'command' ? { ...told, probed: undefined } : told];
  }

  /** A comment holds for its file, and for a library's line that only this file reaches. */
  private of({ file, facts }: Pick<UseObservation, 'file' | 'facts'>): Directive[] {
    const [entry = file, ...others] = new Set(facts?.ways?.map(({ steps }) => steps?.[0]?.file ?? file));
    const inherited = entry !== file && others.length === 0 ? this.byFile.get(entry) : undefined;
    return [...(inherited ?? []), ...(this.byFile.get(file) ?? [])];
  }

  /** Of several comments that match, the last counts. */
  private find(
    seen: Pick<UseObservation, 'file' | 'facts' | 'scriptlet' | 'package'>,
    names: readonly string[],
  ): Directive | undefined {
    const own = this.of(seen).filter(
      (one) => one.scriptlet === seen.scriptlet && one.package === seen.package,
    );
    const spellings = own.length > 0 ? names.flatMap(spellingsOf) : [];
    const found = own.filter(({ name }) =>
      spellingsOf(name)
        .slice(0, 2)
        .some((one) => spellings.includes(one)),
    );
    for (const directive of found) this.matched.add(directive);
    return found.at(-1);
  }
}
