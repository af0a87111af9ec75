import type * as Api from '../method.js';
import { quoted } from '../model/errors.js';
import type { EmbeddedCommand } from '../model/embedded-command.js';
import { PLAINLY, ROLES, type Role, type RoleDetails, type Way, along } from '../model/facts.js';
import type { Module, Observation, Provider, UseObservation } from '../model/observation.js';
import { DEPENDENCY_TYPES, NEED_LEVELS, type SkipReason } from '../model/report.js';
import { detached } from '../model/text.js';
import type { Facts } from '../model/use.js';
import { isCircumstance, ruleOfWays } from '../need/rules.js';

type At = { line?: number; ifRun?: boolean; failed?: boolean; isLimit?: boolean };

/** Shared, as a buildroot may have a million such uses. */
const STOCK: Facts = { isStock: true };

function checkCircumstances({ circumstances }: Way): void {
  circumstances?.forEach((name) => {
    if (!isCircumstance(name)) {
      throw new TypeError(`${quoted(`${name}`)} is no circumstance; see 'reqprov explain'`);
    }
  });
}

/** What the outputs of one method share. */
export class Recorder {
  /** The shell code that waits for the analysis, which is loaded only when there is any. */
  readonly code: { command: EmbeddedCommand; file: string; details: Api.ShellDetails }[] = [];
  private readonly strings = new Map<string, string>();

  constructor(
    readonly method: string,
    readonly emit: (observation: Observation) => void,
    readonly settings: { cautious?: boolean; stock?: boolean; followsLoads?: boolean } = {},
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

export class FileOutput implements Api.Output {
  constructor(
    readonly recorder: Recorder,
    private readonly file: string | null,
  ) {}

  capability(name: string, details: Api.Details & { provider?: Provider | null } = {}): void {
    this.record({ kind: 'capability', name: this.intern(name), provider: details.provider }, details);
  }

  command(name: string, details: Api.CommandDetails = {}): void {
    const { interpreter, tentative } = details;
    const probed = details.probed?.map((other) => this.intern(other));
    this.record({ kind: 'command', name: this.intern(name), interpreter, probed, tentative }, details);
  }

  path(path: string, details: Api.PathDetails = {}): void {
    const { unlessOwned, ifKnown, interpreter } = details;
    this.record({ kind: 'path', name: this.intern(path), unlessOwned, ifKnown, interpreter }, details);
  }

  oneOf(commands: readonly string[], details: Api.Details = {}): void {
    this.record({ kind: 'one-of', names: commands.map((name) => this.intern(name)) }, details);
  }

  module(modules: readonly Module[], details: Api.ModuleDetails = {}): void {
    const { tentative, since, cause } = details;
    const facts = since || cause ? { since, cause } : undefined;
    this.record({ kind: 'module', modules, tentative }, details, facts);
  }

  shell(command: EmbeddedCommand, details: Api.ShellDetails = {}): void {
    const words: unknown =
      'argv' in Object(command)
        ? (command as { argv: unknown }).argv
        : [(command as { code: unknown })?.code];
    if (!Array.isArray(words) || words.some((word) => typeof word !== 'string')) {
      throw new TypeError('shell() takes { code: TEXT } or { argv: [WORD...] }');
    }
    if (this.file === null) {
      throw new TypeError('shell() is about a file; after the last one, use context.about(path)');
    }
    this.recorder.code.push({ command, file: this.file, details });
  }

  code(text: string, interpreter: string, details: Api.Details = {}): void {
    this.record({ kind: 'code', text: detached(text), interpreter: this.intern(interpreter) }, details);
  }

  load(given: string, details: Api.LoadDetails = {}): void {
    const { capability, manner, own, folders, variable, copies, version, symbols, cause, madeFor, minimum } =
      details;
    const name = this.intern(given);
    const load = {
      name,
      manner,
      own,
      folders,
      variable,
      copies,
      version,
      symbols,
      cause,
      madeFor,
      minimum,
    };
    const isSearched = manner === 'linked' && this.recorder.settings.followsLoads;
    const facts = isSearched ? { load, isSearched } : { load };
    if (capability === undefined) return this.record({ kind: 'load', name }, details, facts);
    const provider = { file: name, folders: folders ?? [] };
    this.record({ kind: 'capability', name: this.intern(capability), provider }, details, facts);
  }

  searchPath(variable: string, folders: readonly string[]): void {
    this.emit({ kind: 'search-path', variable, folders: folders.map((folder) => this.intern(folder)) });
  }

  link(path: string, details: Api.Details & { part?: string } = {}): void {
    const part = details.part === undefined ? undefined : this.intern(details.part);
    this.record({ kind: 'link', to: this.intern(path), part }, details);
  }

  role(role: Role, { name, shippedAs }: RoleDetails = {}): void {
    if (!ROLES.includes(role)) {
      throw new TypeError(`${quoted(`${role}`)} is no role; the roles are ${ROLES.join(', ')}`);
    }
    this.emit({ kind: 'role', role, name, shippedAs });
  }

  skip(name: string, reason: SkipReason, details: Api.Details = {}): void {
    this.record({ kind: 'skip', command: this.intern(name), reason }, details);
  }

  gap(cause: string, details: Api.GapDetails = {}): void {
    this.record({ kind: 'gap', cause: this.intern(cause), isByNature: details.byNature }, details);
  }

  comment(text: string, { line }: At = {}): void {
    this.emit({ kind: 'comment', line, text: detached(text) });
  }

  note(message: string, { line }: At = {}): void {
    this.emit({ kind: 'note', line, message: `${message}` });
  }

  warn(message: string, { line }: At = {}): void {
    this.emit({ kind: 'diagnostic', level: 'warning', line, message: `${message}` });
  }

  error(message: string, { line, ifRun, failed, isLimit }: At = {}): void {
    const flags = { ...(failed && { failed }), ...(ifRun && { ifRun }), ...(isLimit && { limit: isLimit }) };
    this.emit({ kind: 'diagnostic', level: 'error', line, message: `${message}`, ...flags });
  }

  private emit(seen: Partial<Observation>): void {
    this.recorder.emit({ ...seen, method: this.recorder.method, file: this.file } as Observation);
  }

  private intern(text: unknown): string {
    return this.recorder.intern(text);
  }

  private factsOf(details: Api.Details): Facts | undefined {
    const { circumstances, branches, steps, within, type, weak } = details;
    const isPlain = !circumstances?.length && !steps?.length;
    const ways = isPlain
      ? details.ways
      : (details.ways ?? PLAINLY).map((way) => along({ circumstances, branches, steps }, way));
    if (ways !== PLAINLY) ways?.forEach(checkCircumstances);
    const isWeak = type === undefined ? weak : type === 'recommends' || type === 'suggests';
    const need =
      isWeak && (!ways?.length || ruleOfWays(ways)?.need !== 'optional') ? 'optional' : details.need;
    if (need !== undefined && !NEED_LEVELS.includes(need)) {
      throw new TypeError(`${quoted(`${need}`)} is no need`);
    }
    const isStock = details.stock ?? this.recorder.settings.stock;
    const facts: Facts = {};
    if (ways?.length && ways !== PLAINLY) facts.ways = ways;
    if (within !== undefined) facts.within = this.intern(within);
    const reason = details.need === need ? details.needReason : undefined;
    if (need) facts.stated = { need, needReason: reason ? this.intern(reason) : undefined };
    if (details.cautious || this.recorder.settings.cautious) facts.isCautious = true;
    if (facts.ways || facts.within !== undefined || need || facts.isCautious) {
      return isStock ? Object.assign(facts, STOCK) : facts;
    }
    return isStock ? STOCK : undefined;
  }

  private record(used: Partial<Observation>, details: Api.Details, more?: Facts): void {
    const { type, line, chain, explanation } = details;
    if (type !== undefined && !DEPENDENCY_TYPES.includes(type)) {
      throw new TypeError(`${quoted(`${type}`)} is no dependency type`);
    }
    const { method } = this.recorder;
    const facts = this.factsOf(details);
    const seen = used as UseObservation;
    seen.type = type ?? (method.endsWith('.prov') ? 'provides' : undefined);
    seen.method = method;
    seen.file = this.file;
    seen.line = line;
    if (chain?.length) seen.chain = chain.map((step) => this.intern(step));
    if (details.need) seen.need = details.need;
    if (details.need && details.needReason) seen.needReason = this.intern(details.needReason);
    // `more` is fresh. A copy by `...` would give each such object a shape of its own.
    if (facts || more) seen.facts = more ? Object.assign(more, facts) : facts;
    if (explanation) seen.explanation = this.intern(explanation);
    this.recorder.emit(seen as Observation);
  }
}
