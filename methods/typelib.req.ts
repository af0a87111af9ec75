import { JavaScriptFile } from '../src/languages/javascript/module.js';
import { namespacesOf } from '../src/languages/python/typelibs.js';
import {
  type Context,
  type Details,
  type InputFile,
  type Module,
  type Output,
  defineMethod,
} from '../src/method.js';
import { baseName, folderOf, tidyPath } from '../src/model/paths.js';
import { HOLE } from '../src/model/text.js';

type Asked = Details & { file: string; name: string; version?: string };

const FOLDERS = ['/usr/{lib,lib64,lib/*-linux-*}/girepository-1.0'];
const MAY_ASK = /\bgi\.repository\b|\brequire_version|\bimports\.gi\b|["']gi:\/\//;
/** A desktop's shell gives its extensions copies of its own. */
const OF_SHELL = /^(?:Cally|Cinnamon|Clutter|Cogl\w*|Gvc|Meta|Mtk|Shell|Shew|St)$/;

const allAsked = (): Asked[] => [];

function askedByGjs(file: InputFile, out: Output, context: Context): Omit<Asked, 'file'>[] {
  const script = new JavaScriptFile(file);
  const asked = script.namespaces.map((seen) => ({
    ...script.detailsOf(seen, /all/),
    name: seen.name,
    version: seen.version === HOLE ? undefined : seen.version,
  }));
  for (const seen of script.loads) {
    const [, name, version] = /^gi:\/\/(\w+)(?:\?version=([\d.]+))?/.exec(seen.name) ?? [];
    const path = tidyPath(
      seen.name.startsWith('.') ? `${folderOf(file.path)}/${seen.name}` : seen.name.replace(/^file:\/\//, ''),
    );
    if (name) asked.push({ ...script.detailsOf(seen, /all/), name, version });
    else if (context.isListed(path)) out.link(path, script.detailsOf(seen, /all/));
  }
  script.report(out, context, /all/);
  return asked.filter(({ name }) => !(/\/(?:gnome-shell|cinnamon)\//.test(file.path) && OF_SHELL.test(name)));
}

function typelibModule(name: string, version: string): Module {
  return name.startsWith('_gi_')
    ? {
        name,
        files: [`gi/${name}.*.so`],
        folders: ['/usr/lib/python3/dist-packages', '/usr/{lib,lib64}/python3*/site-packages'],
      }
    : {
        name: version === '*' ? name : `${name}-${version}`,
        files: [`${name}-${version}.typelib`],
        folders: FOLDERS,
      };
}

export default defineMethod({
  cautious: true,
  run(file, out, context) {
    const isGjs = file.interpreter?.endsWith('js') ?? /\.m?js$/.test(file.path);
    if (file.path.endsWith('.typelib') || !(MAY_ASK.test(file.textSync()) || (isGjs && file.interpreter))) {
      return;
    }
    const asked = isGjs ? askedByGjs(file, out, context) : namespacesOf(file);
    context.shared(allAsked).push(...asked.map((one) => ({ ...one, file: file.path })));
  },
  // The version that one file requires holds for the whole program.
  finish(_out, context) {
    const all = context.shared(allAsked);
    const own = new Set(
      context.files.flatMap(({ path }) => /^(\w+)-.*\.typelib$/.exec(baseName(path))?.[1] ?? []),
    );
    const versioned = all.filter(({ version }) => version);
    for (const { file, name, ...details } of all.filter(({ name }) => !own.has(name))) {
      // Gtk loads the Gdk of its own version.
      const choices = [name, name.replace(/^Gdk(?:X11|Wayland)?$/, 'Gtk')].flatMap((same) => {
        const inPackage = versioned.filter((one) => one.name === same);
        return [inPackage.filter((one) => one.file === file), inPackage];
      });
      const versions = new Set(
        choices.find(({ length }) => length > 0)?.map(({ version }) => version!) ?? ['*'],
      );
      context.about(file).module(
        [...versions].map((version) => typelibModule(name, version)),
        { ...details, explanation: 'GObject introspection loads it' },
      );
    }
  },
});
