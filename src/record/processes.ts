/** Whose doing each process of a test is: the package's, a dependency's, or the harness's. */
import { SHEBANG_SIZE, parseShebang } from '../formats/shebang.js';
import { sourceOfCached } from '../languages/conventions.js';
import { SHELLS, interpreterNamed } from '../languages/shell/knowledge/interpreters.js';
import { WRAPPERS } from '../languages/shell/knowledge/wrappers.js';
import { getOrCreate } from '../model/collections.js';
import { baseName } from '../model/paths.js';
import { detached } from '../model/text.js';
import { readRange, realPath, stat } from '../system/files.js';
import type { OwnFiles } from './own-files.js';
import { type TraceVisitor, readTrace } from './trace.js';

/** What the processes did that ran one program for one file of the package. Paths are spelt as they were used. */
export interface Activity {
  /** The installed path of the package's file. */
  file: string;
  /** The real path of what the kernel has loaded: that file, or its interpreter. */
  program: string;
  executed: Set<string>;
  opened: Set<string>;
  /** What an interpreter has opened before the script. */
  startUp: Set<string>;
}

export interface Observed {
  activities: Activity[];
  /** The installed paths of the package's programs that ran. */
  ran: Set<string>;
  /** The real paths of all that the harness has run or opened. */
  ofHarness: Set<string>;
  /** The number of processes that could not be followed. */
  lost: number;
}

type State =
  | { is: 'harness' }
  | { is: 'own'; activity: Activity }
  /** The interpreter has not yet opened `script`. */
  | { is: 'starting'; activity: Activity; script: string }
  /** What a wrapper or `sh -c` runs is its caller's doing. Of what it or a dependency reads, only the files that were `named` to it are. */
  | { is: 'wrapper' | 'dependency'; activity?: Activity; named: readonly string[] };

const NO_FILE = /^\/(?:proc|sys|dev|run)\//;
const KEPT_PATHS = 20_000;

function scriptAmong(name: string, args: readonly string[]): string | undefined {
  const interpreter = interpreterNamed(name);
  const at = args.findIndex((arg, i) => !/^[-+]/.test(arg) && !interpreter?.valued?.test(args[i - 1] ?? ''));
  const isCode = args
    .slice(0, at)
    .some((arg) => interpreter?.inert?.test(arg) || interpreter?.code?.test(arg));
  return interpreter && !isCode ? args[at] : undefined;
}

class Processes implements TraceVisitor<State> {
  readonly activities = new Map<string, Activity>();
  readonly ran = new Set<string>();
  readonly ofHarness = new Set<string>();
  private readonly realPaths = new Map<string, string | undefined>();

  constructor(private readonly own: OwnFiles) {}

  forked(parent: State): State {
    return parent.is === 'starting' ? { is: 'dependency', named: [] } : parent;
  }

  executed(state: State, path: string, args: string[], folder: string): State {
    const [real, name] = [this.realPath(path), baseName(path)];
    const absolute = (arg: string): string => (arg.startsWith('/') ? arg : `${folder}/${arg}`);
    const caller = state.is === 'own' || state.is === 'wrapper' ? state.activity : undefined;
    const file = real && this.own.installedPath(real);
    if (file) return this.start(file, real);
    // `env` and a version manager's shim lead to the real interpreter.
    if (state.is === 'starting') {
      return { ...state, activity: this.activity(state.activity.file, real ?? path) };
    }
    if (real) {
      (state.is === 'harness' ? this.ofHarness : caller?.executed)?.add(
        state.is === 'harness' ? real : detached(path),
      );
    }
    const given = scriptAmong(name, args);
    const script = given && this.realPath(absolute(given));
    const ownScript = script && this.own.installedPath(script);
    if (ownScript) return this.start(ownScript, script, real);
    if (state.is === 'harness') return state;
    const isWrapper = WRAPPERS.has(name) || (SHELLS.name.test(name) && given === undefined);
    const named = caller ? args.flatMap((arg) => arg.match(/\/[^\s'";|&<>]+/g) ?? []) : [];
    return { is: caller && isWrapper ? 'wrapper' : 'dependency', activity: caller, named };
  }

  opened(state: State, given: string): State {
    if (state.is === 'dependency' && state.named.length === 0) return state;
    const path = sourceOfCached(given);
    const real = this.realPath(path);
    if (!real) return state;
    const add = (set: Set<string> | undefined, one: string): unknown =>
      set?.has(one) === false && set.add(detached(one));
    if (state.is === 'harness') add(this.ofHarness, real);
    else if (state.is === 'own') add(state.activity.opened, path);
    else if (state.is !== 'starting') {
      add(state.named.includes(path) ? state.activity?.opened : undefined, path);
    } else if (real === state.script) return { is: 'own', activity: state.activity };
    else add(state.activity.startUp, path);
    return state;
  }

  private start(file: string, real: string, reader?: string): State {
    this.ran.add(file);
    const interpreter = reader ?? parseShebang(readRange(real, 0, SHEBANG_SIZE))?.interpreter;
    const activity = this.activity(file, (interpreter && this.realPath(interpreter)) ?? real);
    return interpreter ? { is: 'starting', activity, script: real } : { is: 'own', activity };
  }

  private activity(file: string, program: string): Activity {
    return getOrCreate(this.activities, `${file}\0${program}`, () => ({
      file,
      program,
      executed: new Set(),
      opened: new Set(),
      startUp: new Set(),
    }));
  }

  /** Undefined for what is no regular file, or did not outlive the run. */
  private realPath(path: string): string | undefined {
    if (this.realPaths.has(path)) return this.realPaths.get(path);
    if (this.realPaths.size > KEPT_PATHS) this.realPaths.clear();
    const real = !NO_FILE.test(path) && stat(path)?.isFile() ? realPath(path) : undefined;
    this.realPaths.set(detached(path), real);
    return real;
  }
}

export async function observeProcesses(trace: string, own: OwnFiles): Promise<Observed> {
  const processes = new Processes(own);
  const lost = await readTrace<State>(trace, { is: 'harness' }, processes);
  const { activities, ran, ofHarness } = processes;
  return { activities: [...activities.values()], ran, ofHarness, lost };
}
