/** Hands verdicts to the method's output. */
import { FUNCTION_LIST, type FunctionList, readFunctionList } from './function-list.js';
import type { CommandDetails, Context, Output } from '../../method.js';
import { getOrCreate } from '../../model/collections.js';
import { type Circumstance, under } from '../../model/facts.js';
import { COMMAND_FOLDERS, baseName, folderOf } from '../../model/paths.js';
import type { Operand } from './execution/uses.js';
import { CERTIFICATES } from '../../formats/certificates.js';
import { ZSH_BUILTINS } from './knowledge/programs.js';
import type { Verdict } from './verdicts/verdict.js';

interface ReportedFile {
  out: Output;
  isListed: boolean;
  folder: string;
  /** The modules that its one-liners have looked for. */
  probed: Set<string>;
  /** The list of the functions that the scripts of its folder may call. */
  functions: FunctionList['functions'] | undefined;
}

export class Reporter {
  /** The files with zsh code, each with the line from which it may be misread. */
  readonly zshFiles = new Map<string, number>();
  private readonly places = new Map<string, ReportedFile>();
  private readonly lists = new Map<string, ReportedFile['functions']>();

  constructor(private readonly context: Context) {}

  /** `entry` is the script that was being followed. `given` holds for all that it runs. */
  report(verdict: Verdict, entry: string, given: CommandDetails = {}): void {
    const { kind, name, site, weak, explanation, onlyIf } = verdict;
    const zshUpTo = this.zshFiles.get(site.file);
    if (zshUpTo !== undefined && (site.line >= zshUpTo || ZSH_BUILTINS.has(name))) return;
    const place = this.placeOf(site.file);
    // What a library needs is needed by the script, when nobody asked about the library itself.
    const isOwn = place.isListed || site.file === entry;
    const out = isOwn ? place.out : this.placeOf(entry).out;
    const chain = isOwn ? site.chain : [`${site.file}:${site.line}`, ...site.chain];
    const isConditional = onlyIf?.some(
      (other) =>
        ![other, ...COMMAND_FOLDERS.map((folder) => `${folder}/${other}`)].some((path) =>
          this.context.isListed(path),
        ),
    );
    const ways = weak
      ? under(verdict.ways, weak)
      : isConditional
        ? under(verdict.ways, 'if-present')
        : verdict.ways;
    // zsh also takes functions from files of their name.
    const isZsh = zshUpTo !== undefined;
    const details = {
      within: given.within,
      weak: given.weak,
      need: given.need,
      needReason: given.needReason,
      type: given.type,
      tentative: isZsh || given.tentative,
      cautious: isZsh || given.cautious,
      line: isOwn ? site.line : undefined,
      chain,
      explanation,
      probed: verdict.probed,
      ways,
    };
    if (kind === 'one-of') out.oneOf(verdict.names!, details);
    else if (kind === 'data') {
      this.reportOperand({ kind, text: name, line: site.line }, 'test', place, out, details);
    } else if (kind === 'unsourced') {
      out.load(name, {
        ...details,
        folders: [],
        cause: `It is a function of ${explanation}, which the script never reads`,
      });
    } else if (verdict.mayBeFunction && place.functions?.has(name)) {
      out.capability(`${place.folder}(${name})`, {
        ...details,
        chain: [name],
        explanation: `${FUNCTION_LIST} lists the function`,
      });
    } else if (kind === 'source' && name.includes('/')) {
      out.path(name, { ...details, explanation: explanation ?? 'it is sourced' });
    } else if (kind === 'command' || kind === 'source') out.command(name, details);
    else out.skip(name, kind, details);
    for (const operand of (kind === 'command' && verdict.operands) || []) {
      const inner = { ...details, line: isOwn ? operand.line : undefined };
      if (operand.kind !== 'script') this.reportOperand(operand, name, place, out, inner);
      else if (!onlyIf?.includes(operand.text) || this.context.isListed(operand.text)) {
        out.load(operand.text, { ...inner, manner: 'run' });
      }
    }
  }

  private reportOperand(
    { kind, text }: Operand,
    program: string,
    { probed }: ReportedFile,
    out: Output,
    details: CommandDetails,
  ): void {
    const { context } = this;
    const weakened = (circumstance: Circumstance): CommandDetails => ({
      ...details,
      ways: under(details.ways, circumstance),
    });
    const read = { tentative: true, cautious: true, chain: [...(details.chain ?? []), program] };
    if (kind === 'https') {
      out.module([CERTIFICATES], {
        ...weakened('outside-service'),
        ...read,
        explanation: 'it downloads with https',
      });
    } else if (kind === 'probe') {
      for (const name of text.match(/(?<=\b(?:import|from|use|require)\W+)[\w:]+/g) ?? []) probed.add(name);
      out.code(text, program, weakened('probed'));
    } else if (kind === 'code') {
      out.code(
        text,
        program,
        text.match(/[\w:]+/g)?.some((word) => probed.has(word)) ? weakened('probed-elsewhere') : details,
      );
    } else if (context.isListed(text)) {
      // A program that is named like a file's suffix runs it, as `qml` and `lua5.4` do.
      if (baseName(program).includes(/\.(\w{2,})$/.exec(text)?.[1] ?? '/')) out.link(text, details);
    } else if (context.host.glob(`${text}/*`).length === 0) {
      out.module([{ name: text, files: [baseName(text)], folders: [folderOf(text)] }], {
        ...details,
        ...read,
        explanation: 'the program reads it',
      });
    }
  }

  private placeOf(file: string): ReportedFile {
    const { context } = this;
    let place = this.places.get(file);
    if (place !== undefined) return place;
    const folder = file.slice(0, file.lastIndexOf('/'));
    const functions = getOrCreate(
      this.lists,
      `${folder}/${FUNCTION_LIST}`,
      (path) => (context.buildroot.open(path) ?? context.host.open(path))?.parse(readFunctionList)?.functions,
    );
    this.places.set(
      file,
      (place = {
        out: context.about(file),
        isListed: context.isListed(file),
        folder,
        functions,
        probed: new Set(),
      }),
    );
    return place;
  }
}
