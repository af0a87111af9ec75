/** The parts of a spec that bear on dependencies. Every other tag and section is passed over. */
import { resolve } from 'node:path';
import { getOrCreate } from '../../model/collections.js';
import { InputError, causeOf, quoted } from '../../model/errors.js';
import type { Policy } from '../../model/report.js';
import { HOLE } from '../../model/text.js';
import { readRegularText, stat } from '../../system/files.js';
import type { MacroEngine } from '../macros/engine.js';
import { filesMatching } from '../macros/startup.js';
import { splitDependencies, splitWords } from '../macros/words.js';
import { BUILD_SECTIONS, BuildSections } from './build-sections.js';
import { type FileEntry, FileListReader, UNEXPANDED } from './file-list.js';
import { type LineConsumer, LineReader, type SpecLine, type SpecProblem } from './lines.js';
import { readModule } from './policies.js';
import { TagMacros } from './preamble.js';
import { PREP_STEP, programsOfStep, setupOptions } from './prep-steps.js';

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
  /** Those in its Conflicts and Obsoletes tags. */
  repelled: string[];
  /** Those in its Requires tags, by scriptlet. The plain ones stand under ''. */
  requires: Map<string, string[]>;
  /** Undefined without a `%files` section: such a package is not built. */
  files?: FileEntry[];
  scriptlets: Scriptlet[];
  policies?: Policy[];
}

export interface Spec {
  packages: SpecPackage[];
  problems: SpecProblem[];
}

export interface BuildInstructions {
  buildRequires: string[];
  sections: BuildSections;
  /** `unpacked` is the folder that `%setup` makes, below the build folder. */
  folders: { unpacked: string; sources: string };
}

export interface ReadSettings {
  /** Where the files of `-f` are looked for, after the build folder. */
  folders: readonly string[];
  /** Reads the sections that build, in place of those that say what is packed. */
  isForBuild?: boolean;
}

const SCRIPTLET =
  /^(?:(?:pre|post)(?:un)?(?:trans)?|verifyscript|trigger(?:prein|in|un|postun)?|(?:trans)?filetrigger(?:in|un|postun)?)$/;
const UNPACKED = '%{?buildsubdir}%{!?buildsubdir:%{?NAME}-%{?VERSION}}';
const IGNORED_SECTION = /^(?:description|changelog|end)$/;
const TAG = /^\s*([A-Za-z]+)(\d*)(?:\s*\(([^)]*)\))?\s*:\s*(.*?)\s*$/;

export function specPackage(name: string): SpecPackage {
  return { name, rules: {}, provides: [], repelled: [], requires: new Map(), scriptlets: [] };
}

const namesIn = (relations: string): string[] =>
  relations
    .replace(/[<=>]+\s*[^\s,]+/g, '')
    .split(/[\s,]+/, 1000)
    .filter(Boolean);

class SpecReader implements LineConsumer {
  readonly spec: Spec & BuildInstructions = {
    packages: [],
    problems: [],
    buildRequires: [],
    sections: new BuildSections(),
    folders: { unpacked: '', sources: '' },
  };
  readonly lines: LineReader;
  private readonly main: SpecPackage = specPackage('');
  private readonly byName = new Map<string, SpecPackage>();
  private readonly macros: TagMacros;
  private handle: ((line: SpecLine) => void) | undefined = (line) => this.tag(this.main, line);

  constructor(
    private readonly engine: MacroEngine,
    private readonly settings: ReadSettings,
  ) {
    this.lines = new LineReader(engine, this);
    this.macros = new TagMacros(engine);
    this.spec.packages.push(this.main);
  }

  get inIgnoredSection(): boolean {
    return this.handle === undefined;
  }

  problem(problem: SpecProblem): void {
    this.spec.problems.push(problem);
  }

  error(line: number, message: string): void {
    this.problem({ level: 'error', line, message });
  }

  line(line: SpecLine): void {
    const [, indent, keyword = '', rest = ''] = /^(\s*)%([A-Za-z_]+\d*)(?=\s|$)(.*)/s.exec(line.text) ?? [];
    if (PREP_STEP.test(keyword)) return this.prepStep(keyword, rest, line.line);

    // A section begins only at the very start of a line.
    const section = indent ? '' : keyword.toLowerCase();
    const { isForBuild } = this.settings;
    const words = (): string[] => splitWords(rest);
    if (section === 'package') this.handle = this.openPackage(words(), line.line);
    else if (section === 'files') this.handle = isForBuild ? undefined : this.openFiles(words(), line.line);
    else if (section === 'sepolicy') {
      this.handle = isForBuild ? undefined : this.openPolicies(words(), line.line);
    } else if (SCRIPTLET.test(section)) {
      this.handle = isForBuild ? undefined : this.openScriptlet(section, words(), line.line);
    } else if (BUILD_SECTIONS.includes(section)) {
      const lines = this.spec.sections.open(section, words());
      this.handle = isForBuild ? (next) => void lines.push(next) : undefined;
    } else if (section === 'sourcelist' || section === 'patchlist') {
      this.handle = ({ text }) =>
        void (
          /^\s*[^\s#]/.test(text) && this.macros.define(section.slice(0, -4), undefined, text.trim(), true)
        );
    } else if (IGNORED_SECTION.test(section)) this.handle = undefined;
    else this.handle?.(line);
  }

  private prepStep(step: string, given: string, line: number): void {
    const text = this.lines.expand(given, line, true) ?? given;
    const options = new Map(step.endsWith('setup') ? setupOptions(text) : []);
    if (options.has('n')) this.engine.set('buildsubdir', options.get('n')!);
    if (options.has('S')) this.engine.set('__scm', options.get('S')!);
    if (!this.settings.isForBuild) return;
    const programs = programsOfStep(
      step,
      text,
      (macro) => this.lines.expand(`%{?${macro}}`, line, true) ?? '',
    );
    this.handle?.({ text: programs.join('; ') || ':', line });
  }

  /** rpm 4.20 reads what `BuildSystem:` stands for after the spec itself. */
  readBuildSystem(path: string): void {
    const { sections } = this.spec;
    if (!sections.system) return;
    const { text: name, line } = sections.system;
    const isParametric = (macro: string): boolean => this.engine.table.get(macro)?.options !== undefined;
    const lacking = ['build', 'install']
      .map((section) => `buildsystem_${name}_${section}`)
      .find((macro) => !isParametric(macro));
    if (lacking && this.settings.isForBuild) {
      this.error(
        line,
        `the build system ${quoted(name)} needs the parametric macro %${lacking}; give its file with --load`,
      );
    }
    this.lines.read(sections.declared(isParametric), path, line);
  }

  /** The `.specpart` files that the build has written, since rpm 4.19. They count as the spec's last line. */
  readParts(line: number): void {
    const named = this.lines.expand('%{?specpartsdir}', line, true);
    const folders = named
      ? [named]
      : this.buildFolders(line).flatMap((folder) => [`${folder}/SPECPARTS`, `${folder}-SPECPARTS`]);
    for (const path of filesMatching('*.specpart', folders.find(stat) ?? '/dev/null')) {
      this.handle = (next) => this.tag(this.main, next);
      this.lines.read(this.textOf(path, path, line), path, line);
    }
  }

  private warnUnexpanded(what: string, text: string, line: number): void {
    const [macro, shown] = [UNEXPANDED.exec(text)?.[0], quoted(text.replaceAll(HOLE, '%(...)'))];
    const message = macro
      ? `the macro ${macro} in the ${what} ${shown} is not defined`
      : text.includes(HOLE) && `the ${what} ${shown} depends on a command that runs only with --allow-shell`;
    if (message) this.problem({ level: 'warning', line, message });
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
    if (!found) this.error(line, `there is no package ${quoted(name)}`);
    return found;
  }

  private openPackage(words: string[], line: number): typeof this.handle {
    const added = specPackage(this.header(words).name);
    this.warnUnexpanded('name', added.name, line);
    if (added.name === this.main.name || this.byName.has(added.name)) {
      return void this.error(line, `the package ${quoted(added.name)} is already defined`);
    }
    this.byName.set(added.name, added);
    this.spec.packages.push(added);
    return (next) => this.tag(added, next);
  }

  private tag(owner: SpecPackage, { text, line }: SpecLine): void {
    const [, spelling = '', number, qualifier, value = ''] = TAG.exec(text) ?? [];
    const tag = spelling.toLowerCase();
    const rules = { tag: spelling, text: value, line };
    if (tag === 'autoreqprov' || tag === 'autoreq') owner.rules.req = rules;
    if (tag === 'autoreqprov' || tag === 'autoprov') owner.rules.prov = rules;
    if (tag === 'provides') owner.provides.push(...namesIn(value));
    if (tag === 'conflicts' || tag === 'obsoletes') owner.repelled.push(...namesIn(value));
    for (const when of tag === 'requires'
      ? (qualifier ?? '').split(',')
      : tag === 'prereq'
        ? ['', 'pre']
        : []) {
      getOrCreate(owner.requires, when.trim(), () => []).push(...namesIn(value));
    }
    if (tag === 'buildrequires' || tag === 'buildprereq') {
      this.spec.buildRequires.push(...splitDependencies(value));
    }
    if (tag === 'buildsystem') this.spec.sections.system = { text: value, line };
    if (tag === 'buildoption') {
      if (BUILD_SECTIONS.includes(qualifier ?? 'conf')) {
        this.spec.sections.addOption(qualifier ?? 'conf', value);
      } else {
        this.error(line, `BuildOption is for a section that builds, not for ${quoted(qualifier!)}`);
      }
    }
    if (/^auto(?:req|prov)/.test(tag) || (tag === 'name' && owner === this.main)) {
      this.warnUnexpanded(tag === 'name' ? tag : 'rules', value, line);
    }
    if (tag === 'name' && owner === this.main && value !== '') owner.name = value;
    // Commands may make whole tags and sections.
    if (tag === '' && text.trimStart().startsWith(HOLE)) this.warnUnexpanded('line', text, line);
    this.macros.define(tag, number, value, owner === this.main);
  }

  /** Where the sources were unpacked, and the folders above: since rpm 4.20, each build has one of its own. */
  private buildFolders(line: number): string[] {
    const [top, own, inner] = ['%{?_builddir}', '%{?NAME}-%{?VERSION}-build', UNPACKED].map(
      (text) => this.lines.expand(text, line, true) ?? '',
    );
    return [`${top}/${own}/${inner}`, `${top}/${own}`, `${top}/${inner}`, top!];
  }

  private textOf(path: string, name: string, line: number): string {
    try {
      return readRegularText(path);
    } catch (error) {
      const message = `cannot read ${name.replaceAll(HOLE, '%(...)')} (${causeOf(error)}); name the build folder with -D '_builddir DIR'`;
      this.problem({ level: 'warning', line, message });
      return '';
    }
  }

  /** The expanded lines of a file that `-f` names. They all count as the line that names it. */
  private linesOfFile(name: string, line: number): SpecLine[] {
    const folders = [...this.buildFolders(line), ...this.settings.folders];
    const path = name.startsWith('/') ? name : (folders.map((base) => `${base}/${name}`).find(stat) ?? name);
    return this.textOf(path, name, line)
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
        if (UNEXPANDED.test(word) || word.includes(HOLE)) this.warnUnexpanded('path', word, next.line);
        else {
          this.error(next.line, `the path ${quoted(word)} must begin with /`);
        }
      }
    };
    for (const list of options.get('f') ?? []) {
      this.linesOfFile(list, line).forEach(handle(new FileListReader()));
    }
    return handle(new FileListReader());
  }

  private openPolicies(words: string[], line: number): typeof this.handle {
    const wrong = words.find((word) => /^-(?!n)/.test(word));
    if (wrong || words.filter((word) => word !== '-n').length > 1 || words.at(-1) === '-n') {
      return void this.error(line, `expected %sepolicy [-n] [NAME], found ${quoted(words.join(' '))}`);
    }
    const owner = this.packageNamed(this.header(words).name, line);
    return (
      owner &&
      ((next) => {
        try {
          const policy = readModule(next.text);
          if (!policy) return;
          this.warnUnexpanded('policy', [policy.name, ...policy.types].join(' '), next.line);
          (owner.policies ??= []).push(policy);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          this.error(next.line, error.message);
        }
      })
    );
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
  settings: ReadSettings,
): Promise<Spec & BuildInstructions> {
  for (const [name, body] of Object.entries({
    _docdir: '%{_defaultdocdir}',
    _licensedir: '%{_defaultlicensedir}',
  })) {
    if (!engine.table.get(name)) engine.define(`${name} ${body}`);
  }
  for (const name of ['_specfile', '__file_name']) engine.set(name, resolve(path));
  return engine.withLua(() => {
    const reader = new SpecReader(engine, settings);
    reader.lines.read(text, path);
    reader.readBuildSystem(path);
    const last = text.trimEnd().split('\n').length;
    if (!settings.isForBuild) reader.readParts(last);
    const [unpacked = '', sources = ''] = [UNPACKED, '%{?_sourcedir}'].map((macros) =>
      reader.lines.expand(macros, last, true),
    );
    reader.spec.folders = { unpacked, sources };
    if (!reader.spec.packages[0]!.name) {
      reader.error(1, 'the Name tag is missing');
    }
    return reader.spec;
  });
}
