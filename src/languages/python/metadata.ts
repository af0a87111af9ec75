/** dist-info and egg-info, and their names and versions as Fedora spells them in `python3dist(...)`. */
import { type Problem, quoted } from '../../model/errors.js';
import { decide } from './conditions.js';

export interface Requirement {
  /** In rpm's spelling. */
  dependency: string;
  line: number;
  /** False if it is for an extra or for another platform, and undefined if its marker cannot be decided. */
  applies: boolean | undefined;
}

export const METADATA_FILE = /\.dist-info\/METADATA$|\.egg-info(?:\/PKG-INFO)?$/;
export const REQUIRES_FILE = /\.egg-info\/requires\.txt$/;

const VERSION =
  /^v?(?:(\d+)!)?(\d+(?:\.\d+)*)(?:[-_.]?(a|alpha|b|beta|c|rc|pre|preview)[-_.]?(\d*))?(?:-(\d+)|[-_.]?(?:post|rev|r)[-_.]?(\d*))?(?:[-_.]?dev[-_.]?(\d*))?(?:\+[\w.-]+)?$/i;
const REQUIREMENT = /^([\w.-]+)\s*(?:\[([^\]]*)\])?\s*(?:@[^;]*|\(?([^;()]*)\)?)\s*(?:;(.*))?$/s;

const normalName = (name: string): string =>
  name
    .trim()
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-');

/** PEP 440 in rpm's order: `~` sorts before the release, and `^` after it. */
function rpmVersion(text: string): string | undefined {
  const [, epoch, release, stage, number, shortPost, post = shortPost, dev] = VERSION.exec(text.trim()) ?? [];
  if (release === undefined) return undefined;
  const kind = stage && (/^[ab]/i.exec(stage)?.[0].toLowerCase() ?? 'rc');
  const suffix = kind
    ? `~${kind}${Number(number)}`
    : dev !== undefined
      ? `~~dev${Number(dev)}`
      : post !== undefined
        ? `^post${Number(post)}`
        : '';
  return `${Number(epoch) ? `${epoch}:` : ''}${release
    .split('.')
    .map(Number)
    .join('.')
    .replace(/(?:\.0)+$/, '')}${suffix}`;
}

/** The release after all that begin with these numbers. */
function following(prefix: string): string | undefined {
  return rpmVersion(prefix.replace(/\d+$/, (last) => `${Number(last) + 1}`));
}

function constraint(name: string, specifier: string): string | undefined {
  const [, operator, text = '', wildcard] =
    /^\s*(~=|===?|!=|<=?|>=?)\s*(.*?)(\.\*)?\s*$/.exec(specifier) ?? [];
  const version = rpmVersion(text);
  if (version === undefined) return undefined;
  const upper =
    operator === '~=' ? following(/^(.*?[\d.]*\d)\.\d+(?:\D.*)?$/.exec(text)?.[1] ?? '') : following(text);
  if (operator === '~=' || (operator === '==' && wildcard)) {
    return upper && `(${name} >= ${version} with ${name} < ${upper})`;
  }
  if (operator === '!=') {
    return `(${name} < ${version} or ${name} ${wildcard ? `>= ${upper}` : `> ${version}`})`;
  }
  const loosened = wildcard ? { '>': '>=', '<=': '<' }[operator!] : undefined;
  return `${name} ${loosened ?? (operator!.startsWith('=') ? '=' : operator)} ${version}`;
}

export class Metadata {
  readonly requirements: Requirement[] = [];
  readonly problems: Problem[] = [];
  provides: { dependency: string; line: number } | undefined;
  private readonly python: number[] | undefined;

  constructor(text: string, path: string) {
    this.python = /\/python(3\.\d+)\//.exec(path)?.[1]?.split('.').map(Number);
    if (REQUIRES_FILE.test(path)) this.readRequires(text.split('\n'));
    else this.readHeaders(text.split('\n\n', 1)[0]!.split('\n'));
  }

  private readHeaders(lines: readonly string[]): void {
    const fields = new Map<string, [value: string, line: number]>();
    lines.forEach((text, at) => {
      const [, key, value = ''] = /^([\w-]+):\s*(.*?)\s*$/.exec(text) ?? [];
      if (key?.toLowerCase() === 'requires-dist') this.add(value, '', at + 1);
      else if (key) fields.set(key.toLowerCase(), [value, at + 1]);
    });
    const [name, line = 1] = fields.get('name') ?? [];
    if (!name) return void this.problems.push({ line, message: 'the Name field is missing' });
    const version = rpmVersion(fields.get('version')?.[0] ?? '');
    this.provides = { dependency: `python3dist(${normalName(name)})${version ? ` = ${version}` : ''}`, line };
  }

  /** A section is `[extra]`, `[extra:marker]` or `[:marker]`. */
  private readRequires(lines: readonly string[]): void {
    let marker = '';
    lines.forEach((text, at) => {
      const [, extra, condition = ''] = /^\s*\[([^:\]]*)(?::(.*))?\]\s*$/.exec(text) ?? [];
      if (extra !== undefined) marker = extra ? 'extra' : condition;
      else if (/^\s*[^\s#]/.test(text)) this.add(text.trim(), marker, at + 1);
    });
  }

  private add(text: string, sectionMarker: string, line: number): void {
    const [, name, extras, specifiers = '', marker = sectionMarker] = REQUIREMENT.exec(text) ?? [];
    if (name === undefined) {
      return void this.problems.push({ line, message: `${quoted(text)} is no requirement` });
    }
    const applies =
      marker.trim() === '' || (!/\bextra\b/.test(marker) && decide(marker.replaceAll("'", '"'), this.python));
    for (const extra of extras?.trim() ? extras.split(',').map((one) => `[${normalName(one)}]`) : ['']) {
      const capability = `python3dist(${normalName(name)}${extra})`;
      const given = specifiers.split(',').filter((one) => one.trim() !== '');
      const parts = given.flatMap((one) => constraint(capability, one) ?? []).sort();
      if (parts.length < given.length) {
        this.problems.push({
          line,
          message: `the version in ${quoted(text)} is not of PEP 440, and is left out`,
        });
      }
      this.requirements.push({
        dependency: parts.length > 1 ? `(${parts.join(' with ')})` : (parts[0] ?? capability),
        line,
        applies,
      });
    }
  }
}
