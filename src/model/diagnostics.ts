import type { Diagnostic, Place } from './report.js';

/** A warning that comes from no method. */
export function warning(message: string, file: string | null = null, line?: number): Diagnostic {
  return { level: 'warning', method: null, file, ...(line ? { line } : {}), message };
}

/** A warning about the line where a method saw something. */
export function warningAt(
  { method, file, line }: Pick<Diagnostic, keyof Place>,
  message: string,
): Diagnostic {
  return { ...warning(message, file, line), method };
}

/** An error that comes from no method, and that leaves some input unread. */
export function failure(message: string, file: string | null = null, line?: number): Diagnostic {
  return { ...warning(message, file, line), level: 'error', failed: true };
}

/** Collects what is wrong with a run's options, indexes and spec. Much of that shows only in use. */
export class Messages {
  readonly all: Diagnostic[] = [];

  readonly warn = (...args: Parameters<typeof warning>): void => void this.all.push(warning(...args));
  readonly fail = (...args: Parameters<typeof failure>): void => void this.all.push(failure(...args));
}
