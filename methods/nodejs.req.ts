import { isBuiltin } from 'node:module';
import { JavaScriptFile } from '../src/languages/javascript/module.js';
import {
  Resolution,
  nodeModule,
  splitSpecifier,
  systemFoldersFor,
  systemModuleOf,
} from '../src/languages/javascript/resolution.js';
import {
  RECENT_MODULES,
  closedApplications,
  lowestOf,
  nativeAddOns,
  nodeOfVersion,
} from '../src/languages/javascript/runtimes.js';
import { type Context, type Details, type InputFile, type Output, defineMethod } from '../src/method.js';
import { groupBy, wordSet } from '../src/model/collections.js';
import { reportError } from '../src/model/errors.js';
import { baseName, folderOf, isInside, tidyPath } from '../src/model/paths.js';

const ANY_ERROR = /all/;
/** The programs that load JavaScript give these themselves. */
const FROM_HOST = wordSet('electron original-fs vscode atom pnpapi');
const NOT_LOADED =
  /\/(?:_*tests?_*|spec|examples?|bench\w*|docs?|scripts|browser)\/|[./-](?:min|umd|browser|test|spec|config)\.[cm]?js$/;
const BUNDLED_MODULE = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/;
const FOR_GJS = /\bimports\.gi\b|["']gi:\/\//;

class Modules extends Resolution {
  readonly waiting = new Set<InputFile>();
  /** The folders of the applications that bring their own node_modules. */
  readonly bundlers: string[];

  private readonly closed: string[];
  private readonly addOns: Map<string | undefined, InputFile[]>;

  constructor(context: Context) {
    super(context.buildroot);
    const { files } = context;
    this.closed = closedApplications(context);
    this.addOns = groupBy(nativeAddOns(context), ({ path }) => BUNDLED_MODULE.exec(path)?.[0]);
    const homes = files.flatMap(({ path }) =>
      systemModuleOf(path) ? [] : (/^(.*?)\/node_modules\//.exec(path)?.[1] ?? []),
    );
    this.bundlers = [...new Set(homes)];
  }

  /** The application with a node of its own to which the file belongs. */
  closedAround(path: string): string | undefined {
    return this.closed.find((folder) => isInside(path, folder));
  }

  /** A module computes the name of its add-on, which it has itself or in one of its optional dependencies. */
  addOnsOf(home: string): InputFile[] {
    const optional =
      this.addOns.size > 0 ? Object.keys(Object(this.manifest(home)?.optionalDependencies)) : [];
    const others = optional
      .filter((name) => name.includes('linux'))
      .flatMap((name) => this.homeOf(name, home) ?? []);
    return [home, ...others].flatMap((folder) => this.addOns.get(folder) ?? []);
  }
}

const modules = (context: Context): Modules => new Modules(context);
const isBundled = (path: string): boolean =>
  (systemModuleOf(path)?.subpath ?? path).includes('/node_modules/');

function reportModule(
  name: string,
  path: string,
  out: Output,
  context: Context,
  details: Details,
  isImport = false,
): void {
  if (FROM_HOST.has(name)) return;
  const [own, { packageFormat }] = [context.shared(modules), context];
  const [bundler, closed] = [own.bundlers.find((folder) => isInside(path, folder)), own.closedAround(path)];
  const isLinked = own.isLinkedOut(name, folderOf(path));
  const folders =
    packageFormat && !isLinked && context.isListed(path)
      ? systemFoldersFor(path, isImport, packageFormat)
      : undefined;
  const isWalledIn =
    isImport && packageFormat === 'deb' && folders?.every((folder) => folder.endsWith('/node_modules'));
  if (!isLinked && (closed || isWalledIn || folders?.length === 0)) {
    const why = closed
      ? `The node of ${closed} does not search the system's folders`
      : "`import` does not search the system's folders";
    out.load(name, {
      ...details,
      folders: [],
      cause: `${why}, so no dependency helps: put it into a node_modules above ${path}`,
    });
  } else {
    const cause = bundler && `${bundler}/node_modules lacks it, and no package of the release has it`;
    out.module([nodeModule(name, folders)], { ...details, cause });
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
  const version = context.followsLoads && !own.closedAround(file.path) && lowestOf(manifest.engines?.node);
  if (version) {
    const line = lines.findIndex((text) => text.includes('"engines"')) + 1;
    out.load('node', { ...nodeOfVersion(version), line, circumstances: ['listed'] });
  }
  const start = lines.findIndex((line) => line.includes('"dependencies"'));
  for (const name of Object.keys(manifest.dependencies ?? {})) {
    if (name.startsWith('@types/') || !splitSpecifier(name) || own.homeOf(name, folder)) continue;
    const line = lines.findIndex((text, at) => at >= start && text.includes(`"${name}"`)) + 1 || undefined;
    const isOptional = Object.hasOwn(Object(manifest.optionalDependencies), name);
    reportModule(name, file.path, out, context, { line, circumstances: [isOptional ? 'caught' : 'listed'] });
  }
}

function reportLoad(
  specifier: string,
  isImport: boolean,
  { path, runBy }: InputFile,
  details: Details,
  context: Context,
): void {
  const [own, out, folder] = [context.shared(modules), context.about(path), folderOf(path)];
  const since = RECENT_MODULES.get(specifier);
  if (since && context.followsLoads && !own.closedAround(path)) {
    out.load('node', { ...details, ...nodeOfVersion(since) });
  }
  const wanted = (specifier.startsWith('#') && own.aliased(specifier, folder, isImport)) || specifier;
  const [name, subpath = ''] = splitSpecifier(wanted) ?? [];
  const home = name && own.homeOf(name, folder);
  if (name && !home) {
    return isBuiltin(name)
      ? undefined
      : reportModule(name, path, out, context, { ...details, explanation: 'it is loaded' }, isImport);
  }
  if (!home && !/^\.{0,2}\/|^\.{1,2}$/.test(wanted)) return;
  const plain = home ? home + subpath : tidyPath(wanted.replace(/^(?!\/)/, `${folder}/`).replace(/\?.*/, ''));
  const loaded = home ? own.entry(home, subpath, isImport) : own.file(plain);
  for (const addOn of home ? own.addOnsOf(home) : []) out.link(addOn.path, details);
  if (loaded) {
    out.link(loaded.path, details);
    if (/^(?:text|script)$/.test(loaded.kind) && !loaded.path.endsWith('.json')) own.waiting.add(loaded);
  }
  // Elsewhere, the file may be one that another package or a scriptlet puts there.
  const isWhole = (place: string): boolean =>
    place.startsWith('/opt/') || !!own.closedAround(place) || (isBundled(place) && !systemModuleOf(place));
  if (
    runBy ||
    specifier.startsWith('/') ||
    !isWhole(home ? plain + '/' : path) ||
    context.buildroot.resolve(`${plain}/x`) !== `${plain}/x`
  ) {
    return;
  }
  if (!loaded) out.load(specifier, { ...details, folders: [], cause: 'The package has no such file' });
  else if (isImport && !home && !context.buildroot.open(plain)) {
    out.load(specifier, {
      ...details,
      folders: [],
      cause: `\`import\` takes only the whole name of a file, such as ${baseName(loaded.path)}`,
    });
  }
}

function reportScript(file: InputFile, out: Output, context: Context): void {
  const script = new JavaScriptFile(file);
  for (const seen of script.loads) {
    reportLoad(seen.name, seen.isImport, file, script.detailsOf(seen, ANY_ERROR), context);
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
    if (file.kind === 'elf' || file.path.endsWith('/bin/node')) return;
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
