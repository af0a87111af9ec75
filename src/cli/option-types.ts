/** Options as yargs defines them, with the types of their values. */
import type { Options } from 'yargs';

export interface Option<Value = unknown> extends Options {
  /** Makes the value of all the words that were given for it. */
  read?(words: string[]): Value;
  /** What Tab offers, where there are no fixed choices. */
  completions?(current: string, args: Values<OptionTable>): string[] | Promise<string[]>;
  isRepeatable?: boolean;
}

export type OptionTable = Record<string, Option>;

export type Values<Table extends OptionTable> = {
  [Name in keyof Table]?: Table[Name] extends Option<infer Value> ? Value : never;
};

/** An option without a description is kept out of --help and completion. */
function kindOf<Value>(kind: Option<Value>): (description?: string, more?: Option<Value>) => Option<Value> {
  return (description, more) => ({ ...kind, description, hidden: description === undefined, ...more });
}

// All values are parsed as strings: yargs's arrays lose their quotes, and its numbers add up in `-j 2 -j 1`.
const WITH_VALUE = { string: true, nargs: 1 };

export const flag = kindOf<boolean>({ boolean: true });
export const count = kindOf<number>({ count: true });
export const text = kindOf<string>({ ...WITH_VALUE, read: (words) => words.at(-1)! });
export const number = kindOf<number>({ ...WITH_VALUE, number: true, read: (words) => Number(words.at(-1)) });
export const list = kindOf<string[]>({ ...WITH_VALUE, isRepeatable: true, read: (words) => words });

/** The first choice is the default. */
export function choice<const Choice extends string>(
  description: string,
  choices: readonly Choice[],
): Option<Choice> {
  return text(description, { choices, defaultDescription: choices[0] }) as Option<Choice>;
}

/** Puts the options under a heading in --help. */
export function group<Table extends OptionTable>(title: string, table: Table): Table {
  for (const option of Object.values(table)) option.group = title;
  return table;
}

/** Shows these options first in --help, apart from the many that are seldom needed. */
export function foremost<Table extends OptionTable>(names: (keyof Table)[], table: Table): Table {
  const first = Object.fromEntries(names.map((name) => [name, { ...table[name], group: 'Most used:' }]));
  return { ...first, ...table, ...first };
}
