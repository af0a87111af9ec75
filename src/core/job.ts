import type { Distribution } from '../model/distribution.js';
import type { Observation } from '../model/observation.js';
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

/** `req` for `shell.req`. */
export function setOf(id: string): string {
  return id.slice(id.indexOf('.') + 1);
}

/** @internal One method's run. */
export interface Job {
  /** The files on offer, sorted. The method picks its own. */
  files: readonly ClassifiedFile[];
  /** Those of them that are to be read, if the others are only there to be found. */
  only?: readonly ClassifiedFile[];
  workspace: Workspace;
  emit(observation: Observation): void;
  /** The distribution that the package is for. */
  target: Distribution | undefined;
  /** Says that the method has read `target`, so that its results hold for that distribution alone. */
  usedTarget(): void;
  /** The subpackage of a file, for methods that cannot say which file a result is about. */
  groupOf?(path: string): unknown;
  /** Announces the files that the method picked. */
  begin(files: readonly { path: string; kind: string }[]): void;
  /** Says that some of them are done. It returns a promise when it is time to let other work run. */
  advance(count: number): Promise<void> | undefined;
}
