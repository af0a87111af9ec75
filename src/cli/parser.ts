/** Reads a command line by the commands' tables of options. */
import { parseArgs } from 'node:util';
import { UsageError } from '../model/errors.js';
import type { Command } from './command.js';
import type { Option, OptionTable, Values } from './option-types.js';

export type Request =
  | { kind: 'run'; command: Command; operands: string[]; args: Values<OptionTable> }
  | { kind: 'help'; command: Command | undefined }
  | { kind: 'version' };

type Token = NonNullable<ReturnType<typeof parseArgs>['tokens']>[number];
type OptionToken = Extract<Token, { kind: 'option' }>;

const BOOLEAN = /^(?:true|false)$/;

const takesValue = ({ kind }: Option): boolean => kind !== 'flag' && kind !== 'count';

function tokensOf(argv: readonly string[], table: OptionTable): Token[] {
  const options: NonNullable<NonNullable<Parameters<typeof parseArgs>[0]>['options']> = {};
  for (const [name, option] of Object.entries(table)) {
    options[name] = {
      type: takesValue(option) ? 'string' : 'boolean',
      ...(option.short ? { short: option.short } : {}),
    };
  }
  // `--j 2` is `-j 2`.
  const end = argv.includes('--') ? argv.indexOf('--') : Infinity;
  const args = argv.map((word, at) => (at < end ? word.replace(/^-(-\w)(?:=|$)/, '$1') : word));
  return parseArgs({ args, options, strict: false, tokens: true }).tokens;
}

function textOf({ rawName, value, inlineValue }: OptionToken, { choices }: Option): string {
  if (value === undefined || (!inlineValue && /^-\D/.test(value))) {
    throw new UsageError(`${rawName} needs a value`);
  }
  const text = inlineValue && !rawName.startsWith('--') ? value.replace(/^=/, '') : value;
  if (choices && !choices.includes(text)) {
    throw new UsageError(`${rawName} takes ${choices.join(', ')}, not '${text}'`);
  }
  return text;
}

function readArguments(
  tokens: Token[],
  table: OptionTable,
): { operands: string[]; args: Values<OptionTable> } {
  const args: Values<OptionTable> = {};
  const operands: string[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at]!;
    if (token.kind === 'positional') operands.push(token.value);
    if (token.kind !== 'option') continue;
    const name = Object.hasOwn(table, token.name) ? token.name : token.name.replace(/^no-/, '');
    const option = Object.hasOwn(table, name) ? table[name] : undefined;
    if (!option || (name !== token.name && option.kind !== 'flag')) {
      throw new UsageError(`there is no option ${token.rawName}`);
    }
    if (option.kind === 'count') args[name] = Number(args[name] ?? 0) + 1;
    else if (option.kind === 'list') {
      args[name] = [...((args[name] as string[] | undefined) ?? []), textOf(token, option)];
    } else if (option.kind === 'number') args[name] = Number(textOf(token, option));
    else if (option.kind === 'text') args[name] = textOf(token, option);
    else {
      const next = tokens[at + 1];
      const follows =
        token.value === undefined &&
        name === token.name &&
        next?.kind === 'positional' &&
        BOOLEAN.test(next.value);
      if (follows) at++;
      args[name] = name === token.name && (follows ? next.value : (token.value ?? 'true')) === 'true';
    }
  }
  return { operands, args };
}

function checkOperands({ name, operands: form }: Command, operands: readonly string[]): void {
  const words = form.split(' ').filter(Boolean);
  const missing = words.filter((word) => !word.startsWith('[')).slice(operands.length);
  if (missing.length > 0) throw new UsageError(`${name} needs ${missing.join(' and ')}`);
  if (operands.length > words.length && !form.includes('...')) {
    throw new UsageError(`${name} does not take the argument '${operands[words.length]}'`);
  }
}

export function parseCommandLine(argv: readonly string[], commands: readonly Command[]): Request {
  const named = (name: string | undefined): Command | undefined =>
    commands.find((command) => command.name === name);
  // Options may stand before the command, so it is found with those of all commands.
  const everyOption = (): OptionTable =>
    Object.assign({}, ...commands.map(({ options }) => options)) as OptionTable;
  const at = named(argv[0])
    ? 0
    : (tokensOf(argv, everyOption()).find(
        (token) => token.kind === 'positional' && !BOOLEAN.test(token.value),
      )?.index ?? argv.length);
  const command = named(argv[at]);
  const tokens = tokensOf(argv.toSpliced(at, 1), command?.options ?? {});
  const has = (...names: string[]): boolean =>
    tokens.some((token) => token.kind === 'option' && names.includes(token.name));
  if (argv[at] === 'help') return { kind: 'help', command: named(argv[at + 1]) };
  if (has('help', 'h')) return { kind: 'help', command };
  if (has('version')) return { kind: 'version' };
  try {
    if (!command) {
      throw new UsageError(at < argv.length ? `there is no command '${argv[at]}'` : 'a command is needed');
    }
    const { operands, args } = readArguments(tokens, command.options);
    checkOperands(command, operands);
    return { kind: 'run', command, operands, args };
  } catch (error) {
    throw new UsageError(
      `${(error as Error).message}; see 'reqprov ${command ? `${command.name} ` : ''}--help'`,
    );
  }
}
