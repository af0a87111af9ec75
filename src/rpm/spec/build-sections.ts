/** The scripts that build a package, as the spec writes them or as its `BuildSystem:` does. */
import { getOrCreate } from '../../model/collections.js';
import type { SpecLine } from './lines.js';

export const BUILD_SECTIONS = [
  'prep',
  'conf',
  'generate_buildrequires',
  'build',
  'install',
  'check',
  'clean',
];

interface Parts {
  before: SpecLine[][];
  main: SpecLine[] | undefined;
  after: SpecLine[][];
  /** The values of its BuildOption tags. */
  options: string[];
}

export class BuildSections {
  /** The `BuildSystem:` tag. */
  system: SpecLine | undefined;
  private readonly sections = new Map<string, Parts>();

  /** Returns the list for the lines of `%NAME`, `%NAME -a` or `%NAME -p`. */
  open(name: string, flags: readonly string[]): SpecLine[] {
    const [parts, lines] = [this.partsOf(name), [] as SpecLine[]];
    if (flags.includes('-a')) parts.after.push(lines);
    else if (flags.includes('-p')) parts.before.unshift(lines);
    else return (parts.main ??= lines);
    return lines;
  }

  addOption(name: string, option: string): void {
    this.partsOf(name).options.push(option);
  }

  /** The spec text for the sections that the spec leaves to its build system. */
  declared(isParametric: (macro: string) => boolean): string {
    return BUILD_SECTIONS.flatMap((name) => {
      const { main, options } = this.partsOf(name);
      const macro = [this.system!.text, 'default']
        .map((system) => `buildsystem_${system}_${name}`)
        .find(isParametric);
      return macro && !main
        ? `%${name}\n%${[macro, ...(options.length > 0 ? ['--', ...options] : [])].join(' ')}\n`
        : [];
    }).join('');
  }

  linesOf(name: string): SpecLine[] {
    const { before, main = [], after } = this.partsOf(name);
    return [...before, main, ...after].flat();
  }

  /** Whether they may find commands that no package has installed. */
  changePath(): boolean {
    return BUILD_SECTIONS.some((name) => this.linesOf(name).some(({ text }) => /\bPATH\+?=/.test(text)));
  }

  private partsOf(name: string): Parts {
    return getOrCreate(this.sections, name, () => ({ before: [], main: undefined, after: [], options: [] }));
  }
}
