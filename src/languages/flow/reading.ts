/** What the readers of Perl, Ruby, JavaScript and PHP have in common: the commands that a file runs, and its own calls. */
import type { Circumstance, Context, Details, InputFile, Output } from '../../method.js';
import { type EmbeddedCommand, wordsOfCommand } from '../../model/embedded-command.js';
import type { Problem } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { HOLE, detached, lineFinder } from '../../model/text.js';
import { Calls, type Flow, UNCALLED, UNSEEN } from './flow.js';
import { SETS_HANDLER, probedIn } from './signs.js';
import { type FlowState, type Grammar, LONGEST_TEXT, START, catching, walk, wayTo } from './walk.js';

export interface Seen {
  line: number;
  place: FlowState;
}

export const GIVES_UP = 'the code gives up when it is missing';
const DEFINES = /\b(?:def|sub|function|const|let|var)\s+(?:self\.|[&*]\s*)?$/;
const EXPLANATIONS: Partial<Record<Circumstance, string>> = {
  'other-system': 'it stands under a test of the operating system',
  caught: 'its failure is caught',
};

export class Reading {
  /** `isInferred` if a variable or a constant names the program. */
  readonly commands: (Seen & { command: EmbeddedCommand; isInferred?: boolean })[] = [];
  readonly calls: (Seen & { name: string })[] = [];
  /** Set if the file could not be parsed, or only in part. */
  problem: (Problem & Pick<Details, 'circumstances'>) | undefined;
  private readonly functions = new Calls();
  /** The calls that no line shows. */
  private readonly unseen: { name: string; line?: number; flow: Flow }[] = [];

  constructor(readonly file: InputFile) {}

  /** Of a file that is too large to be parsed, only the beginning. */
  text(): string {
    const text = this.file.textSync();
    if (text.length <= LIMITS.parsedSize) return text;
    const head = text.slice(0, text.lastIndexOf('\n', LIMITS.parsedSize) + 1);
    const message = `larger than the limit of ${LIMITS.parsedSize >> 20} MiB for a parser, so the rest is not read`;
    this.problem = { line: lineFinder(head)(head.length), message };
    return head;
  }

  /** Walks the file's tree. `byName` finds the language's ways to call a function whose name is computed. */
  protected walk<N>(
    root: N,
    grammar: Grammar<N>,
    source: string,
    byName: RegExp,
    visit: (node: N, place: FlowState) => void,
  ): void {
    const functions = new Map<string, { name: string; isMethod: boolean }>();
    walk(root, grammar, this.file.path, (node, place) => {
      const shape = grammar.shape(node);
      if (shape?.is === 'function') {
        functions.set(shape.name.toLowerCase().replace(/\W+$/, ''), {
          name: detached(shape.name),
          isMethod: !!place.inClass,
        });
      }
      visit(node, place);
    });
    if (functions.size === 0) return;
    // A function that is named anywhere, as in a table or an argument, may be called.
    const called = new Set(this.calls.map(({ name, line }) => `${line} ${name}`));
    const lineAt = lineFinder(source);
    for (const { 0: word, index } of source.matchAll(/(?<![$\w])[A-Za-z_]\w*/g)) {
      const name = functions.get(word.toLowerCase())?.name;
      if (name === undefined || called.has(`${lineAt(index)} ${name}`)) continue;
      const before = source.slice(Math.max(index - LONGEST_TEXT, 0), index).replace(/^[^]*\n/, '');
      if (DEFINES.test(before) || /^\s*(?:#|\/\/|\/?\*)/.test(before)) continue;
      this.unseen.push({
        name,
        line: lineAt(index),
        flow: SETS_HANDLER.test(before) ? START.flow.under('signal') : UNSEEN,
      });
    }
    // Nothing loads a script, so all that leads to its functions stands in it.
    const isClosed = this.file.kind === 'script' && !/\.p[lm]$/.test(this.file.path) && !byName.test(source);
    for (const { name, isMethod } of functions.values()) {
      this.unseen.push({ name, flow: isClosed && !isMethod ? UNCALLED : UNSEEN });
    }
  }

  /** One word is shell code, and several are a program with its arguments. */
  run(words: readonly string[], seen: Seen, isCode = words.length === 1): void {
    const first = words[0]?.trimStart();
    if (first && !first.startsWith(HOLE)) {
      this.commands.push({ ...seen, command: isCode ? { code: words.join(' ') } : { argv: [...words] } });
    }
  }

  /** The details of a use, for which a handler of this error may stand in. */
  detailsOf({ line, place }: Seen, error: RegExp, isCommand = false): Details {
    return { line, ...this.functions.place(this.file.path, place.flow, wayTo(place, error, isCommand)) };
  }

  /** It is called after the other uses are reported. `error` is what a missing program raises.
   * A handler for `loadError` around a call is for what the function loads. */
  report(out: Output, context: Context, error: RegExp, loadError = error): void {
    const { file, commands, problem } = this;
    if (problem) out.warn(problem.message, problem);
    if (problem && !file.runBy) out.gap(problem.message, problem);
    const probes = commands.flatMap((seen) => {
      const name = probedIn(wordsOfCommand(seen.command).join(' '));
      return name ? { name, seen } : [];
    });
    const probed = probes.filter(({ seen }) => !seen.place.isVital).map(({ name }) => name);
    for (const { name, seen } of probes.filter(({ seen }) => seen.place.isVital)) {
      out.command(name, { ...this.detailsOf(seen, error), explanation: GIVES_UP });
    }
    for (const seen of commands) {
      const details = this.detailsOf(seen, error, true);
      const explanation = details.circumstances?.map((name) => EXPLANATIONS[name]).find(Boolean);
      out.shell(seen.command, { ...details, probed, explanation, cautious: seen.isInferred });
    }
    const seenCalls = this.calls.map(({ name, line, place }) => {
      return { name, line, flow: catching(place, loadError) ? place.flow.under('caught') : place.flow };
    });
    for (const { name, line, flow } of [...seenCalls, ...this.unseen]) {
      this.functions.add({ file: file.path, line, flow }, file.path, name);
    }
    this.functions.report(context);
  }
}
