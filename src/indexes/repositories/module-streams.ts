/** modules.yaml, in which RHEL 8 and 9 offer several streams of a program. dnf sees only the default one. */
import { decompressFile } from '../../formats/compression/decompress.js';
import type { PackageRecord } from '../../model/package.js';

interface Document {
  document?: string;
  data?: { name?: string; module?: string; stream?: string; artifacts?: { rpms?: string[] } };
}

/** Returns what hides a package from dnf, if anything does. */
export async function readModuleStreams(
  path: string,
): Promise<(record: PackageRecord) => string | undefined> {
  const chunks: Buffer[] = [];
  for await (const chunk of decompressFile(path)) chunks.push(Buffer.from(chunk));
  const { loadAll, FAILSAFE_SCHEMA } = await import('js-yaml');
  // To any other schema, the stream 1.20 is the number 1.2.
  const all = loadAll(Buffer.concat(chunks).toString(), { schema: FAILSAFE_SCHEMA }) as (Document | null)[];
  const ofKind = (kind: string): NonNullable<Document['data']>[] =>
    all.flatMap((one) => (one?.document === kind && one.data) || []);
  const defaults = new Map(ofKind('modulemd-defaults').map(({ module, stream }) => [module, stream]));
  const [hidden, shown, masked] = [new Map<string, string>(), new Set<string>(), new Map<string, string>()];
  for (const { name, stream, artifacts } of ofKind('modulemd')) {
    for (const rpm of artifacts?.rpms?.filter((one) => !one.endsWith('.src')) ?? []) {
      if (defaults.get(name) !== stream) {
        hidden.set(rpm, `the stream ${name}:${stream}, which is not the default`);
      } else {
        shown.add(rpm);
        masked.set(rpm.replace(/-\d+:.*/, ''), `a repository in which the stream ${name}:${stream} masks it`);
      }
    }
  }
  return ({ name, version, architecture }) => {
    const rpm = `${name}-${version.includes(':') ? '' : '0:'}${version}.${architecture}`;
    return shown.has(rpm) ? undefined : (hidden.get(rpm) ?? masked.get(name));
  };
}
