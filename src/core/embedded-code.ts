/** Code that a file hands to an interpreter with an option such as `-e`. The methods for that interpreter's scripts read it. */
import { PLAINLY, along } from '../model/facts.js';
import type { Observation } from '../model/observation.js';
import { baseName } from '../model/paths.js';
import { ownNeed } from '../need/rules.js';
import { type Batch, relocated, textFile } from './batch.js';
import type { Workspace } from './workspace.js';

export type Code = Extract<Observation, { kind: 'code' }>;

/** What holds for the line that starts the interpreter holds for all of its code. */
function placed(seen: Observation, path: string, origin: Code): Observation[] {
  // The text may have holes where the script puts values in, so a fault in it proves nothing.
  if (['role', 'diagnostic', 'note', 'code', 'comment', 'search-path'].includes(seen.kind)) return [];
  const { file, scriptlet, chain = [], facts } = origin;
  const place = { file, ...(scriptlet && { scriptlet, package: origin.package }) };
  const moved = relocated(seen, (step) =>
    step.file === path ? { ...place, line: origin.line && origin.line + (step.line ?? 1) - 1 } : {},
  ) as Code;
  const own = moved.facts?.ways ?? PLAINLY;
  const ways = (facts?.ways ?? PLAINLY).flatMap((way) => own.map((inner) => along(way, inner)));
  // Code that copes without it does so whatever need its caller states, and the other way round.
  const said = [facts?.stated, moved.facts?.stated].filter((one) => one !== undefined);
  const stated =
    said.find(({ need }) => need === 'optional') ?? (ownNeed({ ways }) === 'optional' ? undefined : said[0]);
  return [
    {
      ...moved,
      type: moved.type ?? origin.type,
      chain: [...chain, baseName(origin.interpreter), ...(moved.chain ?? [])],
      facts: {
        ...moved.facts,
        ways,
        isCautious: true,
        isStock: undefined,
        within: facts?.within,
        stated,
      },
    },
  ];
}

/** The code may load the package's own modules, so the workspace's files stay in sight. */
export function codeBatch(pieces: readonly Code[], workspace: Workspace, folder?: string): Batch {
  const origins = new Map(pieces.map((piece, i) => [`/sbin/.code-${i}`, piece]));
  return {
    workspace,
    only: Array.from(origins, ([path, { text, interpreter }]) =>
      textFile({ path, interpreter: baseName(interpreter), runBy: interpreter }, text, folder),
    ),
    place: (observations) =>
      observations.flatMap((seen) =>
        origins.has(seen.file!) ? placed(seen, seen.file!, origins.get(seen.file!)!) : [],
      ),
  };
}
