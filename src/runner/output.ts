import type { CommandDetails, Details, Output, PathDetails } from '../method.js';
import { quoted } from '../model/errors.js';
import type { Module, Need, Observation, Provider } from '../model/observation.js';
import { DEPENDENCY_TYPES, type DependencyType, NEED_LEVELS, type SkipReason } from '../model/report.js';
import { detached } from '../model/text.js';

type At = { line?: number; ifRun?: boolean };

/** What the outputs of one method share. */
export class Recorder {
  private readonly strings = new Map<string, string>();

  constructor(
    readonly method: string,
    readonly emit: (observation: Observation) => void,
  ) {}

  about(file: string | null): FileOutput {
    return new FileOutput(this, file);
  }

  /** The same few names come up in every file: one copy of each is kept. */
  intern(text: unknown): string {
    if (typeof text !== 'string') throw new TypeError(`a name must be a string, not ${typeof text}`);
    let copy = this.strings.get(text);
    if (copy === undefined) this.strings.set((copy = detached(text)), copy);
    return copy;
  }
}

export class FileOutput implements Output {
  constructor(
    readonly recorder: Recorder,
    private readonly file: string | null,
  ) {}

  capability(name: string, details: Details & { provider?: Provider | null } = {}): void {
    this.need({ kind: 'capability', name: this.recorder.intern(name), provider: details.provider }, details);
  }

  command(name: string, details: CommandDetails = {}): void {
    const probed = details.probed?.map((other) => this.recorder.intern(other));
    this.need(
      {
        kind: 'command',
        name: this.recorder.intern(name),
        interpreter: details.interpreter,
        probed,
        tentative: details.tentative,
      },
      details,
    );
  }

  path(path: string, details: PathDetails = {}): void {
    this.need(
      {
        kind: 'path',
        name: this.recorder.intern(path),
        unlessOwned: details.unlessOwned,
        ifKnown: details.ifKnown,
        interpreter: details.interpreter,
      },
      details,
    );
  }

  oneOf(commands: readonly string[], details: Details = {}): void {
    this.need({ kind: 'one-of', names: commands.map((name) => this.recorder.intern(name)) }, details);
  }

  module(modules: readonly Module[], details: Details & { tentative?: boolean } = {}): void {
    this.need({ kind: 'module', modules, tentative: details.tentative }, details);
  }

  skip(name: string, reason: SkipReason, details: Details = {}): void {
    this.need({ kind: 'skip', command: this.recorder.intern(name), reason }, details);
  }

  note(message: string, { line }: At = {}): void {
    this.recorder.emit({
      kind: 'note',
      method: this.recorder.method,
      file: this.file,
      line,
      message: `${message}`,
    });
  }

  warn(message: string, details?: At): void {
    this.diagnose('warning', message, details);
  }

  error(message: string, details?: At): void {
    this.diagnose('error', message, details);
  }

  private diagnose(level: 'warning' | 'error', message: string, { line, ifRun }: At = {}): void {
    const { method, emit } = this.recorder;
    emit({
      kind: 'diagnostic',
      level,
      method,
      file: this.file,
      line,
      message: `${message}`,
      ...(ifRun && level === 'error' ? { ifRun } : {}),
    });
  }

  private typeOf({ type, weak, need }: Details): DependencyType {
    if (type === undefined) {
      return this.recorder.method.endsWith('.prov')
        ? 'provides'
        : weak || need === 'optional'
          ? 'recommends'
          : 'requires';
    }
    if (!DEPENDENCY_TYPES.includes(type)) throw new TypeError(`${quoted(`${type}`)} is no dependency type`);
    return type;
  }

  private need(subject: Partial<Observation>, details: Details): void {
    const need = subject as Need;
    need.type = this.typeOf(details);
    need.method = this.recorder.method;
    need.file = this.file;
    need.line = details.line;
    if (details.chain?.length) need.chain = details.chain.map((step) => this.recorder.intern(step));
    if (details.need !== undefined) {
      if (!NEED_LEVELS.includes(details.need)) throw new TypeError(`${quoted(`${details.need}`)} is no need`);
      need.need = details.need;
      if (details.needReason) need.needReason = this.recorder.intern(details.needReason);
    }
    if (details.doubt) need.doubt = details.doubt;
    if (details.reachedFrom) need.reachedFrom = details.reachedFrom;
    if (details.explanation) need.explanation = this.recorder.intern(details.explanation);
    this.recorder.emit(need as Observation);
  }
}
