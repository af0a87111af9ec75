/** The namespaces of GObject introspection that a Python file asks for. */
import type { InputFile, Way } from '../../method.js';
import { wayTo } from '../flow/walk.js';
import { handlerOf, placesOf } from './tree.js';
import { spelt, statementsOf } from './statements.js';

export interface Namespace extends Way {
  name: string;
  version?: string;
  line: number;
  within: string | undefined;
}

/** `require_version` raises a ValueError, and the import an ImportError. */
const MISSING = handlerOf('ValueError|ImportError|ModuleNotFoundError');
const GONE_IN_GTK_4 = /\bGtk\.main(?:_quit)?\b/;
const PAIR = /"(\w+)"\s*[,:]\s*(?:"([\d.]+)")?/g;

/** `gi.require_foreign("cairo")` gives the name `_gi_cairo`. */
export function namespacesOf(file: InputFile): Namespace[] {
  const statements = statementsOf(file.textSync());
  const placeOf = placesOf(statements, file.path);
  const isForGtk3 = statements.some(({ code }) => GONE_IN_GTK_4.test(code));
  return statements.flatMap((statement, at) => {
    const around = placeOf(at);
    const { code, line } = statement;
    if (around.isDead || !/gi\.repository|require_(?:version|foreign)/.test(code)) return [];
    const text = spelt(statement, code);
    const imported = /^from\s+gi\.repository\s+import\b(.*)|^(?:from|import)\s+gi\.repository\.(\w+)/s.exec(
      text,
    );
    const [, call, args = ''] = /\brequire_(versions?|foreign)\s*\((.*)/s.exec(text) ?? [];
    const found = imported
      ? (imported[1] ?? imported[2]!)
          .split(',')
          .flatMap((item) => /\w+/.exec(item)?.map((name) => ({ name })) ?? [])
      : call === 'foreign'
        ? Array.from(args.matchAll(/^"(\w+)"/g), ([, name]) => ({ name: `_gi_${name}` }))
        : Array.from(args.matchAll(PAIR), ([, name, version]) => ({ name: name!, version }));
    return found.map((one) => ({
      version: one.name === 'Gtk' && imported && isForGtk3 ? '3.0' : undefined,
      ...one,
      line,
      within: around.flow.within,
      ...wayTo(around, MISSING),
    }));
  });
}
