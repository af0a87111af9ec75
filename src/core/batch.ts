/** Methods get their input in batches: the files, then the scriptlets, then the code that either hands to an interpreter. */
import { writeFileSync } from 'node:fs';
import type { Step } from '../model/facts.js';
import type { Observation } from '../model/observation.js';
import { baseName } from '../model/paths.js';
import type { Evidence } from '../model/report.js';
import { ClassifiedFile, type FileFacts } from './file.js';
import type { Job, Method } from './job.js';

export interface Batch extends Pick<Job, 'workspace' | 'only' | 'groupOf'> {
  offers?(method: Method, path: string): boolean;
  /** Moves what was seen in a text to the file and line where that text stands. */
  place?(observations: Observation[]): Observation[];
}

/** A text as a script for the methods. With a `folder`, it is also written there, for plug-ins that need a real file. */
export function textFile(
  facts: Pick<FileFacts, 'path' | 'interpreter' | 'scriptlet' | 'runBy'>,
  text: string,
  folder?: string,
): ClassifiedFile {
  const diskPath = folder ? `${folder}/${baseName(facts.path)}` : facts.path;
  if (folder) writeFileSync(diskPath, text);
  const size = Buffer.byteLength(text);
  return new ClassifiedFile(
    { ...facts, diskPath, size, kind: 'script', executable: true, linkTarget: undefined },
    text,
  );
}

/** rpm's own generators see only files, and a text has no #! line. */
export function takesText({ name, origin }: Method): boolean {
  return name !== 'shebang' && !origin.endsWith('.attr');
}

/** The same observation, with each of its lines moved to the place that `placeOf` gives. */
export function relocated<T extends Observation>(
  observation: T,
  placeOf: (step: Step) => Partial<Evidence>,
): T {
  const facts = 'facts' in observation ? observation.facts : undefined;
  const ways = facts?.ways?.map((way) => ({
    ...way,
    steps: way.steps?.map((step) => {
      const { file, line } = { ...step, ...placeOf(step) };
      return { file: file!, line };
    }),
  }));
  const place = placeOf({ file: observation.file!, line: observation.line });
  return { ...observation, ...place, ...(ways && { facts: { ...facts, ways } }) };
}
