/** The parts of a spec that bear on dependencies. Every other tag and section is passed over. */
import { wordSet } from '../../model/collections.js';
import { causeOf, quoted } from '../../model/errors.js';
import { baseName } from '../../model/paths.js';
import { readRegularText, stat } from '../../system/files.js';
import type { MacroEngine } from '../macros/engine.js';
import { splitWords } from '../words.js';
import { type FileEntry, FileListReader, UNEXPANDED } from './file-list.js';
import { type LineConsumer, LineReader, type SpecLine, type SpecProblem } from './lines.js';

export interface Scriptlet {
  /** Such as `post` or `triggerin`. */
  section: string;
  interpreter: string;
  lines: SpecLine[];
}

export interface SpecPackage {
  name: string;
  /** The rules of AutoReq and AutoProv, or of AutoReqProv for both. */
  rules: { req?: SpecLine & { tag: string }; prov?: SpecLine & { tag: string } };
  /** The names in its Provides tags. */
  provides: string[];
  /** Undefined without a `%files` section: such a package is not built. */
  files?: FileEntry[];
  scriptlets: Scriptlet[];
}

export interface Spec {
  packages: SpecPackage[];
  problems: SpecProblem[];
}

const SCRIPTLET =
  /^(?:(?:pre|post)(?:un)?(?:trans)?|verifyscript|trigger(?:prein|in|un|postun)?|(?:trans)?filetrigger(?:in|un|postun)?)$/;
const IGNORED_SECTIONS =
  wordSet(`description prep generate_buildrequires conf build install check clean changelog
  sourcelist patchlist sepolicy end`);
/** These tags define a macro of their name. */
const MACRO_TAGS = wordSet(
  'name version release epoch summary license url group vendor packager distribution',
);
const TAG = /^\s*([A-Za-z]+)(\d*)(?:\s*\([^)]*\))?\s*:\s*(.*?)\s*$/;

class SpecReader implements LineConsumer {
  readonly spec: Spec = { packages: [], problems: [] };
  readonly lines: LineReader;
  private readonly main: SpecPackage = { name: '', rules: {}, provides: [], scriptlets: [] };
  private readonly byName = new Map<string, SpecPackage>();
  private readonly nextNumber = { SOURCE: 0, PATCH: 0 };
  private handle: ((line: SpecLine) => void) | undefined = (line) => this.tag(this.main, line);

  constructor(
    private readonly engine: MacroEngine,
    /** Where the files of `-f` are looked for, after the build folder. */
    private readonly folders: readonly string[],
  ) {
    this.lines = new LineReader(engine, this);
    this.spec.packages.push(this.main);
  }

  get inIgnoredSection(): boolean {
    return this.handle === undefined;
  }

  problem(problem: SpecProblem): void {
    this.spec.problems.push(problem);
  }

  line(line: SpecLine): void {
    const [, keyword = '', rest = ''] = /^\s*%([A-Za-z_]+)(?=\s|$)(.*)/s.exec(line.text) ?? [];
    const section = keyword.toLowerCase();
    const folder = /^(?:auto)?setup$/.test(section) ? /\s-\w*n\s*(\S+)/.exec(rest)?.[1] : undefined;
    if (folder) this.engine.set('buildsubdir', this.lines.expand(folder, line.line, true) ?? folder);

    if (section === 'package') this.handle = this.openPackage(splitWords(rest), line.line);
    else if (section === 'files') this.handle = this.openFiles(splitWords(rest), line.line);
    else if (SCRIPTLET.test(section)) this.handle = this.openScriptlet(section, splitWords(rest), line.line);
    else if (IGNORED_SECTIONS.has(section)) this.handle = undefined;
    else this.handle?.(line);
  }

  private warnUnexpanded(what: string, text: string, line: number): void {
    const macro = UNEXPANDED.exec(text)?.[0];
    if (macro) {
      this.problem({
        level: 'warning',
        line,
        message: `the macro ${macro} in the ${what} ${quoted(text)} is not defined`,
      });
    }
  }

  /** Reads `[-n] NAME` and the options of a section's first line. */
  private header(words: readonly string[]): { name: string; options: Map<string, string[]> } {
    const options = new Map<string, string[]>();
    let name = this.main.name;
    for (let at = 0; at < words.length && words[at] !== '--'; at++) {
      const word = words[at]!;
      if (/^-[nfpP]/.test(word)) {
        options.set(word[1]!, [...(options.get(word[1]!) ?? []), word.slice(2) || (words[++at] ?? '')]);
      } else if (!word.startsWith('-')) name = `${this.main.name}-${word}`;
    }
    return { name: options.get('n')?.[0] ?? name, options };
  }

  private packageNamed(name: string, line: number): SpecPackage | undefined {
    const found = name === this.main.name ? this.main : this.byName.get(name);
    if (!found) this.problem({ level: 'error', line, message: `there is no package ${quoted(name)}` });
    return found;
  }

  private openPackage(words: string[], line: number): typeof this.handle {
    const added: SpecPackage = { name: this.header(words).name, rules: {}, provides: [], scriptlets: [] };
    this.warnUnexpanded('name', added.name, line);
    if (added.name === this.main.name || this.byName.has(added.name)) {
      return void this.problem({
        level: 'error',
        line,
        message: `the package ${quoted(added.name)} is already defined`,
      });
    }
    this.byName.set(added.name, added);
    this.spec.packages.push(added);
    return (next) => this.tag(added, next);
  }

  private tag(owner: SpecPackage, { text, line }: SpecLine): void {
    const [, spelling = '', number, value = ''] = TAG.exec(text) ?? [];
    const tag = spelling.toLowerCase();
    const rules = { tag: spelling, text: value, line };
    if (tag === 'autoreqprov' || tag === 'autoreq') owner.rules.req = rules;
    if (tag === 'autoreqprov' || tag === 'autoprov') owner.rules.prov = rules;
    if (tag === 'provides') {
      owner.provides.push(
        ...value
          .replace(/[<=>]+\s*[^\s,]+/g, '')
          .split(/[\s,]+/, 1000)
          .filter(Boolean),
      );
    }
    if (tag === 'source' || tag === 'patch') {
      const kind = tag === 'source' ? 'SOURCE' : 'PATCH';
      const position = number ? Number(number) : this.nextNumber[kind];
      this.nextNumber[kind] = position + 1;
      this.engine.set(
        `${kind}${position}`,
        `${this.lines.expand('%{_sourcedir}', line, true)}/${baseName(value)}`,
      );
    }
    if (owner === this.main && /^buildarch(?:itectures)?$/.test(tag) && value === 'noarch') {
      this.engine.set('_target_cpu', value);
    }
    if (!MACRO_TAGS.has(tag) || value === '' || (tag === 'name' && owner !== this.main)) return;
    this.engine.set(tag, value);
    if (owner === this.main) this.engine.set(tag.toUpperCase(), value);
    if (tag !== 'name') return;
    owner.name = value;
    this.warnUnexpanded('name', value, line);
  }

  /** The expanded lines of a file that `-f` names. They all count as the line that names it. */
  private linesOfFile(name: string, line: number): SpecLine[] {
    const folder =
      this.lines.expand('%{?_builddir}/%{?buildsubdir}%{!?buildsubdir:%{?NAME}-%{?VERSION}}', line, true) ??
      '';
    const folders = [folder, folder.slice(0, folder.lastIndexOf('/')), ...this.folders];
    const path = name.startsWith('/') ? name : (folders.map((base) => `${base}/${name}`).find(stat) ?? name);
    let content = '';
    try {
      content = readRegularText(path);
    } catch (error) {
      this.problem({
        level: 'warning',
        line,
        message: `cannot read ${name} (${causeOf(error)}); name the build folder with -D '_builddir DIR'`,
      });
    }
    return content
      .split('\n')
      .flatMap((text) => (this.lines.expand(text, line) ?? '').split('\n'))
      .map((text) => ({ text, line }));
  }

  private openFiles(words: string[], line: number): typeof this.handle {
    const { name, options } = this.header(words);
    const owner = this.packageNamed(name, line);
    if (!owner) return undefined;
    // From here on %license is a directive, and no longer the value of the tag.
    this.engine.set('license', '%license');
    const entries = (owner.files ??= []);
    const handle = (reader: FileListReader) => (next: SpecLine) => {
      for (const word of reader.read(next, entries)) {
        if (UNEXPANDED.test(word)) this.warnUnexpanded('path', word, next.line);
        else {
          this.problem({
            level: 'error',
            line: next.line,
            message: `the path ${quoted(word)} must begin with /`,
          });
        }
      }
    };
    for (const list of options.get('f') ?? []) {
      this.linesOfFile(list, line).forEach(handle(new FileListReader()));
    }
    return handle(new FileListReader());
  }

  private openScriptlet(section: string, words: string[], line: number): typeof this.handle {
    const { name, options } = this.header(words);
    const owner = this.packageNamed(name, line);
    if (!owner) return undefined;
    const lines = (options.get('f') ?? []).flatMap((file) => this.linesOfFile(file, line));
    owner.scriptlets.push({ section, interpreter: options.get('p')?.[0] ?? '/bin/sh', lines });
    return (next) => void lines.push(next);
  }
}

/** Reads a spec with the engine, which afterwards holds the macros as they are at the spec's end. */
export function readSpec(
  engine: MacroEngine,
  text: string,
  path: string,
  folders: readonly string[],
): Promise<Spec> {
  return engine.withLua(() => {
    const reader = new SpecReader(engine, folders);
    reader.lines.read(text, path);
    if (!reader.spec.packages[0]!.name) {
      reader.problem({ level: 'error', line: 1, message: 'the Name tag is missing' });
    }
    return reader.spec;
  });
}
