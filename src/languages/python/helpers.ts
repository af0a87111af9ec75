/** Commands whose program a helper function is given, or another file names. They are settled when all files are read. */
import type { EmbeddedCommand, Way } from '../../method.js';
import { getOrCreate } from '../../model/collections.js';
import { wordsOfCommand } from '../../model/embedded-command.js';
import { along } from '../../model/facts.js';
import { HOLE } from '../../model/text.js';
import type { Flow } from '../flow/flow.js';
import { LATER, type Value, wordsOf } from './values.js';

export interface Site {
  file: string;
  line: number;
  flow: Flow;
  way: Way;
  probed: readonly string[];
}

/** A function or a constant: its file, and its name there. */
export type Home = readonly [file: string, name: string];

interface Template {
  command: EmbeddedCommand;
  way: Way;
}

/** A helper may call a helper. */
const MAX_DEPTH = 3;
const MAX_TEMPLATES = 4;

/** Puts values in for what was left for later. */
export function filled(command: EmbeddedCommand, valueOf: (name: string) => Value): EmbeddedCommand {
  const text = (word: string): string =>
    word.replace(LATER, (_, name: string) => wordsOf(valueOf(name)).join(' '));
  if ('code' in command) return { code: text(command.code) };
  const whole = (word: string): Value | undefined =>
    /^\uf8f4[^\uf8f5]*\uf8f5$/.test(word) ? valueOf(word.slice(1, -1)) : undefined;
  const argv = command.argv.flatMap((word) => wordsOf(whole(word) ?? text(word)));
  // A helper that takes a line splits it, or hands it to the shell.
  return command.argv.length === 1 && argv.length === 1 && argv[0]!.includes(' ')
    ? { code: argv[0]! }
    : { argv };
}

/** What stands for the program, if that is left for later. */
export function pendingIn(command: EmbeddedCommand): string | undefined {
  return /^\s*(?:(?:sudo|env|nice) )?\uf8f4([^\uf8f5]*)\uf8f5(?:\s|$)/.exec(
    wordsOfCommand(command).join(' '),
  )?.[1];
}

export class Helpers {
  readonly constants = new Map<string, ReadonlyMap<string, Value>>();
  /** The files from which each imports `*`. */
  readonly stars = new Map<string, string[]>();
  private readonly templates = new Map<string, Template[]>();
  private readonly commands: (Site & { command: EmbeddedCommand; constant: Home | undefined })[] = [];
  private calls: (Site & { callee: Home; args: ReadonlyMap<string, Value> })[] = [];

  /** The program of the command is a parameter, or else the constant. */
  addCommand(site: Site, command: EmbeddedCommand, constant?: Home): void {
    if (!/^\d/.test(pendingIn(command) ?? '')) return void this.commands.push({ ...site, command, constant });
    const known = getOrCreate(this.templates, `${site.file}\0${site.flow.within}`, () => []);
    if (known.length < MAX_TEMPLATES) known.push({ command, way: site.way });
  }

  addCall(site: Site, callee: Home, args: ReadonlyMap<string, Value>): void {
    this.calls.push({ ...site, callee, args });
  }

  /** Each with holes for what is still not known. */
  settle(): (Site & { command: EmbeddedCommand })[] {
    for (let depth = 0; depth < MAX_DEPTH; depth++) {
      const { calls } = this;
      this.calls = [];
      for (const call of calls) {
        const templates = this.templates.get(call.callee.join('\0'));
        if (!templates) this.calls.push(call);
        for (const { command, way } of [...(templates ?? [])]) {
          this.addCommand(
            { ...call, way: along(call.way, way) },
            filled(command, (name) => argumentFor(name, call.args)),
          );
        }
      }
    }
    return this.commands.map(({ command, constant, ...site }) => {
      const value =
        constant &&
        [constant[0], ...(this.stars.get(constant[0]) ?? [])]
          .map((file) => this.constants.get(file)?.get(constant[1]))
          .find(Boolean);
      return { ...site, command: filled(command, (name) => (name === pendingIn(command) && value) || HOLE) };
    });
  }
}

/** `parameter` is its position and its name. One with a star takes all the rest. */
function argumentFor(parameter: string, args: ReadonlyMap<string, Value>): Value {
  const [position = '', name = ''] = parameter.split(' ');
  if (!name.startsWith('*')) return args.get(position) ?? args.get(name) ?? HOLE;
  return [...args].filter(([key]) => Number(key) >= Number(position)).flatMap(([, value]) => wordsOf(value));
}
