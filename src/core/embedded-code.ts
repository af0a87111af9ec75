/** Code that a file hands to an interpreter, as `perl -e` takes it, is read by the methods for that interpreter's scripts. */
import { writeFileSync } from 'node:fs';
import { PLAINLY, along } from '../model/facts.js';
import type { Observed } from '../model/observation.js';
import { baseName } from '../model/paths.js';
import type { Method } from './job.js';
import { runOnWorkspace } from './run-methods.js';
import type { Workspace } from './workspace.js';
import { relocated, takesText, withFolderFor } from './texts.js';

type Code = Extract<Observed, { kind: 'code' }>;

/** What holds for the line that starts the interpreter holds for all of its code. */
function placed(seen: Observed, path: string, origin: Code): Observed[] {
  // The text may have holes where the script puts values in, so a fault in it proves nothing.
  if (['role', 'diagnostic', 'note', 'code', 'comment', 'search-path'].includes(seen.kind)) return [];
  const { file, scriptlet, chain = [], facts } = origin;
  const place = { file, ...(scriptlet && { scriptlet, package: origin.package }) };
  const moved = relocated(seen, (step) =>
    step.file === path ? { ...place, line: origin.line && origin.line + (step.line ?? 1) - 1 } : {},
  ) as Code;
  const own = moved.facts?.ways ?? PLAINLY;
  const ways = (facts?.ways ?? PLAINLY).flatMap((way) => own.map((inner) => along(way, inner)));
  return [
    {
      ...moved,
      type: moved.type === 'requires' ? origin.type : moved.type,
      chain: [...chain, baseName(origin.interpreter), ...(moved.chain ?? [])],
      facts: {
        ...moved.facts,
        ways,
        isCautious: true,
        within: facts?.within,
        stated: facts?.stated ?? moved.facts?.stated,
      },
    },
  ];
}

/** The observations, and those of the code that they name. */
export async function withEmbeddedCode(
  observations: Observed[],
  workspace: Workspace,
  active: readonly Method[],
): Promise<Observed[]> {
  const pieces = observations.filter((seen) => seen.kind === 'code');
  if (pieces.length === 0) return observations;
  const origins = new Map(pieces.map((piece, i) => [`/sbin/.code-${i}`, piece]));
  const methods = active.filter((method) => method.set === 'req' && takesText(method));
  const observe = (folder?: string): Promise<Observed[]> => {
    const only = Array.from(origins, ([path, { text, interpreter }]) => {
      const diskPath = folder ? `${folder}/${baseName(path)}` : path;
      if (folder) writeFileSync(diskPath, text);
      const facts = { path, diskPath, kind: 'script', executable: true, linkTarget: undefined } as const;
      return workspace.add(
        { ...facts, size: Buffer.byteLength(text), interpreter: baseName(interpreter), runBy: interpreter },
        text,
      );
    });
    return runOnWorkspace(workspace, methods, { only });
  };
  const inner = await withFolderFor(methods, observe);
  for (const path of origins.keys()) workspace.files.delete(path);
  return observations.concat(
    inner.flatMap((seen) =>
      origins.has(seen.file!) ? placed(seen, seen.file!, origins.get(seen.file!)!) : [],
    ),
  );
}
