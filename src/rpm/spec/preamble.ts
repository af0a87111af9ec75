/** The tags that define macros. */
import { wordSet } from '../../model/collections.js';
import { baseName } from '../../model/paths.js';
import type { MacroEngine } from '../macros/engine.js';

/** These define a macro of their name. */
const MACRO_TAGS =
  wordSet(`name version release epoch summary license sourcelicense url bugurl vcs group vendor packager
  distribution disturl disttag prefix prefixes buildsystem modularitylabel`);

export class TagMacros {
  private readonly last = { SOURCE: -1, PATCH: -1 };

  constructor(private readonly engine: MacroEngine) {}

  /** `tag` is in lower case, and without its number. */
  define(tag: string, number: string | undefined, value: string, isMain: boolean): void {
    const { engine } = this;
    if (tag === 'source' || tag === 'patch') {
      return this.addSource(tag === 'source' ? 'SOURCE' : 'PATCH', number, value);
    }
    if (tag === 'docdir') engine.set('_docdir', value);
    if (isMain && /^buildarch(?:itectures)?$/.test(tag) && value === 'noarch') {
      engine.set('_target_cpu', value);
    }
    if (!MACRO_TAGS.has(tag) || value === '' || (tag === 'name' && !isMain)) return;
    engine.set(tag, value);
    if (isMain) engine.set(tag.toUpperCase(), value);
  }

  private addSource(kind: 'SOURCE' | 'PATCH', number: string | undefined, url: string): void {
    const position = number ? Number(number) : this.last[kind] + 1;
    this.last[kind] = Math.max(this.last[kind], position);
    // A download may be renamed by what follows an `=`.
    const name = baseName(url).replace(/^.*=/, '');
    this.engine.table.push(`${kind}${position}`, {
      body: `%{_sourcedir}/${name.replaceAll('%', '%%')}`,
      level: 0,
    });
    this.engine.set(`${kind}URL${position}`, url);
  }
}
