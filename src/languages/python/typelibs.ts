/** The namespaces of GObject introspection that a Python file asks for. */
import type { InputFile, Way } from '../../method.js';
import { along } from '../../model/facts.js';
import { type Surroundings, catching, surroundingsOf } from './tree.js';
import { spelt, statementsOf } from './statements.js';

export interface Namespace extends Way {
  name: string;
  version?: string;
  line: number;
  within: string | undefined;
}

/** `require_version` raises a ValueError, and the import an ImportError. */
const MISSING = /\b(?:ValueError|ImportError|ModuleNotFoundError)\b/;
const PAIR = /"(\w+)"\s*[,:]\s*(?:"([\d.]+)")?/g;

function wayTo(around: Surroundings): Way {
  return along(around.flow.wayOfCode(), { circumstances: catching(around, MISSING) ? ['caught'] : [] });
}

/** `gi.require_foreign("cairo")` gives the name `_gi_cairo`. */
export function namespacesOf(file: InputFile): Namespace[] {
  const statements = statementsOf(file.textSync());
  return surroundingsOf(statements, file.path).flatMap((around, at) => {
    const statement = statements[at]!;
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
    return found.map((one) => ({ ...one, line, within: around.flow.within, ...wayTo(around) }));
  });
}
