/** rpm's `.attr` files, each run as a method. */
import { basename } from 'node:path';
import { causeOf } from '../../model/errors.js';
import { DEPENDENCY_TYPES, type DependencyType } from '../../model/report.js';
import { HOLE } from '../../model/text.js';
import { feed } from '../../core/executable-method.js';
import { type Generated, filesFitForLines, readGeneratorOutput } from '../../core/generator-output.js';
import type { Job, Method } from '../../core/job.js';
import { type FileOutput, Recorder } from '../../core/output.js';
import { METHOD_NAME } from '../../core/autoreqprov.js';
import { userFolder } from '../../system/files.js';
import { describeFailure } from '../../system/process.js';
import { filesOfAttribute } from './attribute-match.js';
import type { MacroEngine } from '../macros/engine.js';
import { type EngineSource, engineFor } from '../macros/run-engine.js';
import { filesMatching } from '../macros/startup.js';
import { splitDependencies, splitWords } from '../macros/words.js';

class Generator {
  private readonly macro: string;

  constructor(
    private readonly engine: MacroEngine,
    private readonly name: string,
    private readonly type: DependencyType,
  ) {
    this.macro = `__${name}_${type}`;
  }

  get isDefined(): boolean {
    return this.engine.table.get(this.macro) !== undefined;
  }

  async run(files: readonly Generated[], job: Job, recorder: Recorder): Promise<void> {
    const { engine, macro } = this;
    const options = await engine.withLua(() => engine.value(`${macro}_opts`));
    if (engine.table.get(macro)!.options !== undefined) {
      for (const file of files) await this.callMacro(file, splitWords(options), recorder.about(file.path));
      return;
    }
    const [command, protocol] = await engine.withLua(() => [
      engine.value(macro),
      engine.value(`__${this.name}_protocol`) || 'singlefile',
    ]);
    if (!command) return;
    if (command.includes(HOLE)) {
      throw new Error(`%${macro} depends on a command that runs only with --allow-shell`);
    }
    if (protocol !== 'singlefile' && protocol !== 'multifile') {
      throw new Error(`%__${this.name}_protocol is neither singlefile nor multifile`);
    }
    const fit = filesFitForLines(files, recorder.about(null));
    const batches = protocol === 'multifile' ? [fit] : fit.map((file) => [file]);
    const runBatch = async (batch: Generated[]): Promise<void> => {
      const out = recorder.about(batch.length === 1 ? batch[0]!.path : null);
      const result = await feed(
        job,
        out,
        splitWords(`${command} ${options}`),
        batch.map((file) => file.diskPath),
      );
      if (result.failure) out.error(`${command} ${describeFailure(result)}`);
      this.read(result.stdout, batch, out);
    };
    await Promise.all(batches.filter((batch) => batch.length > 0).map(runBatch));
  }

  private async callMacro(file: Generated, options: string[], out: FileOutput): Promise<void> {
    const { engine } = this;
    try {
      const { withheld } = engine;
      const text = await engine.withLua(() => engine.call(this.macro, [...options, file.diskPath]));
      if (engine.withheld === withheld) this.read(text, [], out);
      else out.error(`%${this.macro} could not do all its work, so its result is left out`);
    } catch (error) {
      out.error(causeOf(error));
    }
    for (const { level, text } of engine.messages.splice(0)) out[level === 'warning' ? 'warn' : 'note'](text);
  }

  private read(text: string, files: readonly Generated[], out: FileOutput): void {
    readGeneratorOutput(out, { text, files, type: this.type, split: splitDependencies });
  }
}

/** As in rpm, AutoProv governs provides, and AutoReq every other type. */
function methodsOf(engine: MacroEngine, name: string, origin: string): Method[] {
  return ['req', 'prov'].flatMap((set) => {
    const types = DEPENDENCY_TYPES.filter((type) => (type === 'provides') === (set === 'prov'));
    const generators = types
      .map((type) => new Generator(engine, name, type))
      .filter(({ isDefined }) => isDefined);
    const execute = async (job: Job): Promise<void> => {
      const files = job.workspace.options.force ? job.files : await filesOfAttribute(engine, name, job);
      job.begin(files);
      const recorder = new Recorder(`${name}.${set}`, job.emit, { stock: true });
      if (files.length > 0) for (const generator of generators) await generator.run(files, job, recorder);
      await job.advance(files.length);
    };
    return generators.length > 0 ? [{ name, set, origin, execute }] : [];
  });
}

/** Loads the `.attr` files of the folders. One that is faulty is reported, and the rest are used. */
export function loadFileattrs(folders: readonly string[], source: EngineSource): Method[] {
  const engine = engineFor(source);
  const paths = folders.flatMap((folder) =>
    filesMatching('*.attr', userFolder(folder, 'the attribute folder')),
  );
  const methods = paths.flatMap((path) => {
    const name = basename(path, '.attr');
    // reqprov's own plug-in would only start reqprov again.
    if (name === 'reqprov') return [];
    try {
      if (!METHOD_NAME.test(name)) throw new Error("names hold letters, digits, '_' and '-'");
      // rpm's own attribute of this name may have been loaded with the host's macros.
      for (const [key] of [...engine.table.entries()]) {
        if (isKeyOf(name, key)) while (engine.table.get(key)) engine.table.pop(key);
      }
      engine.loadFile(path);
    } catch (error) {
      source.messages.fail(causeOf(error), path);
    }
    return methodsOf(engine, name, path);
  });
  // As with rpm, the command line has the last word.
  for (const text of source.options.define ?? []) engine.define(text);
  return methods;
}

function isKeyOf(attribute: string, macro: string): boolean {
  const key = macro.startsWith(`__${attribute}_`) ? macro.slice(attribute.length + 3) : '';
  return (
    /^(?:exclude_)?(?:path|magic|mime|flags)$|^protocol$/.test(key) ||
    DEPENDENCY_TYPES.some((type) => key === type || key === `${type}_opts`)
  );
}
