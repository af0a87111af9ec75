/** What the authors of a Python package say, in its dist-info or egg-info, of the packages that it imports. */
import type { Results } from '../model/report.js';

const DISTRIBUTION = /python3dist\(([\w-]+)/;
/** A shorter name would be the beginning of too many others. */
const SHORTEST_STEM = 3;

/** PyYAML is python3-yaml, and python-dateutil is python3-dateutil. */
const stemOf = (name: string): string =>
  name.toLowerCase().replace(/^(?:python3(?:-|dist\())?(?:python-?|py)?|[^a-z\d]/g, '');

const stemsOf = (texts: readonly (string | undefined)[]): string[] =>
  texts.flatMap((text) => DISTRIBUTION.exec(text ?? '')?.[1] ?? []).map(stemOf);

const isAlike = (a: string, b: string): boolean =>
  a === b || (Math.min(a.length, b.length) >= SHORTEST_STEM && (a.startsWith(b) || b.startsWith(a)));

export class PythonMetadata {
  private readonly exists: boolean;
  private readonly required: readonly string[];
  private readonly extras: readonly string[];

  constructor({ findings, skipped }: Pick<Results, 'findings' | 'skipped'>) {
    const own = findings.filter(({ file }) => file !== null && /\.(?:dist|egg)-info(?:\/|$)/.test(file));
    this.exists = own.length > 0;
    this.required = stemsOf(own.flatMap(({ type, dependency }) => (type === 'provides' ? [] : dependency)));
    this.extras = stemsOf(
      skipped.map(({ reason, command }) => (reason === 'excluded' ? command : undefined)),
    );
  }

  /** Undefined if there is no metadata, or the dependency is no Python package. */
  says(dependency: string): 'required' | 'extra' | 'nothing' | undefined {
    if (!this.exists || !/^python3(?:-|dist\()/.test(dependency)) return undefined;
    const stem = stemOf(dependency.split(' ', 1)[0]!);
    if (this.required.some((other) => isAlike(stem, other))) return 'required';
    return this.extras.includes(stem) ? 'extra' : 'nothing';
  }
}
