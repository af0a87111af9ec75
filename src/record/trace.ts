/** Reads strace's output as a stream, and tells in order what each process did. */
import { createReadStream } from 'node:fs';
import { getOrCreate } from '../model/collections.js';
import { fromBytes } from '../model/text.js';

/** `State` is what is known of a process. Paths are absolute, and spelt as the process did. */
export interface TraceVisitor<State> {
  /** The state of a new process. A thread shares that of its process. */
  forked(parent: State): State;
  executed(state: State, path: string, args: string[], folder: string): State;
  opened(state: State, path: string): State;
}

interface Process<State> {
  state: State;
  folder: string;
}

const STRING = /"((?:[^"\\]|\\.)*)"/g;
/** The folder of a descriptor, and a path. */
const PLACE = /^\w+\((?:\w+(?:<([^>]*)>)?, )?"((?:[^"\\]|\\.)*)"/;
const NO_READING = /\bO_(?:WRONLY|CREAT|DIRECTORY|PATH|TMPFILE)\b/;
const ESCAPES: Record<string, string> = { f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

function decoded(text: string): string {
  if (!text.includes('\\')) return text;
  const bytes = text.replace(/\\(?:([0-7]{1,3})|(.))/g, (_, octal?: string, char = '') =>
    octal ? String.fromCharCode(parseInt(octal, 8)) : (ESCAPES[char as string] ?? (char as string)),
  );
  return fromBytes(Buffer.from(bytes, 'latin1'));
}

class Reader<State> {
  private readonly processes = new Map<string, Process<State>>();
  /** The first half of a call that another process has cut. */
  private readonly unfinished = new Map<string, string>();
  /** A child may appear before its parent's `clone` returns. */
  readonly early = new Map<string, string[]>();

  constructor(
    private readonly visitor: TraceVisitor<State>,
    private first: Process<State> | undefined,
  ) {}

  line(pid: string, text: string): void {
    if (this.first) this.processes.set(pid, this.first);
    this.first = undefined;
    const process = this.processes.get(pid);
    if (!process) getOrCreate(this.early, pid, () => []).push(text);
    else if (text.endsWith('...>')) this.unfinished.set(pid, text.slice(0, text.lastIndexOf(' <')));
    else if (text.startsWith('<...')) {
      this.call((this.unfinished.get(pid) ?? '') + text.slice(text.indexOf('>') + 1), process);
      this.unfinished.delete(pid);
    } else if (text.startsWith('+++')) {
      // A thread that has run execve takes the place of its process.
      const thread = /superseded by execve in pid (\d+)/.exec(text)?.[1];
      if (thread) this.call(`${this.unfinished.get(thread)}) = 0`, process);
      for (const one of [pid, thread ?? pid]) this.unfinished.delete(one);
      this.processes.delete(thread ?? pid);
    } else this.call(text, process);
  }

  private call(text: string, process: Process<State>): void {
    const result = /^\d+/.exec(
      text.slice(text.lastIndexOf(' = ', text.endsWith('>') ? text.lastIndexOf('<') : undefined) + 3),
    )?.[0];
    if (result === undefined) return;
    if (/^(?:clone|v?fork)/.test(text)) {
      const child = text.includes('CLONE_THREAD')
        ? process
        : { ...process, state: this.visitor.forked(process.state) };
      const lines = this.early.get(result) ?? [];
      this.early.delete(result);
      this.processes.set(result, child);
      return lines.forEach((line) => this.line(result, line));
    }
    if (text.startsWith('fchdir')) {
      process.folder = decoded(/<(.*)>/.exec(text)?.[1] ?? '/proc');
      return;
    }
    const [start, base, given] = PLACE.exec(text) ?? [];
    if (given === undefined) return;
    const [name, rest] = [decoded(given), text.slice(start!.length)];
    const folder = base === undefined ? process.folder : decoded(base);
    const path = name.startsWith('/') ? name : name === '' ? folder : `${folder}/${name}`;
    if (text.startsWith('chdir')) process.folder = path;
    else if (text.startsWith('exec')) {
      const args = Array.from(rest.matchAll(STRING), ([, arg]) => decoded(arg!));
      process.state = this.visitor.executed(process.state, path, args.slice(1), process.folder);
    } else if (!NO_READING.test(rest.slice(0, rest.indexOf(')')))) {
      process.state = this.visitor.opened(process.state, path);
    }
  }
}

/** Resolves to the number of processes whose parent the trace does not show. */
export async function readTrace<State>(
  path: string,
  state: State,
  visitor: TraceVisitor<State>,
): Promise<number> {
  const reader = new Reader(visitor, { state, folder: process.cwd() });
  let rest = '';
  for await (const chunk of createReadStream(path, 'latin1')) {
    const lines = (rest + (chunk as string)).split('\n');
    rest = lines.pop()!;
    for (const line of lines) {
      const gap = line.indexOf(' ');
      reader.line(line.slice(0, gap), line.slice(gap).trimStart());
    }
  }
  return reader.early.size;
}
