/** The caller asked for something that cannot be done; nothing was analysed. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** A fault in the input that is being read. Whoever catches it adds the file's name. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

/** The input may be sound, and is beyond what reqprov reads. */
export class LimitError extends InputError {}

/** A parser's stack gives out on code that is nested very deep. In WebAssembly that shows as an access out of bounds. */
export function asLimit(error: unknown): LimitError | undefined {
  if (error instanceof LimitError) return error;
  const isOverflow = /^Maximum call stack|^memory access out of bounds/.test(messageOf(error));
  return isOverflow
    ? new LimitError('nested deeper than the limit of its parser, as in a long chain of else if')
    : undefined;
}

/** The machine's fault, and not the input's: a full disk, say. */
export function isMachineFault(error: unknown): boolean {
  return /^E(?:NOSPC|DQUOT|FBIG|IO|ROFS|NOMEM|[MN]FILE|ACCES|PERM)$/.test(
    (error as NodeJS.ErrnoException | undefined)?.code ?? '',
  );
}

/** A cache that does not read back. Whoever catches it builds the cache anew. */
export class DamagedStore extends Error {}

/** A fault after which a reader carried on. */
export interface Problem {
  line: number;
  message: string;
}

/** A fault of reqprov's own. Readers throw an InputError for all that is wrong with their input. */
function isInternal(error: unknown): boolean {
  return error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError;
}

export const INTERNAL_ERROR = 'internal error, which is a bug in reqprov';

/** As `messageOf`, but for what reqprov's own code has thrown. */
export function causeOf(error: unknown): string {
  return isInternal(error) ? `${INTERNAL_ERROR}: ${messageOf(error)}` : messageOf(error);
}

/** What anything thrown says, without a stack or the system call's own wording. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return /^E[A-Z]+: ([^,]+),/.exec(error.message)?.[1] ?? error.message;
}

/** Makes an error about a file of what its reader threw. */
export function reportError(
  out: { error(message: string, details: { line?: number; failed?: boolean; isLimit?: boolean }): void },
  error: unknown,
  describe = causeOf,
): void {
  const limit = asLimit(error);
  const line = error instanceof InputError ? error.line : undefined;
  out.error(limit?.message ?? describe(error), { line, failed: true, isLimit: !!limit });
}

/** A piece of input, short enough for a message. */
export function quoted(text: string): string {
  return `'${text.length > 100 ? `${text.slice(0, 100)}...` : text}'`;
}

export function unclosedHereDocument(delimiter: string): string {
  return `the here-document is never closed by ${quoted(delimiter)}, so all that follows is its text`;
}

/** A timer takes at most 2^31 milliseconds. */
export function checkTimeout(seconds: number): void {
  if (!(seconds > 0 && seconds <= 2e6)) throw new UsageError('--timeout takes a positive number of seconds');
}
