import type { Observed } from '../model/observation.js';
import type { Log } from '../model/report.js';
import type { ClassifiedFile } from './file.js';
import type { Workspace } from './workspace.js';

/** A method that was found and can be run. Its code is not loaded until it has files. */
export interface Method {
  /** Such as `shell`. */
  readonly name: string;
  /** Such as `req`. */
  readonly set: string;
  /** `built-in`, or the file that it comes from. */
  readonly origin: string;
  /** @internal The description of its attribute. */
  describeFiles?(): string | undefined;
  /** @internal */
  execute(job: Job): Promise<void>;
}

export function idOf({ name, set }: Pick<Method, 'name' | 'set'>): string {
  return `${name}.${set}`;
}

/** @internal One method's run. */
export interface Job {
  /** The files on offer, sorted. The method picks its own. */
  files: readonly ClassifiedFile[];
  /** Those of them that are to be read, if the others are only there to be found. */
  only?: readonly ClassifiedFile[];
  workspace: Workspace;
  emit(observation: Observed): void;
  log?: Log;
  /** Announces the files that the method picked. */
  begin(files: readonly { path: string; kind: string }[]): void;
  /** Says that some of them are done. It returns a promise when it is time to let other work run. */
  advance(count: number): Promise<void> | undefined;
}
