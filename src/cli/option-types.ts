/** The kinds of option, and the types of their values. */

export interface Option {
  kind: 'flag' | 'count' | 'text' | 'number' | 'list';
  /** Undefined keeps it out of --help and completion. */
  description: string | undefined;
  short?: string;
  choices?: readonly string[];
  group?: string;
}

export type OptionTable = Record<string, Option>;

type ValueOf<O extends Option> = {
  flag: boolean;
  count: number;
  number: number;
  list: string[];
  text: O extends { choices: readonly (infer Choice)[] } ? Choice : string;
}[O['kind']];

/** What was given. Of an option that is given twice and is no list, the last counts. */
export type Values<Table extends OptionTable> = { [Name in keyof Table]?: ValueOf<Table[Name]> };

function kindOf<Kind extends Option['kind']>(
  kind: Kind,
): (description?: string, short?: string) => Option & { kind: Kind } {
  return (description, short) => ({ kind, description, short });
}

export const flag = kindOf('flag');
export const count = kindOf('count');
export const text = kindOf('text');
export const number = kindOf('number');
export const list = kindOf('list');

export function choice<const Choices extends readonly string[]>(
  description: string,
  choices: Choices,
): Option & { kind: 'text'; choices: Choices } {
  return { kind: 'text', description, choices };
}

/** Puts the options under a heading in --help. */
export function group<Table extends OptionTable>(title: string, table: Table): Table {
  for (const option of Object.values(table)) option.group = title;
  return table;
}
