/** The file of `--config`: a JSON object of long options. */
import { UsageError, causeOf, quoted } from '../model/errors.js';
import { suggestion } from '../model/suggestion.js';
import { readUserText } from '../system/files.js';
import type { Command } from './command.js';
import type { Option } from './option-types.js';

const isText = (value: unknown): boolean => typeof value === 'string';

/** What the option takes, if the value is something else. */
function faultOf(value: unknown, { boolean, count, number, choices, isRepeatable }: Option): string | false {
  if (boolean) return typeof value !== 'boolean' && 'true or false';
  if (count) return !Number.isInteger(value) && typeof value !== 'boolean' && 'a whole number';
  if (number) return typeof value !== 'number' && 'a number';
  if (choices) return !choices.includes(value as string) && `one of ${choices.join(', ')}`;
  if (isRepeatable) return ![value].flat().every(isText) && 'a string or a list of strings';
  return !isText(value) && 'a string';
}

function parse(path: string): object {
  let settings: unknown;
  try {
    settings = JSON.parse(readUserText(path, 'the configuration'));
  } catch (error) {
    throw error instanceof SyntaxError ? new UsageError(`${path}: not JSON: ${causeOf(error)}`) : error;
  }
  if (typeof settings === 'object' && settings !== null && !Array.isArray(settings)) return settings;
  throw new UsageError(`${path}: expected an object of options, such as { "index": ["apt"] }`);
}

export function readConfig(path: string, { name, options }: Command): Record<string, unknown> {
  const settings: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(parse(path))) {
    const isNegated = key.startsWith('no-') && options[key.slice(3)]?.boolean;
    const long = isNegated ? key.slice(3) : key;
    if (!Object.hasOwn(options, long)) {
      const advice = suggestion(key.replace(/^--/, ''), Object.keys(options));
      throw new UsageError(`${path}: ${name} has no option ${quoted(key)}${advice}`);
    }
    const fault = faultOf(value, options[long]!);
    if (fault) throw new UsageError(`${path}: ${quoted(key)} takes ${fault}, not ${JSON.stringify(value)}`);
    if (Array.isArray(value) && value.length === 0) continue;
    settings[long] = isNegated ? !value : options[long]!.number ? String(value) : value;
  }
  return settings;
}
