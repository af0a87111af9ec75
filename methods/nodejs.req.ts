import { JavaScriptFile } from '../src/languages/javascript/module.js';
import {
  Resolution,
  nodeModule,
  splitSpecifier,
  systemModuleOf,
} from '../src/languages/javascript/resolution.js';
import { type Context, type Details, type InputFile, type Output, defineMethod } from '../src/method.js';
import { wordSet } from '../src/model/collections.js';
import { reportError } from '../src/model/errors.js';
import { folderOf, isInside } from '../src/model/paths.js';

const ANY_ERROR = /all/;
/** The programs that load JavaScript give these themselves. */
const FROM_HOST = wordSet('electron original-fs vscode atom pnpapi');
const NOT_LOADED =
  /\/(?:_*tests?_*|spec|examples?|bench\w*|docs?|scripts|browser)\/|[./-](?:min|umd|browser|test|spec|config)\.[cm]?js$/;
const FOR_GJS = /\bimports\.gi\b|["']gi:\/\//;

class Modules extends Resolution {
  readonly waiting = new Set<InputFile>();
  /** The folders of the applications that bring their own node_modules. */
  readonly bundlers: string[];

  constructor({ buildroot, files }: Context) {
    super(buildroot);
    const homes = files.flatMap(({ path }) =>
      systemModuleOf(path) ? [] : (/^(.*?)\/node_modules\//.exec(path)?.[1] ?? []),
    );
    this.bundlers = [...new Set(homes)];
  }
}

const modules = (context: Context): Modules => new Modules(context);
const isBundled = (path: string): boolean =>
  (systemModuleOf(path)?.subpath ?? path).includes('/node_modules/');

function reportModule(name: string, path: string, out: Output, own: Modules, details: Details): void {
  const bundler = own.bundlers.find((folder) => isInside(path, folder));
  if (!FROM_HOST.has(name)) {
    out.module([nodeModule(name)], {
      ...details,
      cause: bundler && `${bundler}/node_modules lacks it, and no package of the release has it`,
    });
  }
}

function reportManifest(file: InputFile, out: Output, context: Context): void {
  const [own, folder] = [context.shared(modules), folderOf(file.path)];
  const manifest = own.manifest(folder);
  const isProgram = (): boolean =>
    context.files.some(({ path, kind }) => kind === 'script' && isInside(path, folder));
  if (systemModuleOf(file.path)?.folder !== folder && !own.bundlers.includes(folder) && !isProgram()) return;
  if (!manifest) return out.warn('is no valid JSON, so its dependencies are not read');
  out.role('metadata');
  const lines = file.textSync().split('\n');
  const start = lines.findIndex((line) => line.includes('"dependencies"'));
  for (const name of Object.keys(manifest.dependencies ?? {})) {
    if (name.startsWith('@types/') || !splitSpecifier(name) || own.homeOf(name, folder)) continue;
    const line = lines.findIndex((text, at) => at >= start && text.includes(`"${name}"`)) + 1 || undefined;
    const isOptional = Object.hasOwn(Object(manifest.optionalDependencies), name);
    reportModule(name, file.path, out, own, { line, circumstances: [isOptional ? 'caught' : 'listed'] });
  }
}

function reportScript(file: InputFile, out: Output, context: Context): void {
  const [own, script, folder] = [context.shared(modules), new JavaScriptFile(file), folderOf(file.path)];
  for (const seen of script.loads) {
    const details = script.detailsOf(seen, ANY_ERROR);
    const [name, subpath = ''] = splitSpecifier(seen.name) ?? [];
    const home = name && own.homeOf(name, folder);
    const isPath = /^\.{0,2}\/|^\.{1,2}$/.test(seen.name);
    const loaded = home
      ? own.entry(home, subpath, seen.isImport)
      : isPath
        ? own.file(seen.name.replace(/^(?!\/)/, `${folder}/`))
        : undefined;
    if (loaded) {
      out.link(loaded.path, details);
      if (/^(?:text|script)$/.test(loaded.kind) && !loaded.path.endsWith('.json')) own.waiting.add(loaded);
    } else if (name && !home) {
      reportModule(name, file.path, out, own, { ...details, explanation: 'it is loaded' });
    }
    // Elsewhere, the file may be one that another package or a scriptlet puts there.
    else if (seen.name.startsWith('.') && file.path.startsWith('/opt/')) {
      out.load(seen.name, { ...details, folders: [], cause: 'The package has no such file' });
    }
  }
  // It may be written for a compiler, or for a browser.
  if (script.problem && file.kind !== 'script') {
    out.note(script.problem.message, script.problem);
    out.gap(script.problem.message, script.problem);
    script.problem = undefined;
  }
  script.report(out, context, ANY_ERROR);
}

function reportRole(file: InputFile, out: Output, own: Modules): void {
  const module = systemModuleOf(file.path);
  const shippedAs = ['node-*', 'nodejs-*'];
  if (
    module &&
    [false, true].some((isImport) => own.entry(module.folder, '', isImport)?.path === file.path)
  ) {
    out.role('module', { name: module.name.replace(/\.js$/, ''), shippedAs });
  } else if (module && !NOT_LOADED.test(module.subpath)) {
    out.role('module', { name: module.name + module.subpath, shippedAs });
  } else if (file.kind !== 'script') out.role('dormant');
}

export default defineMethod({
  cautious: true,
  run(file, out, context) {
    // Of bundled code, only what is reached is read.
    if (isBundled(file.path) && !file.executable) return;
    if (file.path.endsWith('/package.json')) return reportManifest(file, out, context);
    if (file.kind === 'text' && FOR_GJS.test(file.textSync())) return;
    if (!isBundled(file.path)) reportRole(file, out, context.shared(modules));
    context.shared(modules).waiting.add(file);
  },
  finish(_out, context) {
    const read = new Set<string>();
    for (const file of context.shared(modules).waiting) {
      if (read.has(file.path)) continue;
      read.add(file.path);
      try {
        reportScript(file, context.about(file.path), context);
      } catch (error) {
        reportError(context.about(file.path), error);
      }
    }
  },
});
