/** sysusers.d(5), and the capabilities that rpm 4.19 and later make of it. */
import { type Problem, quoted } from '../model/errors.js';

export interface Sysusers {
  provides: { name: string; line: number }[];
  requires: { name: string; line: number }[];
  problems: Problem[];
}

const ACCOUNT = /^[A-Za-z_][\w.-]*\$?$/;

/** rpm creates the account from the version, which is the line in base64. NULs take the place of its padding. */
function encoded(fields: readonly string[]): string {
  const line = Buffer.from(fields.join(' '));
  return Buffer.concat([line, Buffer.alloc((3 - (line.length % 3)) % 3)]).toString('base64');
}

export function parseSysusers(text: string): Sysusers {
  const result: Sysusers = { provides: [], requires: [], problems: [] };
  text.split('\n').forEach((raw, index) => {
    const line = index + 1;
    const fields = raw.trim().split(/\s+/);
    const [type = '', name = '', group = ''] = fields;
    const add = (list: Sysusers['provides'], ...names: string[]): void =>
      void list.push(...names.map((one) => ({ name: one, line })));
    if (type === '' || type.startsWith('#') || type === 'r') return;
    if (!/^(?:u!?|g|m)$/.test(type) || !ACCOUNT.test(name) || (type === 'm' && !ACCOUNT.test(group))) {
      result.problems.push({
        line,
        message: `expected u, g, m or r and a name, found ${quoted(raw.trim())}`,
      });
    } else if (type === 'g') add(result.provides, `group(${name}) = ${encoded(fields)}`);
    else if (type !== 'm') add(result.provides, `user(${name}) = ${encoded(fields)}`, `group(${name})`);
    else {
      add(result.provides, `groupmember(${name}/${group}) = ${encoded(fields)}`);
      add(result.requires, `user(${name})`, `group(${group})`);
    }
  });
  return result;
}
