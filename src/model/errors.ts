/** The caller asked for something that cannot be done; nothing was analysed. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** A fault in the input that is being read. Whoever catches it adds the file's name. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

/** A fault after which a reader carried on. */
export interface Problem {
  line: number;
  message: string;
}

/** The cause of anything thrown, without a stack or the system call's own wording. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return /^E[A-Z]+: ([^,]+),/.exec(error.message)?.[1] ?? error.message;
}

/** Makes an error about a file of what its reader threw. */
export function reportError(
  out: { error(message: string, details: { line?: number }): void },
  error: unknown,
): void {
  out.error(causeOf(error), { line: error instanceof InputError ? error.line : undefined });
}

/** A piece of input, short enough for a message. */
export function quoted(text: string): string {
  return `'${text.length > 100 ? `${text.slice(0, 100)}...` : text}'`;
}
