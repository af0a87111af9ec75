/** What the readers of Ruby, JavaScript and PHP have in common: the commands that a file runs, and its own calls. */
import type { Context, Details, InputFile, Output } from '../../method.js';
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import type { Problem } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { HOLE } from '../../model/text.js';
import { Calls, Flow } from './flow.js';
import { type FlowState, wayTo } from './walk.js';

export interface Seen {
  line: number;
  place: FlowState;
}

const PROBE = /^\s*(?:which|type|hash|command\s+-v)\s+([\w./+-]+)/;

export class Reading {
  readonly commands: (Seen & { command: EmbeddedCommand })[] = [];
  readonly calls: (Seen & { name: string })[] = [];
  /** Set if the file could not be parsed, or only in part. */
  problem: Problem | undefined;
  private readonly functions = new Calls();

  constructor(readonly file: InputFile) {}

  /** Undefined for a file that is too large to be parsed. */
  text(): string | undefined {
    if (this.file.size <= LIMITS.parsedSize) return this.file.textSync();
    this.problem = {
      line: 1,
      message: `larger than the limit of ${LIMITS.parsedSize >> 20} MiB for a parser, so it is not read`,
    };
    return undefined;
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
    if (problem) out.warn(problem.message, { line: problem.line });
    const probed = commands.flatMap(
      ({ command }) => PROBE.exec('code' in command ? command.code : command.argv.join(' '))?.[1] ?? [],
    );
    for (const seen of commands) out.shell(seen.command, { ...this.detailsOf(seen, error, true), probed });
    for (const { name, line, place } of this.calls) {
      const isCaught = place.catches.some((names) => loadError.test(names));
      const flow = isCaught ? new Flow(place.flow).add('caught') : place.flow;
      this.functions.add({ file: file.path, line, flow }, file.path, name);
    }
    this.functions.report(context);
  }
}
